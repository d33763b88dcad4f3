//! Reading controllers: rest values in the geometry, and keys in animations.

use super::{
    super::{
        packing::unpack_rotations,
        records::{ControllerRecord, NodeHeader},
    },
    source::{Source, position},
};
use crate::format::{
    Cause, FormatError, Interpolation,
    bytes::fault_at,
    keys::{KeyPool, Shape, finite},
    kotor::{AnimationNode, Controller, ControllerId, Node, NodeKind},
};

type Word = [u8; 4];

/// A controller's keys, as the pool holds them.
struct Track<'a> {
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

/// The tracks of one animation, gathered node by node so that they can share an allocation.
#[derive(Default)]
pub struct Tracks {
    pool: KeyPool,
    /// With the index of the animation node.
    found: Vec<(usize, ControllerId, Shape)>,
}

impl Tracks {
    /// Adds those of an animation node that drives a node of some kind.
    #[inline]
    pub fn read(
        &mut self,
        source: &mut Source,
        node: usize,
        header: &NodeHeader,
        kind: &NodeKind,
    ) -> Result<(), FormatError> {
        let (at, first) = (position(header.controllers.offset), self.found.len());
        for record in
            source.array::<ControllerRecord>(header.controllers, "a node's controllers")?
        {
            let Some(id) = ControllerId::from_number(record.id, kind) else {
                continue;
            };
            let Some(track) = locate(source, header, &record, id)? else {
                continue;
            };
            source.count_read(at, size_of_val(track.times) + size_of_val(track.rows))?;
            source.spend::<u8>(at, track.footprint())?;
            let shape = self.pool.add(
                id.columns(),
                track.interpolation,
                track.times.len(),
                |numbers| track.decode(numbers),
            );
            match self.found[first..]
                .iter_mut()
                .find(|earlier| earlier.1 == id)
            {
                Some(earlier) => earlier.2 = shape,
                None => self.found.push((node, id, shape)),
            }
        }
        Ok(())
    }

    /// Gives the nodes their controllers, and starts afresh.
    pub fn hand_out(&mut self, nodes: &mut [AnimationNode]) {
        let shared = self
            .pool
            .share(self.found.iter().map(|&(_, _, shape)| shape));
        for tracks in self.found.chunk_by(|a, b| a.0 == b.0) {
            let controllers = tracks.iter().map(|&(_, id, shape)| Controller {
                id,
                keys: shared.keys(shape),
            });
            nodes[tracks[0].0].controllers = controllers.collect();
        }
        self.found.clear();
    }
}

/// Finds a record's keys, unless it has none or they do not suit the property.
#[inline(always)]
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
        interpolation,
        is_packed,
        times: &pool[times],
        rows: &pool[rows],
    }))
}

impl Track<'_> {
    /// The bytes that it takes once read. Its numbers pass through a pool that grows by doubling.
    #[inline]
    fn footprint(&self) -> usize {
        let rows = size_of_val(self.rows) * if self.is_packed { 4 } else { 1 };
        size_of::<Controller>() + 2 * (size_of_val(self.times) + rows)
    }

    #[inline]
    fn decode(&self, numbers: &mut Vec<f32>) {
        numbers.extend(self.times.iter().copied().map(f32::from_le_bytes));
        if self.is_packed {
            unpack_rotations(self.rows, numbers);
        } else {
            numbers.extend(self.rows.iter().copied().map(f32::from_le_bytes));
        }
    }
}
