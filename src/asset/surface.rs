//! What a mesh looks like, whatever the format. See [`Surface`].

use std::{
    hash::{BuildHasher, Hash, Hasher},
    sync::Arc,
};

use bevy_asset::Handle;
use bevy_color::{Alpha, Color, LinearRgba};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_light::NotShadowCaster;
use bevy_material::AlphaMode;
use bevy_math::Vec3;
use bevy_pbr::StandardMaterial;
use bevy_platform::hash::FixedHasher;
use bevy_reflect::Reflect;
use bevy_render::render_resource::Face;

use super::{Extras, Frames, MdlTexture, PictureRole};
use crate::{
    format::quake::shader::Sides,
    model::{Lighting, Material, Opacity},
};

/// Alpha below this is cut out of a picture whose pixels are either solid or clear.
const CUT_OUT_THRESHOLD: f32 = 0.5;

/// A material with its pictures as images.
pub(crate) type Surface = Material<MdlTexture, Frames>;

impl Surface {
    pub fn is_unlit(&self) -> bool {
        self.lighting == Lighting::Unlit
            || self.texture.unlit
            || self.self_illumination.min_element() >= 1.0
    }

    pub fn alpha_mode(&self) -> AlphaMode {
        // These cannot take part in a depth prepass, which knows only the mesh's own depth and UVs.
        let own_uvs = self.chrome.is_some() || self.motion.jitter != 0.0;
        let own_shape = self
            .stages
            .as_ref()
            .is_some_and(|it| it.shader.is_sprite || it.shader.ripple.is_some());
        match self.texture.opacity {
            Opacity::Additive => AlphaMode::Add,
            _ if self.alpha < 1.0 || self.texture.decal || own_shape => AlphaMode::Blend,
            Opacity::Opaque => AlphaMode::Opaque,
            Opacity::Masked(threshold) if !own_uvs => AlphaMode::Mask(threshold),
            Opacity::CutOut if !own_uvs => AlphaMode::Mask(CUT_OUT_THRESHOLD),
            _ => AlphaMode::Blend,
        }
    }

    /// The nearest that a standard material comes, with any flipbook at its first frame.
    pub fn to_standard_material(&self) -> StandardMaterial {
        let texture = &self.texture;
        let unlit = self.is_unlit();
        let two_sided = self.two_sided || texture.decal;
        let glows = !unlit && self.self_illumination != Vec3::ZERO;
        let color = if unlit { Vec3::ONE } else { self.diffuse };
        let alpha = match texture.opacity {
            Opacity::Uniform(opacity) => self.alpha * opacity,
            _ => self.alpha,
        };
        let glow = self.stages.as_ref().and_then(|it| it.glow()?.first());
        let is_inside_out = self
            .stages
            .as_ref()
            .is_some_and(|it| it.shader.sides == Sides::Inside);
        StandardMaterial {
            base_color: to_linear(color).with_alpha(alpha).into(),
            base_color_texture: texture.image().cloned(),
            emissive: to_linear(glow.map_or(self.self_illumination, |_| Vec3::ONE)),
            emissive_texture: glow.or(texture.image().filter(|_| glows)).cloned(),
            normal_map_texture: texture.bump.as_ref().and_then(Frames::first).cloned(),
            flip_normal_map_y: self.green_is_down,
            // The games have no highlights.
            perceptual_roughness: 1.0,
            reflectance: 0.0,
            alpha_mode: self.alpha_mode(),
            unlit,
            double_sided: two_sided,
            cull_mode: (!two_sided).then_some(if is_inside_out {
                Face::Front
            } else {
                Face::Back
            }),
            // Fog would add its own colour.
            fog_enabled: self.fog && texture.opacity != Opacity::Additive,
            ..Default::default()
        }
    }

    /// Equal for equal surfaces, and seldom otherwise.
    fn fingerprint(&self) -> u64 {
        let colors = [self.diffuse, self.ambient, self.self_illumination];
        let numbers = [
            self.motion.scroll.extend(self.alpha),
            Vec3::new(self.motion.jitter, self.motion.jitter_speed, 0.0),
        ];
        // Adding zero makes -0 into 0.
        let bits = |vector: Vec3| (vector + 0.0).to_array().map(f32::to_bits);
        let lightmap = self.lightmap.as_ref().and_then(Frames::first);
        FixedHasher.hash_one((
            (self.texture.image(), lightmap, self.draw_order),
            (colors.map(bits), numbers.map(bits)),
        ))
    }
}

pub(crate) fn to_linear(color: Vec3) -> LinearRgba {
    Color::srgb_from_array(color.to_array()).to_linear()
}

/// The look of one mesh of a model, from which its material is made.
///
/// Remove it to give the entity a material of your own. The material made from it goes too.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct MdlSurface {
    fingerprint: u64,
    surface: Arc<Surface>,
}

impl MdlSurface {
    /// The first image of each picture that it draws with. [`Mdl::pictures`](crate::Mdl::pictures)
    /// tells where each came from.
    pub fn images(&self) -> impl Iterator<Item = (PictureRole, &Handle<Image>)> {
        let (surface, texture) = (self.get(), &self.get().texture);
        let own = [
            (PictureRole::Color, &texture.frames),
            (PictureRole::Lightmap, &surface.lightmap),
            (PictureRole::Reflection, &texture.reflection),
            (PictureRole::Bump, &texture.bump),
        ];
        let own = own
            .into_iter()
            .map(|(role, frames)| (role, frames.as_ref()));
        let stages = surface
            .stages
            .iter()
            .flat_map(|it| &it.pictures)
            .enumerate();
        own.chain(stages.map(|(index, all)| (PictureRole::Stage(index), all.first())))
            .filter_map(|(role, frames)| Some((role, frames?.first()?)))
    }

    pub(crate) fn get(&self) -> &Surface {
        &self.surface
    }

    /// Gives a mesh this surface, and the markers that go with it.
    pub(crate) fn add_to(&self, extras: &mut Extras) {
        let (surface, texture) = (self.get(), &self.get().texture);
        if !surface.casts_shadow || texture.decal || texture.opacity == Opacity::Additive {
            extras.insert(NotShadowCaster);
        }
        if surface.hidden_in_hologram {
            extras.insert(HiddenInHologram::default());
        }
        extras.insert_mending(self.clone(), Self::mend);
    }

    fn mend(entity: &mut EntityWorldMut, own: &Self) {
        if !entity.contains::<CustomMaterial>() {
            entity.insert_if_new(own.clone());
        }
    }
}

impl From<Surface> for MdlSurface {
    fn from(surface: Surface) -> Self {
        Self {
            fingerprint: surface.fingerprint(),
            surface: Arc::new(surface),
        }
    }
}

impl PartialEq for MdlSurface {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.surface, &other.surface) || self.surface == other.surface
    }
}

impl Eq for MdlSurface {}

impl Hash for MdlSurface {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint);
    }
}

/// On a mesh whose [`MdlSurface`] the app has removed, so that a restored copy does not get it back.
#[derive(Component, Clone, Reflect)]
#[reflect(Component, Clone)]
pub(crate) struct CustomMaterial;

/// Marks a mesh that a hologram leaves out.
#[derive(Component, Clone, Default, Reflect)]
#[reflect(Component, Clone)]
pub(crate) struct HiddenInHologram {
    pub is_hidden: bool,
}
