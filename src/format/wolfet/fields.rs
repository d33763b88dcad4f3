//! Checks on the fields that MDM and MDX files have in common.

use glam::Vec3;

use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
};

/// A name, up to its first NUL.
pub(super) type Name = [u8; 64];

/// Beyond any real coordinate, yet small enough that no sum or product of them overflows.
const LARGEST_NUMBER: f32 = 1e7;

pub(super) fn unexpected(
    offset: usize,
    expected: &'static str,
    found: impl ToString,
) -> FormatError {
    let found = found.to_string();
    fault_at(offset, Cause::Unexpected { expected, found })
}

/// Checks the first eight bytes of a file.
pub(super) fn signature(
    file: Bytes,
    magic: [u8; 4],
    version: i32,
    expected: &'static str,
) -> Result<(), FormatError> {
    let found: [u8; 4] = file.read(0, "the signature")?;
    if found != magic {
        return Err(unexpected(0, expected, found.escape_ascii()));
    }
    match file.read::<i32>(4, "the version")? {
        found if found == version => Ok(()),
        found => Err(unexpected(4, expected, format!("version {found}"))),
    }
}

/// A count, an index or an offset that the file holds at `offset`.
pub(super) fn unsigned(value: i32, offset: usize) -> Result<usize, FormatError> {
    usize::try_from(value).map_err(|_| unexpected(offset, "zero or more", value))
}

pub(super) fn is_usable(value: f32) -> bool {
    value.abs() <= LARGEST_NUMBER
}

pub(super) fn number(value: f32, offset: usize) -> Result<f32, FormatError> {
    if is_usable(value) {
        return Ok(value);
    }
    Err(unexpected(offset, "a number within ±10,000,000", value))
}

pub(super) fn vector(value: Vec3, offset: usize) -> Result<Vec3, FormatError> {
    number(value.x, offset)?;
    number(value.y, offset + 4)?;
    number(value.z, offset + 8)?;
    Ok(value)
}
