//! Writing a skin's bone map and bind tables.

use bytemuck::Zeroable;
use glam::{Quat, Vec3};

use super::{
    super::records::{MAX_BONES, SkinHeader, Wxyz},
    Writer,
    sink::Fitted,
    vertices::Layout,
};
use crate::format::kotor::Skin;

impl Writer<'_> {
    /// Adds the tables of the skin at a node. They have an entry for every node, bone or not.
    pub(super) fn write_skin(
        &mut self,
        node: usize,
        skin: &Skin,
        layout: &Layout,
    ) -> Fitted<SkinHeader> {
        if skin.bones.len() > MAX_BONES {
            let count = skin.bones.len();
            return Err(format!("the skin has {count} bones, and {MAX_BONES} fit"));
        }
        let to_model = self.unscaled_transforms[node];
        let binds = self.unscaled_transforms.iter().map(|bone| {
            let bind = bone.inverse() * to_model;
            (
                Wxyz::from(Quat::from_affine3a(&bind)),
                Vec3::from(bind.translation),
            )
        });
        let (mut rotations, mut translations): (Vec<_>, Vec<_>) = binds.unzip();
        let mut bone_map = vec![-1f32; rotations.len()];
        let mut slot_nodes = [0; MAX_BONES];
        for (slot, bone) in skin.bones.iter().enumerate() {
            if bone_map[bone.node] >= 0.0 {
                let name = &self.model.nodes[bone.node].name;
                return Err(format!("the skin lists the bone {name:?} twice"));
            }
            bone_map[bone.node] = slot as f32;
            slot_nodes[slot] = bone.node as u16;
            rotations[bone.node] = bone.rotation.into();
            translations[bone.node] = bone.translation;
        }
        Ok(SkinHeader {
            weights_offset: layout.weights_offset,
            slots_offset: layout.slots_offset,
            bone_map: self.mdl.add(&bone_map),
            bone_map_count: bone_map.len() as u32,
            rotations: self.mdl.array(&rotations),
            translations: self.mdl.array(&translations),
            constants: self.mdl.array(&vec![0u32; bone_map.len()]),
            slot_nodes,
            ..Zeroable::zeroed()
        })
    }
}
