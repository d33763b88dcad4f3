//! What a mesh looks like, whatever the format. See [`Surface`].

use std::{
    hash::{BuildHasher, Hash, Hasher},
    sync::Arc,
};

use bevy_color::{Alpha, Color, LinearRgba};
use bevy_ecs::prelude::*;
use bevy_light::NotShadowCaster;
use bevy_material::AlphaMode;
use bevy_math::{Vec2, Vec3};
use bevy_pbr::StandardMaterial;
use bevy_platform::hash::FixedHasher;
use bevy_reflect::Reflect;
use bevy_render::render_resource::Face;

use super::{Frames, Import, MdlAssetLabel, MdlTexture, Opacity};

/// Alpha below this is cut out of a picture whose pixels are either solid or clear.
const CUT_OUT_THRESHOLD: f32 = 0.5;

/// The look of a mesh. Colours are display (gamma) values, as the games' are. Numbers are finite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Surface {
    pub texture: MdlTexture,
    /// Baked light on the second UV set. It takes the place of ambient light.
    pub lightmap: Option<Frames>,
    pub lighting: Lighting,
    /// Tints direct light.
    pub diffuse: Vec3,
    /// Tints ambient light.
    pub ambient: Vec3,
    /// Adds to the light that multiplies the texture.
    pub self_illumination: Vec3,
    /// Multiplies opacity. From 0 to 1.
    pub alpha: f32,
    /// Maps the texture by normal instead of by UV, on to this much of it.
    pub chrome: Option<Vec2>,
    pub motion: UvMotion,
    /// Among transparent surfaces, higher ones are drawn later.
    pub draw_order: u32,
    pub two_sided: bool,
    pub fog: bool,
    pub casts_shadow: bool,
    pub hidden_in_hologram: bool,
}

impl Default for Surface {
    fn default() -> Self {
        Self {
            texture: MdlTexture::default(),
            lightmap: None,
            lighting: Lighting::Lit,
            diffuse: Vec3::ONE,
            ambient: Vec3::ONE,
            self_illumination: Vec3::ZERO,
            alpha: 1.0,
            chrome: None,
            motion: UvMotion::default(),
            draw_order: 0,
            two_sided: false,
            fog: true,
            casts_shadow: true,
            hidden_in_hologram: false,
        }
    }
}

/// How the scene's lights fall on a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lighting {
    Lit,
    /// Evenly, whatever the normal.
    Flat,
    /// The texture shows at full brightness.
    Unlit,
}

/// Movement of the first UV set. Speeds are per frame of the game.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct UvMotion {
    pub scroll: Vec2,
    /// The width of the range within which each vertex wanders.
    pub jitter: f32,
    pub jitter_speed: f32,
}

impl Surface {
    pub fn is_unlit(&self) -> bool {
        self.lighting == Lighting::Unlit
            || self.texture.unlit
            || self.self_illumination.min_element() >= 1.0
    }

    pub fn alpha_mode(&self) -> AlphaMode {
        // These cannot take part in a depth prepass, which knows only the mesh's own depth and UVs.
        let own_uvs = self.chrome.is_some() || self.motion.jitter != 0.0;
        match self.texture.opacity {
            Opacity::Additive => AlphaMode::Add,
            _ if self.alpha < 1.0 || self.texture.decal => AlphaMode::Blend,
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
        StandardMaterial {
            base_color: to_linear(color).with_alpha(alpha).into(),
            base_color_texture: texture.image().cloned(),
            emissive: to_linear(self.self_illumination),
            emissive_texture: texture.image().filter(|_| glows).cloned(),
            normal_map_texture: texture.bump.as_ref().and_then(Frames::first).cloned(),
            // The games have no highlights.
            perceptual_roughness: 1.0,
            reflectance: 0.0,
            alpha_mode: self.alpha_mode(),
            unlit,
            double_sided: two_sided,
            cull_mode: (!two_sided).then_some(Face::Back),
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
    pub(crate) fn get(&self) -> &Surface {
        &self.surface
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

impl Import<'_, '_> {
    /// Gives the mesh at `index` its look, and adds its `Material{index}` label.
    pub fn set_surface(&mut self, index: usize, surface: impl Into<MdlSurface>) {
        let component = surface.into();
        let surface = component.get();
        self.model.meshes[index].material = self.add_labeled(
            MdlAssetLabel::Material(index),
            surface.to_standard_material(),
        );

        let extras = &mut self.model.meshes[index].extras;
        let texture = &surface.texture;
        if !surface.casts_shadow || texture.decal || texture.opacity == Opacity::Additive {
            extras.insert(NotShadowCaster);
        }
        if surface.hidden_in_hologram {
            extras.insert(HiddenInHologram::default());
        }
        extras.insert_mending(component, MdlSurface::mend);
    }
}
