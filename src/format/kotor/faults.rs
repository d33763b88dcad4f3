//! Checks that the readers of tables, GFF files, walkmeshes and LIP files share.

use crate::format::{
    Cause, FormatError, Place,
    bytes::{Bytes, fault_at},
    limits::Limit,
};

/// An error that quotes the start of what was found.
pub(super) fn unexpected(
    place: Place,
    expected: &'static str,
    found: impl ToString,
) -> FormatError {
    let found = found.to_string().chars().take(40).collect();
    FormatError::new(place, Cause::Unexpected { expected, found })
}

/// Checks the signature at `offset`. `expected` names it in the error.
pub(super) fn check_signature(
    file: Bytes,
    offset: usize,
    signature: &[u8],
    expected: &'static str,
) -> Result<(), FormatError> {
    let found = file.slice(offset, signature.len(), "the signature")?;
    if found == signature {
        return Ok(());
    }
    Err(unexpected(
        Place::Offset(offset),
        expected,
        found.escape_ascii(),
    ))
}

/// Reads a 32-bit count that is within a limit.
pub(super) fn count_at(file: Bytes, offset: usize, limit: Limit) -> Result<usize, FormatError> {
    let count: u32 = file.read(offset, "a count")?;
    (limit.check(count as usize)).map_err(|cause| fault_at(offset, cause))
}
