//! The light that a blade may give off.

use bevy_asset::Assets;
use bevy_color::{Color, ColorToComponents};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_reflect::prelude::*;
use bevy_render::render_resource::TextureFormat;
use bevy_transform::components::{GlobalTransform, Transform};
use glam::{U8Vec3, Vec3};

use crate::{
    MdlInstance,
    asset::MdlSurface,
    effects::{Blade, MdlLight},
    format::picture::{Encoding, Layers, Picture},
    spawn::spawn_helper,
};

/// Makes each blade of a lightsaber light its surroundings, which it does not in the games. Put it
/// beside the [`MdlRoot`](crate::MdlRoot).
///
/// The glow is an [`MdlLight`] halfway up the blade, and grows as the blade extends.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
#[require(GlowLights)]
#[non_exhaustive]
pub struct SaberGlow {
    /// Without one, the hue of the blade's texture.
    pub color: Option<Color>,
    /// The light's [`radius`](MdlLight::radius).
    pub radius: f32,
}

impl Default for SaberGlow {
    fn default() -> Self {
        Self {
            color: None,
            radius: 2.0,
        }
    }
}

impl SaberGlow {
    /// A glow of this colour, whatever the blade's.
    pub fn new(color: impl Into<Color>) -> Self {
        Self {
            color: Some(color.into()),
            ..Self::default()
        }
    }
}

#[derive(Component, Default)]
pub(super) struct GlowLights(Vec<Entity>);

impl GlowLights {
    fn put_out(&mut self, commands: &mut Commands) {
        for light in self.0.drain(..) {
            commands.entity(light).try_despawn();
        }
    }
}

pub(super) fn place_lights(
    mut commands: Commands,
    images: Res<Assets<Image>>,
    mut sabers: Query<
        (&SaberGlow, &MdlInstance, &mut GlowLights),
        Or<(Changed<SaberGlow>, Changed<MdlInstance>)>,
    >,
    blades: Query<(Entity, &Blade, Option<&MdlSurface>)>,
) {
    for (glow, instance, mut lights) in &mut sabers {
        lights.put_out(&mut commands);
        let blades = blades.iter_many(instance.meshes());
        for (entity, blade, surface) in blades.filter(|(_, blade, _)| blade.is_first) {
            let own_hue = || hue(images.get(surface?.get().texture.image()?)?);
            let color = glow.color.map(|color| color.to_srgba().to_vec3());
            let light = MdlLight {
                color: color.or_else(own_hue).unwrap_or(Vec3::ONE),
                radius: glow.radius,
                priority: 1,
                ..MdlLight::default()
            };
            let [base, tip] = blade.ends();
            let middle = Transform::from_translation(base.midpoint(tip));
            let mut glow = spawn_helper(&mut commands, entity, GlobalTransform::IDENTITY);
            lights
                .0
                .push(glow.insert((Name::new("Glow"), light, middle)).id());
        }
    }
}

pub(super) fn remove_lights(
    removed: On<Remove, SaberGlow>,
    mut commands: Commands,
    mut sabers: Query<&mut GlowLights>,
) {
    if let Ok(mut lights) = sabers.get_mut(removed.entity) {
        lights.put_out(&mut commands);
    }
}

/// The picture's colour at full brightness. Texels count by their saturation, which leaves out the
/// white core and the black surround.
fn hue(image: &Image) -> Option<Vec3> {
    let encoding = match image.texture_descriptor.format.remove_srgb_suffix() {
        TextureFormat::Rgba8Unorm => Encoding::Rgba8,
        TextureFormat::Bc1RgbaUnorm => Encoding::Bc1,
        TextureFormat::Bc3RgbaUnorm => Encoding::Bc3,
        _ => return None,
    };
    let size = (image.width(), image.height());
    let largest_level = image
        .data
        .as_ref()?
        .get(..encoding.level_bytes(size))?
        .to_vec();
    let picture = Picture::new(size, Layers::Single, 1, encoding, largest_level)
        .ok()?
        .into_rgba8();
    let weighted = picture.data().chunks_exact(4).map(|texel| {
        let color = U8Vec3::from_slice(texel).as_vec3();
        color * (color.max_element() - color.min_element())
    });
    let sum: Vec3 = weighted.sum();
    (sum != Vec3::ZERO).then(|| sum / sum.max_element())
}
