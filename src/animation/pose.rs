//! Writing node transforms, before and after the clips do.

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use super::{MdlAnimator, direct::Poser};
use crate::{
    MdlFrame, MdlInstance, PartOf,
    asset::{AnimatedProperties, PositionOffset},
};

/// On a node that a system in [`AdjustPose`](crate::MdlSystems::AdjustPose) may change: the
/// transform that the clips gave it. It is put back each frame, so adjustments never pile up.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Clone, Default)]
pub(crate) struct UnadjustedPose(Option<Transform>);

impl UnadjustedPose {
    /// Changes the node's transform for this frame only.
    pub fn adjust(&mut self, transform: &mut Transform, adjusted: Transform) {
        self.0.get_or_insert(*transform);
        *transform = adjusted;
    }
}

pub(super) fn undo_adjustments(
    mut nodes: Query<(&mut UnadjustedPose, &mut Transform), Changed<UnadjustedPose>>,
) {
    for (mut unadjusted, mut transform) in &mut nodes {
        if let Some(pose) = unadjusted.0.take() {
            *transform = pose;
        }
    }
}

pub(super) fn reset_to_rest(
    mut animators: Query<(&mut MdlAnimator, &MdlInstance, &mut Poser)>,
    mut nodes: Query<(
        &mut Transform,
        &mut PositionOffset,
        &mut AnimatedProperties,
        Option<&mut MdlFrame>,
    )>,
) {
    for (mut animator, instance, mut poser) in animators
        .iter_mut()
        .filter(|(animator, ..)| animator.wants_rest_pose)
    {
        animator.wants_rest_pose = false;
        poser.is_urgent = true;
        for (node, &entity) in instance.model.nodes.iter().zip(&instance.nodes) {
            if let Ok((mut transform, mut offset, mut properties, frame)) = nodes.get_mut(entity) {
                *transform = node.rest;
                offset.0 = None;
                properties.clear();
                if let Some((mut frame, &rest)) = frame.zip(node.get()) {
                    *frame = rest;
                }
            }
        }
    }
}

/// Adds the offsets that clips gave to this model's own rest positions, at its own scale.
pub(super) fn apply_offsets(
    mut nodes: Query<(&PositionOffset, &PartOf, &mut Transform), Changed<PositionOffset>>,
    instances: Query<&MdlInstance>,
) {
    for (offset, part, mut transform) in &mut nodes {
        if let Some(offset) = &offset.0
            && let Ok(instance) = instances.get(part.root)
            && let Some(node) = instance.model.nodes.get(part.node)
        {
            let position =
                node.rest.translation + offset.scaled(|owner| instance.offset_scale(owner));
            if position.is_finite() {
                transform.translation = position;
            }
        }
    }
}
