//! Reading controllers: rest values in the geometry, and keys in animations.

use super::{
    super::{
        packing::unpack_rotation,
        records::{ControllerRecord, NodeHeader},
    },
    source::{Source, position},
};
use crate::format::{
    Cause, FormatError, Interpolation, Keys,
    bytes::fault_at,
    keys::finite,
    kotor::{Controller, ControllerId, Node, NodeKind},
};

type Word = [u8; 4];

/// A controller's keys, as the pool holds them.
struct Track<'a> {
    id: ControllerId,
    interpolation: Interpolation,
    is_packed: bool,
    times: &'a [Word],
    rows: &'a [Word],
}

/// Sets the static properties of a geometry node. Of repeated ones the last wins.
pub fn read_rest_values(
    source: &mut Source,
    header: &NodeHeader,
    node: &mut Node,
) -> Result<(), FormatError> {
    for record in source.array(header.controllers, "a node's controllers")? {
        let record: ControllerRecord = record;
        // The header has the transform too, and is right where the two disagree.
        let id = ControllerId::from_number(record.id, &node.kind)
            .filter(|id| !matches!(id, ControllerId::Position | ControllerId::Orientation));
        let Some(id) = id else { continue };
        if let Some(track) = locate(source, header, &record, id)? {
            let mut value = [0.0; 4];
            for (number, word) in value.iter_mut().zip(&track.rows[..id.columns()]) {
                *number = finite(f32::from_le_bytes(*word));
            }
            node.set_rest_value(id, value);
        }
    }
    Ok(())
}

/// The controllers of an animation node that drives a node of some kind.
#[inline]
pub fn read_animated(
    source: &mut Source,
    header: &NodeHeader,
    kind: &NodeKind,
) -> Result<Vec<Controller>, FormatError> {
    if header.controllers.count == 0 {
        return Ok(Vec::new());
    }
    let at = position(header.controllers.offset);
    let records = source.array::<ControllerRecord>(header.controllers, "a node's controllers")?;
    source.spend::<Controller>(at, records.len())?;
    let mut controllers = Vec::<Controller>::with_capacity(records.len());
    for record in records {
        let Some(id) = ControllerId::from_number(record.id, kind) else {
            continue;
        };
        let Some(track) = locate(source, header, &record, id)? else {
            continue;
        };
        source.count_read(at, size_of_val(track.times) + size_of_val(track.rows))?;
        source.spend::<f32>(at, track.number_count())?;
        let keys = track.decode();
        match controllers.iter_mut().find(|earlier| earlier.id == id) {
            Some(earlier) => earlier.keys = keys,
            None => controllers.push(Controller { id, keys }),
        }
    }
    Ok(controllers)
}

/// Finds a record's keys, unless it has none or they do not suit the property.
#[inline]
fn locate<'a>(
    source: &mut Source<'a>,
    header: &NodeHeader,
    record: &ControllerRecord,
    id: ControllerId,
) -> Result<Option<Track<'a>>, FormatError> {
    let is_packed = id == ControllerId::Orientation && record.columns == ControllerRecord::PACKED;
    let (interpolation, columns) = match record.columns {
        // A modified supermodel counts the handles as columns.
        9 => (Interpolation::Bezier, 3),
        byte if byte & ControllerRecord::BEZIER != 0 => (Interpolation::Bezier, byte & 0xF),
        byte => (Interpolation::Linear, byte & 0xF),
    };
    let (columns, len) = (usize::from(columns), usize::from(record.key_count));
    if len == 0 || (columns != id.columns() && !is_packed) {
        return Ok(None);
    }
    let row_length = if is_packed {
        1
    } else {
        interpolation.row_length(columns)
    };
    let pool = source.words(header.pool, "a node's keys")?;
    let (first_time, first_value) = (
        usize::from(record.first_time),
        usize::from(record.first_value),
    );
    let (times, rows) = (
        first_time..first_time + len,
        first_value..first_value + len * row_length,
    );
    let end = times.end.max(rows.end);
    if end > pool.len() {
        let cause = Cause::OutOfRange {
            what: "word of keys",
            index: end as i64 - 1,
            count: pool.len(),
        };
        source.warn(fault_at(position(header.controllers.offset), cause));
        return Ok(None);
    }
    Ok(Some(Track {
        id,
        interpolation,
        is_packed,
        times: &pool[times],
        rows: &pool[rows],
    }))
}

impl Track<'_> {
    #[inline]
    fn number_count(&self) -> usize {
        self.times.len() + self.rows.len() * if self.is_packed { 4 } else { 1 }
    }

    #[inline]
    fn decode(&self) -> Keys {
        let mut numbers = Vec::with_capacity(self.number_count());
        numbers.extend(self.times.iter().copied().map(f32::from_le_bytes));
        let rows = self.rows.iter().copied();
        if self.is_packed {
            numbers.extend(rows.map(u32::from_le_bytes).flat_map(unpack_rotation));
        } else {
            numbers.extend(rows.map(f32::from_le_bytes));
        }
        Keys::from_numbers(
            self.id.columns(),
            self.interpolation,
            self.times.len(),
            numbers,
        )
    }
}
