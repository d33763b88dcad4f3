//! Trees of [`Files`] on disk: a [`Folder`], or a KotOR [install](crate::install::GameInstall).

#[cfg(not(target_family = "wasm"))]
pub(crate) mod folder;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod install;
mod module;
mod rank;
mod search;

use std::sync::Arc;

#[cfg(not(target_family = "wasm"))]
pub use folder::Folder;
pub(crate) use module::ModuleFolder;
pub(crate) use rank::Holder;
pub(crate) use search::Search;

use crate::format::files::Files;

/// The content of a file, which several loads may share.
pub(crate) type Content = Arc<Vec<u8>>;

/// [`Files`] that can say why a file could not be read.
pub(crate) trait Tree: Files {
    /// The content of a file that has been found, or the reason why it cannot be had.
    async fn fetch(&self, path: &str) -> Result<Content, String>;

    /// Why a file of this name exists and could not be read, if that has happened.
    fn fault(&self, _name: &str) -> Option<String> {
        None
    }

    /// Whether the tree has something that wins over the resource `name` of the module at `module`,
    /// as an install's `override/` does.
    fn outranks_module(&self, _module: &str, _name: &str, _holder: Holder) -> bool {
        false
    }
}
