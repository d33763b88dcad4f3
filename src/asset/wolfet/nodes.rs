//! Bones and tags to nodes.

use bevy_math::{Affine3A, Quat};
use bevy_transform::components::Transform;

use crate::{
    animation::UnadjustedPose,
    asset::{Import, TorsoRig},
    format::wolfet::{Mdx, Tag, mix_rotations},
};

/// No file has a rest pose, so this frame serves as one.
pub(super) const REST_FRAME: usize = 0;

/// Adds the model's first nodes, and returns the node of each bone.
pub(super) fn add_bones(import: &mut Import, skeleton: &Mdx) -> Vec<usize> {
    let mut nodes = vec![0; skeleton.bones.len()];
    let mut weights = Vec::with_capacity(nodes.len());
    for &index in skeleton.parents_first() {
        let bone = &skeleton.bones[index];
        let rest =
            Transform::from_translation(skeleton.local_translation(index, REST_FRAME.into()))
                .with_rotation(skeleton.local_rotation(index, REST_FRAME.into()));
        let parent = bone.parent.map(|parent| nodes[parent]);
        nodes[index] = import.add_node(&bone.name, parent, rest);
        weights.push(bone.torso_weight);
        if bone.torso_weight > 0.0 || parent.is_some_and(|parent| weights[parent] > 0.0) {
            let extras = &mut import.model.nodes[nodes[index]].extras;
            extras.insert(UnadjustedPose::default());
        }
    }
    // Without a torso, an overlay is an ordinary one.
    if weights.iter().any(|&weight| weight > 0.0) {
        import.model.mixes_overlays_itself = true;
        import.model.extras.insert(TorsoRig {
            weights: weights.into(),
            pivot: nodes[skeleton.torso_parent],
            mix_rotations,
        });
    }
    nodes
}

pub(super) fn add_tags(import: &mut Import, tags: &[Tag], bones: &[usize]) {
    for tag in tags {
        let mut rest = Transform::from_translation(tag.offset);
        if tag.axes.determinant().is_normal() {
            let (scale, rotation, _) =
                Affine3A::from_mat3(tag.axes).to_scale_rotation_translation();
            let rotation = Some(rotation.normalize()).filter(|rotation| rotation.is_finite());
            rest = rest
                .with_scale(scale)
                .with_rotation(rotation.unwrap_or(Quat::IDENTITY));
        }
        import.add_node(&tag.name, Some(bones[tag.bone]), rest);
    }
}
