//! Filling a node's pool of keys.

use super::{
    super::{packing::pack_rotation, records::ControllerRecord},
    sink::Fitted,
};
use crate::format::{
    Interpolation, Keys,
    keys::unit_rotation,
    kotor::{Controller, ControllerId, Node, NodeKind},
};

/// The marker of every record but an animated position or orientation.
const UNMARKED: u16 = 0xFFFF;

/// The controllers of one node.
#[derive(Default)]
pub struct Controllers {
    pub records: Vec<ControllerRecord>,
    pub pool: Vec<u32>,
}

impl Controllers {
    /// The rest values of a geometry node, as one key each, and the irregular controllers that it
    /// was read with.
    pub fn at_rest(node: &Node) -> Fitted<Self> {
        let mut controllers = Self::default();
        let irregular = Vec::from_iter(node.irregular_controllers());
        let blank = blank_like(node);
        for id in ControllerId::all_of(&node.kind) {
            if let Some(Controller { keys, .. }) = irregular.iter().find(|it| it.id == id) {
                controllers.add(id, keys, UNMARKED, false)?;
            } else if let Some(value) = node.rest_value(id).filter(|_| is_stored(node, &blank, id))
            {
                let keys = Keys::new(id.columns(), Interpolation::Linear, &[0.0], &value);
                controllers.add(id, &keys, UNMARKED, false)?;
            }
        }
        for Controller { id, keys } in irregular.into_iter().filter(|it| !it.id.suits(&node.kind)) {
            controllers.add(*id, keys, UNMARKED, false)?;
        }
        Ok(controllers)
    }

    pub fn animated(tracks: &[Controller], pack_orientations: bool) -> Fitted<Self> {
        let mut controllers = Self::default();
        for Controller { id, keys } in tracks.iter().filter(|track| !track.keys.is_empty()) {
            let (marker, is_packed) = match id {
                ControllerId::Position => (16, false),
                ControllerId::Orientation => (
                    28,
                    pack_orientations && keys.interpolation() == Interpolation::Linear,
                ),
                _ => (UNMARKED, false),
            };
            controllers.add(*id, keys, marker, is_packed)?;
        }
        Ok(controllers)
    }

    fn add(&mut self, id: ControllerId, keys: &Keys, marker: u16, is_packed: bool) -> Fitted<()> {
        let first_time = self.pool.len();
        let first_value = u16::try_from(first_time + keys.len()).map_err(|_| {
            let keyword = id.keyword();
            format!("a node has too many keys: those of {keyword} would start past word 65535")
        })?;
        self.pool.extend(keys.times().map(f32::to_bits));
        let columns = if is_packed {
            let rotations = keys.rows().filter_map(|row| row.first_chunk().copied());
            self.pool
                .extend(rotations.map(unit_rotation).map(pack_rotation));
            ControllerRecord::PACKED
        } else {
            self.pool
                .extend(keys.rows().flatten().copied().map(f32::to_bits));
            match keys.interpolation() {
                Interpolation::Linear => id.columns() as u8,
                Interpolation::Bezier => id.columns() as u8 | ControllerRecord::BEZIER,
            }
        };
        self.records.push(ControllerRecord {
            id: id.number(),
            marker,
            key_count: keys.len() as u16,
            first_time: first_time as u16,
            first_value,
            columns,
            padding: [0; 3],
        });
        Ok(())
    }
}

/// A node of the same kind, with the values that a reader takes where there is no controller.
fn blank_like(node: &Node) -> Node {
    let kind = match node.kind {
        NodeKind::Mesh(_) => NodeKind::Mesh(Box::default()),
        NodeKind::Light(_) => NodeKind::Light(Box::default()),
        _ => NodeKind::Dummy,
    };
    Node {
        kind,
        ..Node::default()
    }
}

/// Leaves out the defaults that the node's file left out, or else that the games' own files do.
fn is_stored(node: &Node, blank: &Node, id: ControllerId) -> bool {
    let is_default = node.rest_value(id) == blank.rest_value(id);
    let is_transform = matches!(id, ControllerId::Position | ControllerId::Orientation);
    match (node.stored(), id) {
        (Some(stored), _) if stored.present & id.bit() != 0 => true,
        _ if is_transform && node.parent.is_none() => false,
        (Some(_), _) | (_, ControllerId::ShadowRadius | ControllerId::VerticalDisplacement) => {
            !is_default
        }
        (None, ControllerId::Scale) => !is_default || matches!(node.kind, NodeKind::Mesh(_)),
        (None, _) => true,
    }
}
