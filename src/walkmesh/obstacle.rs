//! Walkmeshes that stand in the way, as opposed to those of rooms.

use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_reflect::prelude::*;

/// Marks the [`Walkmesh`](super::Walkmesh) of a door or a placeable. Nobody stands on its faces,
/// whatever their material. The entity's parent is the door or placeable.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Obstacle {
    /// Where a character stands to use the object, in this entity's own space.
    pub use_points: Vec<Vec3>,
}
