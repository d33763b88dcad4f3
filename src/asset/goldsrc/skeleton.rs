//! Bones as nodes, with their controllers, hitboxes and attachment points.

use std::sync::Arc;

use bevy_transform::components::Transform;

use crate::{
    asset::{
        AttachmentPoint, BoneController, BoneControllers, ControlledBone, Hitbox, Hitboxes, Import,
    },
    format::goldsrc::{Axes, Channels, Controller, Model},
};

pub(super) fn add(import: &mut Import, model: &Model) {
    let controllers: Arc<[_]> = model.controllers.iter().map(controller).collect();
    for (index, bone) in model.bones.iter().enumerate() {
        import.add_node(&bone.name, bone.parent, rest(model, index));
        let extras = &mut import.model.nodes[index].extras;
        if bone.controllers != [None; 6] {
            extras.insert(ControlledBone {
                channels: bone.controllers.map(|index| Some(controllers[index?])),
                usual_yaw: bone.default.angles.z,
            });
        }
        let own = model.hitboxes.iter().filter(|hitbox| hitbox.bone == index);
        let hitboxes = Vec::from_iter(own.map(|hitbox| Hitbox {
            group: hitbox.group,
            min: hitbox.min,
            max: hitbox.max,
        }));
        if !hitboxes.is_empty() {
            extras.insert(Hitboxes(hitboxes));
        }
    }
    if !controllers.is_empty() {
        import.model.extras.insert(BoneControllers(controllers));
    }
    for (index, point) in model.attachments.iter().enumerate() {
        let rest = Transform::from_translation(point.position);
        let node = import.add_node(&format!("Attachment{index}"), Some(point.bone), rest);
        let extras = &mut import.model.nodes[node].extras;
        extras.insert(AttachmentPoint(index));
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
    Transform::from_translation(channels.position).with_rotation(channels.rotation())
}

fn controller(controller: &Controller) -> BoneController {
    BoneController {
        input: controller.input,
        turns: controller.axis.intersects(Axes::TURNS),
        wraps: controller.wraps,
        start: controller.start,
        end: controller.end,
    }
}
