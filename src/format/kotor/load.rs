//! Reading a model in either encoding.

use super::{Model, TextOptions, binary, needs_mdx, parse_text, text};
use crate::format::{FormatError, files::Files};

/// What follows a model's name in the name of its file, in the order in which they are tried.
#[doc(hidden)]
pub const MODEL_SUFFIXES: &[&str] = &[".mdl", ".mdl.ascii", "-ascii.mdl"];
/// What follows a texture's name in the name of its file, in the order in which they are tried.
#[doc(hidden)]
pub const TEXTURE_SUFFIXES: &[&str] = &[".tpc", ".tga", ".dds"];

/// Reads a compiled or a text model. Only a compiled one can have an MDX.
///
/// # Errors
///
/// If the files are damaged or past a limit, or `mdx` is `None` and the model [`needs_mdx`].
pub fn parse(mdl: &[u8], mdx: Option<&[u8]>) -> Result<Model, FormatError> {
    if binary::is_binary(mdl) {
        binary::parse_binary(mdl, mdx)
    } else {
        parse_text(mdl, &TextOptions::default())
    }
}

/// Reads the model whose MDL is at `path` and holds `mdl`. If it needs an MDX, that is found beside
/// it without regard to case, and errors name it.
///
/// # Errors
///
/// As [`parse`].
pub async fn load(files: &impl Files, path: &str, mdl: &[u8]) -> Result<Model, FormatError> {
    if !needs_mdx(mdl) {
        return parse(mdl, None);
    }
    let wanted = mdx_path(path);
    let (name, mdx) = match files.find(&wanted).await {
        Some(found) => {
            let mdx = files.read(&found).await;
            (found, mdx)
        }
        None => (wanted, None),
    };
    binary::parse_with_mdx_name(mdl, mdx.as_deref(), &name)
}

/// Where the MDX of the model at `path` belongs.
pub(crate) fn mdx_path(path: &str) -> String {
    let stem = path
        .rsplit_once('.')
        .filter(|(_, rest)| !rest.contains('/'));
    format!("{}.mdx", stem.map_or(path, |(stem, _)| stem))
}

/// The supermodel that a model names, without reading the rest. Of a compiled model the first 208
/// bytes suffice.
pub fn supermodel(mdl: &[u8]) -> Option<String> {
    if binary::is_binary(mdl) {
        binary::supermodel(mdl)
    } else {
        text::find_supermodel(mdl)
    }
}
