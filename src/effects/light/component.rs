//! The descriptions of lights and their flares. See [`MdlLight`] and [`LensFlare`].

use bevy_asset::Handle;
use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_math::Vec3;
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

/// A light in the game's terms. While it is within the budget, a Bevy light shines from a child of
/// this entity.
///
/// At a distance `d` its value is `color * multiplier / (1 + 4.5 * d² / radius²)`, where 1 shows a
/// texture at full brightness. Clips override the first three fields.
#[derive(Component, Clone, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[require(Transform, Visibility)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::light"]
pub struct MdlLight {
    /// Red, green and blue as display (gamma) values. Negative ones darken.
    pub color: Vec3,
    /// The distance at which its strength has fallen to 18%, in the units of its node. This is not a cut-off.
    pub radius: f32,
    /// Multiplies the colour.
    pub multiplier: f32,
    /// Lower numbers are kept when there are too many lights. The games use 1 to 5.
    pub priority: i32,
    /// Whether it lights all sides of an object alike.
    pub ambient_only: bool,
    /// Whether it also lights meshes with a lightmap. If not, their lightmap already holds this light.
    pub affects_lightmapped_meshes: bool,
    /// Whether it may cast shadows.
    pub casts_shadows: bool,
    /// Whether it fades as it enters and leaves the budget, instead of switching.
    pub fades: bool,
}

impl Default for MdlLight {
    fn default() -> Self {
        Self {
            color: Vec3::ONE,
            radius: 5.0,
            multiplier: 1.0,
            priority: 3,
            ambient_only: false,
            affects_lightmapped_meshes: true,
            casts_shadows: false,
            fades: true,
        }
    }
}

/// The glare of this entity's [`MdlLight`] in each camera that sees it.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
#[require(MdlLight)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::light"]
pub struct LensFlare {
    /// The distance from the camera at which it has shrunk and faded to nothing.
    pub radius: f32,
    /// Its sprites.
    pub elements: Vec<FlareElement>,
}

impl LensFlare {
    /// A flare that shows within `radius`.
    pub fn new(radius: f32, elements: impl Into<Vec<FlareElement>>) -> Self {
        let elements = elements.into();
        Self { radius, elements }
    }

    /// A scene cannot hold a model's textures, which have no paths.
    pub(crate) fn mend(entity: &mut EntityWorldMut, own: &Self) {
        let mut entry = entity.entry().or_insert_with(|| own.clone());
        let mut restored: Mut<Self> = entry.get_mut();
        for (restored, own) in restored.elements.iter_mut().zip(&own.elements) {
            if restored.texture == Some(Handle::default()) {
                restored.texture.clone_from(&own.texture);
            }
        }
    }
}

/// One sprite of a [`LensFlare`].
#[derive(Clone, Debug, Reflect)]
#[reflect(Clone, Debug)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::light"]
pub struct FlareElement {
    /// Without one it is a soft disc.
    pub texture: Option<Handle<Image>>,
    /// Its width, in units of [`FlareSettings::size`](crate::effects::FlareSettings::size).
    pub size: f32,
    /// 1 is on the light, 0 the centre of the screen and -1 opposite the light.
    pub position: f32,
    /// Adds to the light's colour.
    pub color_shift: Vec3,
}

impl FlareElement {
    /// A soft disc in the light's colour.
    pub fn new(size: f32, position: f32) -> Self {
        Self {
            texture: None,
            size,
            position,
            color_shift: Vec3::ZERO,
        }
    }
}
