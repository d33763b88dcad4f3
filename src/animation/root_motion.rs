//! Moving a model by the distance that its animation covers.

use bevy_app::{App, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use super::{MdlAnimator, MdlPlayback};
use crate::{
    MdlSystems,
    animation::{BlendedMovement, LinearMovement},
};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, move_roots.in_set(MdlSystems::AdjustPose));
}

/// Moves this entity's `Transform` by the [`LinearMovement`] of the base animation that it plays.
/// Without it, a walk stays on the spot.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlRootMotion;

fn move_roots(mut roots: Query<(&MdlAnimator, &mut Transform), With<MdlRootMotion>>) {
    for (animator, mut transform) in &mut roots {
        // Steps fade into each other as poses do.
        let bases = animator.playbacks().filter(|playback| playback.is_base());
        let step = bases.fold(Vec3::ZERO, |below, playback| {
            below.lerp(covered(playback).unwrap_or_default(), playback.influence())
        });
        if step != Vec3::ZERO {
            transform.translation = transform.transform_point(step);
        }
    }
}

/// The way that a playback covered in this frame.
fn covered(playback: &MdlPlayback) -> Option<Vec3> {
    let animation = playback.animation()?;
    let whole = match animation.get::<BlendedMovement>() {
        Some(BlendedMovement(clips)) => animation
            .blend
            .weights(playback.blend())
            .map(|(clip, weight)| clips[clip] * weight)
            .sum(),
        None => animation.get::<LinearMovement>()?.0,
    };
    let step = whole * (playback.stepped() / animation.length());
    step.is_finite().then_some(step)
}
