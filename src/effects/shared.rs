//! Small things that several effects need.

use bevy_camera::visibility::{RenderLayers, Visibility};
use bevy_ecs::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};

/// Spawns a child that an effect shows itself with. Transforms may have been propagated already, so
/// it is told its `place` in the world.
pub(super) fn spawn_helper<'a>(
    commands: &'a mut Commands,
    parent: Entity,
    place: GlobalTransform,
    layers: Option<&RenderLayers>,
) -> EntityCommands<'a> {
    let mut helper = commands.spawn((
        ChildOf(parent),
        Transform::IDENTITY,
        place,
        Visibility::Inherited,
    ));
    if let Some(layers) = layers {
        helper.insert(layers.clone());
    }
    helper
}

/// Moves a level towards 1 or 0, at a rate that covers the whole way in `duration` seconds.
/// Without a level to start from, it is there at once.
pub(super) fn approach(level: Option<f32>, on: bool, seconds: f32, duration: f32) -> f32 {
    let goal = f32::from(on);
    match level {
        Some(level) if duration > 0.0 => {
            let most = seconds / duration;
            goal.clamp(level - most, level + most)
        }
        _ => goal,
    }
}
