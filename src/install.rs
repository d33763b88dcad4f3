//! A game's files as one tree: a KotOR [`GameInstall`], or the [`GameFolder`] of Quake, Enemy Territory or a
//! Source game.

#[cfg(feature = "bevy")]
pub use crate::loader::{
    game_folder::GameFolderPlugin,
    install::{GameInstallPlugin, GameInstalls},
};
pub use crate::vfs::install::{GameFolder, GameInstall, InstallError, InstallFault};
