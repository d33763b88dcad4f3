//! Where a mesh's vertices are in the world, as the GPU would work it out.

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

impl PosedModels<'_, '_> {
    pub(super) fn vertices(&self, part: &PartItem) -> Option<Vec<Vec3A>> {
        let mesh = self.meshes.get(part.mesh)?;
        let positions = mesh
            .try_attribute(Mesh::ATTRIBUTE_POSITION)
            .ok()?
            .as_float3()?;
        let mut positions = Vec::from_iter(positions.iter().map(|&position| Vec3A::from(position)));
        if let (Some(MeshMorphWeights::Value { weights }), Ok(targets)) =
            (part.morph, mesh.try_morph_targets())
        {
            let targets = targets.chunks(positions.len().max(1)).zip(weights);
            for (target, &weight) in targets.filter(|(_, weight)| **weight != 0.0) {
                for (position, step) in positions.iter_mut().zip(target) {
                    *position += Vec3A::from(step.position) * weight;
                }
            }
        }
        let positions = positions.into_iter();
        let Some((skin, (joints, weights))) = part.skin.zip(influences(mesh)) else {
            let to_world = part.place.affine();
            return Some(positions.map(|it| to_world.transform_point3a(it)).collect());
        };
        let bind_poses = self.bind_poses.get(&skin.inverse_bindposes)?;
        let matrices = (skin.joints.iter().zip(bind_poses.iter())).map(|(&joint, &bind_pose)| {
            Some(self.places.get(joint).ok()?.affine() * Affine3A::from_mat4(bind_pose))
        });
        let matrices = matrices.collect::<Option<Vec<_>>>()?;
        let skinned =
            positions
                .zip(joints.iter().zip(weights))
                .map(|(position, (joints, weights))| {
                    let shares = joints.iter().zip(weights).filter_map(|(&joint, &weight)| {
                        Some(
                            matrices
                                .get(usize::from(joint))?
                                .transform_point3a(position)
                                * weight,
                        )
                    });
                    shares.sum()
                });
        Some(skinned.collect())
    }
}
