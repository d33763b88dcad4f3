//! The objects of a module that show nothing.

use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_reflect::prelude::*;

/// Where the player comes into a module, facing as the player does.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
#[non_exhaustive]
pub struct EntryPoint;

/// A place with a [`Tag`](super::Tag).
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
#[non_exhaustive]
pub struct Waypoint;

/// A patch of ground with a [`Tag`](super::Tag). Noticing who enters it is up to you.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trigger {
    /// Its corners, in this entity's own space. It may be concave, or have fewer than three.
    pub outline: Vec<Vec3>,
}

/// A view that dialogue uses. It draws nothing: copy its `GlobalTransform` to a camera.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AreaCamera {
    /// The number that dialogue knows it by.
    pub id: Option<i32>,
    /// In radians, and probably vertical.
    pub field_of_view: Option<f32>,
}
