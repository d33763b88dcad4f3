//! Overlays that add to the pose below them, or move some bones only part of the way.
//!
//! An animation graph has one weight for a whole clip, so these are mixed in after it.

use bevy_animation::AnimationClip;
use bevy_asset::Assets;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;

use super::{MdlAnimator, UnadjustedPose, torso::sample};
use crate::{MdlInstance, model::Mixing};

pub(super) fn lay_layers(
    models: Query<(&MdlAnimator, &MdlInstance)>,
    mut transforms: Query<(&mut Transform, &mut UnadjustedPose)>,
    clips: Res<Assets<AnimationClip>>,
) {
    for (animator, instance) in &models {
        for playback in animator.playbacks() {
            let Some((animation, (mixing, weights))) = playback
                .animation()
                .and_then(|it| Some((it, it.layering.as_ref()?)))
            else {
                continue;
            };
            for (node, &entity) in instance.model.nodes.iter().zip(&instance.nodes) {
                let Some(weight) = weights.get(&node.target) else {
                    continue;
                };
                let (mut blended, mut total) = (None, 0.0);
                for (cell, share) in animation.blend.weights(playback.blend()) {
                    if let Some(pose) = clips
                        .get(&animation.clips[cell])
                        .and_then(|it| sample(it, node, playback.time()))
                    {
                        let pose = (pose.translation, pose.rotation);
                        total += share;
                        blended = Some(blended.map_or(pose, |below| {
                            Mixing::Replace.apply(below, pose, share / total)
                        }));
                    }
                }
                if let (Some(layer), Ok((mut transform, mut unadjusted))) =
                    (blended, transforms.get_mut(entity))
                {
                    let (translation, rotation) = mixing.apply(
                        (transform.translation, transform.rotation),
                        layer,
                        weight * playback.influence(),
                    );
                    let adjusted = transform
                        .with_translation(translation)
                        .with_rotation(rotation);
                    unadjusted.adjust(&mut transform, adjusted);
                }
            }
        }
    }
}
