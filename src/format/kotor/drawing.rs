//! Reading a model for the loader, which needs less of it than the writers do.

use super::{
    Model, TextOptions,
    binary::{self, Wanted},
    parse_text_with,
};
use crate::format::FormatError;

/// Reads a compiled or a text model, less what only the writers need. `text` is as for
/// [`parse_text_with`].
pub(crate) fn parse_for_drawing(
    mdl: &[u8],
    mdx: Option<&[u8]>,
    mdx_name: &str,
    text: Option<TextOptions>,
) -> Result<Model, FormatError> {
    if binary::is_binary(mdl) {
        binary::parse_part(mdl, mdx, mdx_name, Wanted::Drawing)
    } else {
        parse_text_with(mdl, text)
    }
}

/// Reads the nodes and animations of a model. A compiled one needs no MDX, and its meshes are empty.
pub(crate) fn parse_for_motion(mdl: &[u8]) -> Result<Model, FormatError> {
    if binary::is_binary(mdl) {
        binary::parse_part(mdl, None, "", Wanted::Motion)
    } else {
        parse_text_with(mdl, None)
    }
}
