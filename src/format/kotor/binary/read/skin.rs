//! Reading a skin's bones and weights.

use glam::{Vec3, Vec4};

use super::{
    super::records::{Array, SkinHeader, Wxyz},
    source::{Source, finite_vector, position, unexpected},
    vertices::Rows,
};
use crate::format::{
    FormatError,
    bytes::index_below,
    kotor::{Bone, Skin},
};

/// Files have at most 17 slots. Those from here on count as unmapped.
const SLOTS: usize = 256;
const UNMAPPED: u16 = u16::MAX;

/// The index among a skin's bones of each slot.
type Joints = [u16; SLOTS];

pub fn read(
    source: &mut Source,
    at: usize,
    rows: &Rows,
    vertex_count: usize,
    node_count: usize,
) -> Result<Skin, FormatError> {
    let header: SkinHeader = source.record(at, "a skin header")?;
    let (bones, joints) = read_bones(source, at, &header, node_count)?;
    let mut skin = Skin {
        bones,
        ..Skin::default()
    };
    if vertex_count == 0 {
        return Ok(skin);
    }

    let joint = |slot: i32| *joints.get(slot as usize).unwrap_or(&UNMAPPED);
    skin.joints = if source.is_xbox() {
        let slots = rows.column::<[i16; 4], [u16; 4]>(source, header.slots_offset)?;
        slots
            .map(|slots| slots.map(|slot| joint(slot.into())))
            .collect()
    } else {
        let slots = rows.column::<[f32; 4], [u16; 4]>(source, header.slots_offset)?;
        slots
            .map(|slots| slots.map(|slot| joint(slot as i32)))
            .collect()
    };
    skin.weights = rows
        .column::<_, [f32; 4]>(source, header.weights_offset)?
        .collect();
    let mut lost_weights = 0;
    for (joints, weights) in skin.joints.iter_mut().zip(&mut skin.weights) {
        lost_weights += usize::from(settle(joints, weights));
    }
    if lost_weights > 0 {
        let found = format!("{lost_weights} vertices that name a slot without one");
        source.warn(unexpected(at, "a bone for every weight", found));
    }
    Ok(skin)
}

/// Drops unusable weights and makes the rest sum to 1. Tells whether a weight had no bone.
#[inline]
fn settle(joints: &mut [u16; 4], weights: &mut [f32; 4]) -> bool {
    let stored = Vec4::from_array(*weights);
    let is_weighted = stored.cmpgt(Vec4::splat(1e-20)) & stored.cmplt(Vec4::splat(1e20));
    let has_bone = Vec4::from_array(joints.map(f32::from)).cmpne(Vec4::splat(UNMAPPED.into()));
    let is_usable = is_weighted & has_bone;
    let usable = Vec4::select(is_usable, stored, Vec4::ZERO);
    let sum = usable.element_sum();
    let is_settled = sum == 0.0 || (sum - 1.0).abs() < 1e-6;
    *weights = (if is_settled { usable } else { usable / sum }).to_array();
    for (index, joint) in joints.iter_mut().enumerate() {
        *joint *= u16::from(is_usable.test(index));
    }
    is_usable != is_weighted
}

/// Inverts the bone map, which gives the slot of each node in tree order.
fn read_bones(
    source: &mut Source,
    at: usize,
    header: &SkinHeader,
    node_count: usize,
) -> Result<(Vec<Bone>, Joints), FormatError> {
    const WHAT: &str = "a skin's bone map";
    let count = header.bone_map_count as usize;
    let slots: Vec<i32> = if source.is_xbox() {
        let slots = source.records::<i16>(header.bone_map, count, WHAT)?;
        slots.take(node_count).map(i32::from).collect()
    } else {
        let slots = source.records::<f32>(header.bone_map, count, WHAT)?;
        slots
            .take(node_count)
            .map(|slot| if slot >= 0.0 { slot as i32 } else { -1 })
            .collect()
    };
    let mut nodes = [UNMAPPED; SLOTS];
    for (node, &slot) in slots.iter().enumerate().rev() {
        if let Some(entry) = nodes.get_mut(slot as usize) {
            *entry = node as u16;
        }
    }

    let (mut bones, mut joints) = (
        Vec::with_capacity(header.slot_nodes.len()),
        [UNMAPPED; SLOTS],
    );
    for (&node, joint) in nodes.iter().zip(&mut joints) {
        if node != UNMAPPED {
            *joint = bones.len() as u16;
            source.spend::<Bone>(at, 1)?;
            bones.push(Bone {
                node: node.into(),
                rotation: entry::<Wxyz>(source, at, header.rotations, node)?.into(),
                translation: finite_vector(entry::<Vec3>(source, at, header.translations, node)?),
            });
        }
    }
    Ok((bones, joints))
}

fn entry<T: bytemuck::Pod>(
    source: &Source,
    at: usize,
    table: Array,
    node: u16,
) -> Result<T, FormatError> {
    let index = index_below(node, table.count as usize, at, "bind pose")?;
    let entry_at = position(table.offset).saturating_add(index * size_of::<T>());
    source.record(entry_at, "a bind pose")
}
