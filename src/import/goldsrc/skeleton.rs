//! Bones and attachment points as nodes.

use glam::Quat;

use crate::{
    format::goldsrc::{Channels, Model},
    import::{Import, textures::Inspector},
    model::Transform,
    vfs::Tree,
};

/// Bones come first, so that a bone's index is that of its node.
pub(super) fn add<F: Tree, I: Inspector>(import: &mut Import<'_, F, I>, model: &Model) {
    for (index, bone) in model.bones.iter().enumerate() {
        import.add_node(&bone.name, bone.parent, rest(model, index));
    }
    for (index, point) in model.attachments.iter().enumerate() {
        let rest = Transform::new(point.position, Quat::IDENTITY);
        import.add_node(&format!("Attachment{index}"), Some(point.bone), rest);
    }
}

/// The first frame of the first sequence, at its neutral blend. The bones' defaults are no pose
/// that the game shows: they usually face sideways.
fn rest(model: &Model, index: usize) -> Transform {
    let bone = &model.bones[index];
    let mut rest = transform(bone.default);
    if let Some(sequence) = model.sequences.iter().find(|s| !s.clips.is_empty()) {
        let mut total = 0.0;
        for (clip, weight) in sequence.blend.weights(sequence.blend.neutral()) {
            let pose = transform(sequence.channels(&sequence.clips[clip], index, bone, 0));
            if total == 0.0 {
                rest = pose;
            } else {
                let share = weight / (total + weight);
                rest.translation = rest.translation.lerp(pose.translation, share);
                rest.rotation = rest.rotation.slerp(pose.rotation, share).normalize();
            }
            total += weight;
        }
    }
    rest
}

fn transform(channels: Channels) -> Transform {
    Transform::new(channels.position, channels.rotation())
}
