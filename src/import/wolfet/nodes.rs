//! Bones and tags to nodes.

use glam::{Affine3A, Quat};

use crate::{
    format::wolfet::{Mdx, Tag},
    import::{Import, textures::Inspector},
    model::Transform,
    vfs::Tree,
};

/// No file has a rest pose, so this frame serves as one.
pub(super) const REST_FRAME: usize = 0;

/// Adds the model's first nodes, and returns the node of each bone.
pub(super) fn add_bones<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    skeleton: &Mdx,
) -> Vec<usize> {
    let mut nodes = vec![0; skeleton.bones.len()];
    for &index in skeleton.parents_first() {
        let bone = &skeleton.bones[index];
        let rest = Transform::new(
            skeleton.local_translation(index, REST_FRAME.into()),
            skeleton.local_rotation(index, REST_FRAME.into()),
        );
        nodes[index] = import.add_node(&bone.name, bone.parent.map(|parent| nodes[parent]), rest);
    }
    nodes
}

pub(super) fn add_tags<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    tags: &[Tag],
    bones: &[usize],
) {
    for tag in tags {
        let mut rest = Transform::new(tag.offset, Quat::IDENTITY);
        if tag.axes.determinant().is_normal() {
            let (scale, rotation, _) =
                Affine3A::from_mat3(tag.axes).to_scale_rotation_translation();
            let rotation = Some(rotation.normalize()).filter(|rotation| rotation.is_finite());
            (rest.scale, rest.rotation) = (scale, rotation.unwrap_or(Quat::IDENTITY));
        }
        import.add_node(&tag.name, Some(bones[tag.bone]), rest);
    }
}
