//! The description of a lightsaber's blade. See [`Blade`].

use bevy_ecs::prelude::*;
use bevy_math::{Vec2, Vec3};
use bevy_reflect::prelude::*;

/// Marks a mesh as one plane of a lightsaber's blade, which leaves a trail as it swings.
///
/// Remove it to have no trail. [`Saber`](crate::effects::Saber) ignites and retracts the blade.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
#[type_path = "bevy_mdl::asset::saber"]
pub struct Blade {
    /// The centre line: base cap, base, tip and tip cap.
    pub(crate) axis: [Vec3; 4],
    pub(crate) uvs: [Vec2; 4],
    /// One over the number of planes with the same line and texture, which all sweep the same fan.
    pub(crate) share: f32,
    /// Whether it is the one plane of its line that carries the glow.
    pub(crate) is_first: bool,
}

impl Blade {
    /// The ends of the blade, hilt first, in this entity's space.
    pub fn ends(&self) -> [Vec3; 2] {
        [self.axis[1], self.axis[2]]
    }
}
