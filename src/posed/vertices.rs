//! Where a mesh's vertices are in the world, as the GPU would work it out.

use bevy_ecs::prelude::*;
use bevy_math::{Affine3A, Vec3A};
use bevy_mesh::{Mesh, VertexAttributeValues, morph::MeshMorphWeights};

use super::{PartItem, PosedModels};

/// The joints and the weights of each vertex of a skinned mesh.
pub(super) fn influences(mesh: &Mesh) -> Option<(&[[u16; 4]], &[[f32; 4]])> {
    let attribute = |id| mesh.try_attribute(id).ok();
    match (
        attribute(Mesh::ATTRIBUTE_JOINT_INDEX)?,
        attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT)?,
    ) {
        (VertexAttributeValues::Uint16x4(joints), VertexAttributeValues::Float32x4(weights)) => {
            Some((joints, weights))
        }
        _ => None,
    }
}

/// What a vertex has that moves with it.
#[derive(Clone, Copy)]
enum Attribute {
    Position,
    Normal,
}

impl PosedModels<'_, '_> {
    /// Where each vertex of a model's mesh entity is in the world, in the order of its `Mesh`.
    /// It is `None` for any other entity, and for a mesh that does not count.
    pub fn positions(&self, mesh: Entity) -> Option<Vec<Vec3A>> {
        self.vertices(&self.shown_part(mesh)?)
    }

    /// As [`positions`](Self::positions), for the normals.
    pub fn normals(&self, mesh: Entity) -> Option<Vec<Vec3A>> {
        let normals = self.posed(&self.shown_part(mesh)?, Attribute::Normal)?;
        Some(normals.into_iter().map(Vec3A::normalize_or_zero).collect())
    }

    fn shown_part(&self, mesh: Entity) -> Option<PartItem<'_, '_>> {
        self.parts.get(mesh).ok().filter(|it| self.shows(it, None))
    }

    pub(super) fn vertices(&self, part: &PartItem) -> Option<Vec<Vec3A>> {
        self.posed(part, Attribute::Position)
    }

    fn posed(&self, part: &PartItem, attribute: Attribute) -> Option<Vec<Vec3A>> {
        let mesh = self.meshes.get(part.mesh)?;
        let id = match attribute {
            Attribute::Position => Mesh::ATTRIBUTE_POSITION,
            Attribute::Normal => Mesh::ATTRIBUTE_NORMAL,
        };
        let values = mesh.try_attribute(id).ok()?.as_float3()?;
        let mut values = Vec::from_iter(values.iter().map(|&value| Vec3A::from(value)));
        if let (Some(MeshMorphWeights::Value { weights }), Ok(targets)) =
            (part.morph, mesh.try_morph_targets())
        {
            let targets = targets.chunks(values.len().max(1)).zip(weights);
            for (target, &weight) in targets.filter(|(_, weight)| **weight != 0.0) {
                for (value, step) in values.iter_mut().zip(target) {
                    *value += weight
                        * Vec3A::from(match attribute {
                            Attribute::Position => step.position,
                            Attribute::Normal => step.normal,
                        });
                }
            }
        }
        let for_attribute = |to_world: Affine3A| match attribute {
            Attribute::Position => to_world,
            Attribute::Normal => Affine3A::from_mat3(to_world.matrix3.inverse().transpose().into()),
        };
        let values = values.into_iter();
        let Some((skin, (joints, weights))) = part.skin.zip(influences(mesh)) else {
            let to_world = for_attribute(part.place.affine());
            return Some(values.map(|it| to_world.transform_point3a(it)).collect());
        };
        let bind_poses = self.bind_poses.get(&skin.inverse_bindposes)?;
        let matrices = (skin.joints.iter().zip(bind_poses.iter())).map(|(&joint, &bind_pose)| {
            let joint = self.places.get(joint).ok()?.affine();
            Some(for_attribute(joint * Affine3A::from_mat4(bind_pose)))
        });
        let matrices = matrices.collect::<Option<Vec<_>>>()?;
        let skin = |(value, (joints, weights)): (_, (&[u16; 4], &[f32; 4]))| {
            let shares = joints.iter().zip(weights).filter_map(|(&joint, &weight)| {
                Some(matrices.get(usize::from(joint))?.transform_point3a(value) * weight)
            });
            shares.sum::<Vec3A>()
        };
        Some(values.zip(joints.iter().zip(weights)).map(skin).collect())
    }
}
