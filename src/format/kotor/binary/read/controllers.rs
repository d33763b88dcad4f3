//! Reading controllers: rest values in the geometry, and keys in animations.

use super::{
    super::{
        packing::unpack_rotations,
        records::{ControllerRecord, NodeHeader},
    },
    source::{Source, doubtful, position},
};
use crate::format::{
    Cause, FormatError, Interpolation, Keys,
    bytes::fault_at,
    keys::{KeyPool, Shape, finite},
    kotor::{
        AnimationNode, Controller, ControllerId, Node, NodeKind,
        controller::TRACKS,
        stored::{Irregular, StoredNode},
    },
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
    let at = position(header.controllers.offset);
    let (mut present, mut irregular) = (0, Vec::<Irregular>::new());
    for record in source.array::<ControllerRecord>(header.controllers, "a node's controllers")? {
        let track = match locate(source, header, &record, &node.kind) {
            Ok(Some(track)) => track,
            Ok(None) => continue,
            Err(fault) if gives_rest_value(record.id, &node.kind) => return Err(fault),
            Err(fault) => {
                source.warn(fault);
                continue;
            }
        };
        let id = track.id;
        present |= id.bit();
        let is_rest_value = match id {
            // The header has the transform too, and is right where the two disagree.
            ControllerId::Position | ControllerId::Orientation => {
                !track.is_packed && node.rest_value(id) == Some(track.first_value())
            }
            _ => node.set_rest_value(id, track.first_value()),
        };
        irregular.retain(|earlier| earlier.controller.id != id);
        if (!is_rest_value || track.times.len() > 1) && source.is_for_writing() {
            track.pay(source, at)?;
            (TRACKS.check(irregular.len() + 1)).map_err(|cause| fault_at(at, cause))?;
            irregular.push(Irregular {
                controller: track.controller(),
                rest_value: node.rest_value(id),
            });
        }
    }
    node.stored.0 = Some(StoredNode {
        name_index: header.name_index,
        kind: std::mem::discriminant(&node.kind),
        present,
        irregular,
    });
    Ok(())
}

/// Whether a node would be wrong without a controller.
#[cold]
fn gives_rest_value(number: u32, kind: &NodeKind) -> bool {
    let id = ControllerId::from_number(number, kind);
    id.is_some_and(|id| !matches!(id, ControllerId::Position | ControllerId::Orientation))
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
            let Some(track) = locate(source, header, &record, kind)? else {
                continue;
            };
            let id = track.id;
            track.pay(source, at)?;
            (TRACKS.check(self.found.len() - first + 1)).map_err(|cause| fault_at(at, cause))?;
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
                Some(earlier) => {
                    earlier.2 = shape;
                    let what = "a node has two tracks of one property, and the first is dropped";
                    source.warn(doubtful(at, what.into(), "check how the animation plays"));
                }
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

/// Finds a record's keys and what they drive, unless it has none or they are damaged.
#[inline(always)]
fn locate<'a>(
    source: &mut Source<'a>,
    header: &NodeHeader,
    record: &ControllerRecord,
    kind: &NodeKind,
) -> Result<Option<Track<'a>>, FormatError> {
    let is_packed = record.id == ControllerId::Orientation.number()
        && record.columns == ControllerRecord::PACKED;
    let is_vector = || {
        let id = ControllerId::of_track(record.id, 3, kind);
        id.is_some_and(|id| !matches!(id, ControllerId::Unknown { .. }))
    };
    let (interpolation, columns) = match record.columns {
        _ if is_packed => (Interpolation::Linear, 4),
        // A modified supermodel counts the handles as columns.
        9 if is_vector() => (Interpolation::Bezier, 3),
        byte if byte & ControllerRecord::BEZIER != 0 => (Interpolation::Bezier, byte & 0xF),
        byte => (Interpolation::Linear, byte & 0xF),
    };
    let (columns, len) = (usize::from(columns), usize::from(record.key_count));
    if len == 0 {
        return Ok(None);
    }
    let Some(id) = ControllerId::of_track(record.id, columns, kind) else {
        let what = format!(
            "keys of controller {} with {columns} columns are dropped",
            record.id
        );
        let at = position(header.controllers.offset);
        source.warn(doubtful(
            at,
            what,
            "compile the model again from its source",
        ));
        return Ok(None);
    };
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
    /// Call before decoding. Its numbers pass through a pool that grows by doubling.
    #[inline]
    fn pay(&self, source: &mut Source, at: usize) -> Result<(), FormatError> {
        let (times, rows) = (size_of_val(self.times), size_of_val(self.rows));
        source.count_read(at, times + rows)?;
        let rows = rows * if self.is_packed { 4 } else { 1 };
        source.spend::<u8>(at, size_of::<Controller>() + 2 * (times + rows))
    }

    /// Its first value, padded with zeros. It must not be packed.
    #[inline]
    fn first_value(&self) -> [f32; 4] {
        let mut value = [0.0; 4];
        for (number, word) in value.iter_mut().zip(&self.rows[..self.id.columns()]) {
            *number = finite(f32::from_le_bytes(*word));
        }
        value
    }

    #[cold]
    fn controller(&self) -> Controller {
        let mut numbers = Vec::new();
        self.decode(&mut numbers);
        let (times, rows) = numbers.split_at(self.times.len());
        Controller {
            id: self.id,
            keys: Keys::new(self.id.columns(), self.interpolation, times, rows),
        }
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
