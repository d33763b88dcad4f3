//! Tufts of grass on walkmeshes. See [`Grass`].

mod gather;
mod ground_light;
mod lawn;
mod render;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_asset::Handle;
use bevy_camera::visibility::VisibilitySystems;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_reflect::prelude::*;

pub(crate) use self::ground_light::GroundLight;
use crate::MdlSystems;

/// Plants and draws all [`Grass`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GrassPlugin;

impl Plugin for GrassPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<GrassSettings>()
            .init_resource::<gather::GrassFrame>()
            .add_systems(
                PostUpdate,
                gather::gather
                    .after(MdlSystems::Draw)
                    .after(VisibilitySystems::VisibilityPropagate)
                    .after(VisibilitySystems::UpdateFrusta),
            );
    }

    fn finish(&self, app: &mut App) {
        render::finish(app);
    }
}

/// Grows grass on each [`Walkmesh`](crate::walkmesh::Walkmesh) at or below this entity, on the faces whose material is
/// [`GRASS`](crate::walkmesh::SurfaceFlags::GRASS). The root of a module that has grass has this.
///
/// Tufts stand at the same places in every run. They take their light from the room's lightmap, and
/// lean in the [`Wind`](super::Wind).
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grass {
    /// Four pictures of a tuft, two by two.
    pub texture: Handle<Image>,
    /// Tufts on a square metre.
    pub density: f32,
    /// The width of a tuft and its mean height, in metres.
    pub size: f32,
    /// How often the lower left, lower right, upper left and upper right picture is chosen.
    /// If all are 0, they are equally likely.
    pub chances: [f32; 4],
}

impl Grass {
    /// Grass that uses the four pictures of its texture equally.
    pub fn new(texture: Handle<Image>, density: f32, size: f32) -> Self {
        Self {
            texture,
            density,
            size,
            chances: [0.25; 4],
        }
    }
}

/// Settings of the [`GrassPlugin`].
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Clone, Debug, Default)]
#[non_exhaustive]
pub struct GrassSettings {
    /// The distance from the camera at which grass begins to fade. Default: 15 m.
    pub fade_start: f32,
    /// The distance at which it is gone. Default: 30 m.
    pub fade_end: f32,
    /// How far a wind of strength 1 moves the top of a tuft, as a share of its height. Default: 0.25.
    pub lean: f32,
    /// The most tufts that exist at once. Only those near a camera do. Default: 500,000.
    pub max_tufts: usize,
}

impl Default for GrassSettings {
    fn default() -> Self {
        Self {
            fade_start: 15.0,
            fade_end: 30.0,
            lean: 0.25,
            max_tufts: 500_000,
        }
    }
}
