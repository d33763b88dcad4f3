//! Which part of a skeleton is its torso.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_math::Quat;
use bevy_reflect::prelude::*;

/// On the root of a model whose overlays play on its torso.
#[derive(Component, Clone, Reflect)]
#[reflect(opaque, Component, Clone)]
#[type_path = "bevy_mdl::asset::torso"]
pub(crate) struct TorsoRig {
    /// How far each of the first nodes belongs to the torso. Those that do, and their children
    /// among these, have an `UnadjustedPose`.
    pub weights: Arc<[f32]>,
    /// The node that the torso twists about.
    pub pivot: usize,
    /// How the model's game goes part of the way between two rotations in model space.
    pub mix_rotations: fn(Quat, Quat, f32) -> Quat,
}
