//! `2DA V2.b`, the form that the games ship.

use super::{TEXT_BYTES, Table};
use crate::format::{
    Cause, FormatError, Place,
    bytes::{Bytes, fault_at},
    kotor::{FieldError, faults::check_signature},
    text::decode_bytes,
};

const SIGNATURE: &[u8] = b"2DA V2.b\n";
/// The copies in K1's `global.rim` have a NUL in place of each tab.
const NAME_ENDS: &[u8] = b"\t\0";

pub(super) fn parse(bytes: &[u8]) -> Result<Table, FieldError> {
    let file = Bytes(bytes);
    check_signature(file, 0, SIGNATURE, "`2DA V2.b` and a line feed")?;
    let mut table = Table::default();
    let mut at = SIGNATURE.len();
    while file.read::<u8>(at, "the names of the columns")? != 0 {
        let name = terminated(file, at, NAME_ENDS, "a column's name")?;
        table.add_column(&decode_bytes(name), Place::Offset(at))?;
        at += name.len() + 1;
    }
    at += 1;

    let row_count = file.read::<u32>(at, "the number of rows")? as usize;
    table.set_row_count(row_count, Place::Offset(at))?;
    at += 4;
    for row in 0..row_count {
        let label = terminated(file, at, NAME_ENDS, "a row's label");
        at += label
            .map_err(|error| FieldError::within(error, &format!("row {row}")))?
            .len()
            + 1;
    }

    let offsets = file.records::<u16>(at, row_count * table.columns.len(), "the cells")?;
    // The pool's size comes between them, and is 0 in most real tables.
    let pool = at + 2 * offsets.len() + 2;
    for (cell, offset) in offsets.enumerate() {
        let at = pool + usize::from(offset);
        terminated(file, at, b"\0", "a cell's text")
            .and_then(|text| table.add_cell(&decode_bytes(text), Place::Offset(at)))
            .map_err(|error| table.blame(cell, error))?;
    }
    Ok(table)
}

/// The bytes from `at` up to one of `ends`.
fn terminated<'a>(
    file: Bytes<'a>,
    at: usize,
    ends: &[u8],
    what: &'static str,
) -> Result<&'a [u8], FormatError> {
    let rest = file.0.get(at..).unwrap_or_default();
    let length = match rest.iter().position(|byte| ends.contains(byte)) {
        Some(length) => TEXT_BYTES.check(length),
        None => Err(Cause::Truncated {
            what,
            needed: rest.len() + 1,
            file_length: file.0.len(),
        }),
    };
    Ok(&rest[..length.map_err(|cause| fault_at(at, cause))?])
}
