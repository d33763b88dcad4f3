//! From a [`Surface`] to the material that draws it.

use bevy_color::ColorToComponents;
use bevy_material::{AlphaMode, OpaqueRendererMethod};
use bevy_math::{Affine2, Vec2, Vec3};
use bevy_pbr::StandardMaterial;

use super::{
    MdlMaterialExtension, MdlMaterialSettings, extension::Features, look::LookInUse,
    stages::GpuStages,
};
use crate::{
    asset::{Frames, Surface, to_linear},
    model::{Lighting, Opacity, Tier},
};

/// The noise in `vertex.wgsl` repeats after this phase.
const JITTER_PERIOD: f64 = 256.0;
/// Sorts a transparent background this many metres further away.
const BACKGROUND_BIAS: f32 = 1e5;

/// How far the moving parts of a surface have come. It stays the default if there are none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Moment {
    texture_frame: usize,
    bump_frame: usize,
    reflection_frame: usize,
    uv_offset: Vec2,
    jitter_phase: f32,
    /// The time itself, for stages that move.
    seconds: f64,
}

impl Moment {
    pub fn of(surface: &Surface, seconds: f64, settings: &MdlMaterialSettings) -> Self {
        let frame = |frames: &Option<Frames>| frames.as_ref().map_or(0, |it| it.index_at(seconds));
        let steps = seconds * f64::from(settings.uv_steps_per_second);
        let steps = if steps.is_finite() { steps } else { 0.0 };
        let Surface {
            texture, motion, ..
        } = surface;
        Self {
            seconds: if has_moving_stages(surface) {
                seconds
            } else {
                0.0
            },
            texture_frame: frame(&texture.frames),
            bump_frame: frame(&texture.bump),
            reflection_frame: frame(&texture.reflection),
            uv_offset: (motion.scroll.as_dvec2() * steps).fract_gl().as_vec2(),
            jitter_phase: (f64::from(motion.jitter_speed) * steps).rem_euclid(JITTER_PERIOD) as f32,
        }
    }

    pub fn ever_changes(surface: &Surface) -> bool {
        let Surface {
            texture, motion, ..
        } = surface;
        let pictures = [&texture.frames, &texture.bump, &texture.reflection];
        has_moving_stages(surface)
            || *motion != Default::default()
            || pictures.into_iter().flatten().any(Frames::is_flipbook)
    }
}

fn has_moving_stages(surface: &Surface) -> bool {
    let shader = surface.stages.as_ref().map(|it| &it.shader);
    shader.is_some_and(|it| it.ripple.is_some() || it.stages.iter().any(|it| it.moves()))
}

/// A material of either type.
pub(super) struct Built {
    pub base: StandardMaterial,
    pub extension: Option<MdlMaterialExtension>,
}

impl Built {
    pub fn new(
        surface: &Surface,
        moment: Moment,
        settings: &MdlMaterialSettings,
        look: &LookInUse,
    ) -> Self {
        if surface.lightmap.is_some()
            && surface.self_illumination != Vec3::ZERO
            && !settings.self_illumination_on_lightmaps
        {
            let baked_only = Surface {
                self_illumination: Vec3::ZERO,
                ..surface.clone()
            };
            return Self::new(&baked_only, moment, settings, look);
        }
        let texture = &surface.texture;
        let image = |frames: &Option<Frames>, index| frames.as_ref()?.get(index).cloned();
        let mut base = StandardMaterial {
            base_color_texture: image(&texture.frames, moment.texture_frame),
            normal_map_texture: image(&texture.bump, moment.bump_frame),
            emissive_texture: None,
            uv_transform: Affine2::from_translation(moment.uv_offset),
            ..surface.to_standard_material()
        };
        if matches!(base.alpha_mode, AlphaMode::Blend | AlphaMode::Add) {
            base.depth_bias = surface.draw_order as f32 * settings.draw_order_step;
            if surface.tier == Tier::Background {
                base.depth_bias -= BACKGROUND_BIAS;
            }
        }

        let features = features(surface, base.alpha_mode);
        if !look.0 && is_standard(surface, features) {
            return Self {
                base,
                extension: None,
            };
        }
        base.opaque_render_method = OpaqueRendererMethod::Forward;
        base.occlusion_texture = image(&surface.lightmap, 0);
        base.metallic_roughness_texture = image(&texture.reflection, moment.reflection_frame);
        let script = surface
            .stages
            .as_ref()
            .map(|it| GpuStages::new(it, moment.seconds, &mut base));
        let extension = MdlMaterialExtension {
            script: script.unwrap_or_default(),
            features,
            ambient: to_linear(surface.ambient).to_vec3(),
            alpha_threshold: match (base.alpha_mode, texture.opacity) {
                (AlphaMode::Mask(threshold), _) | (_, Opacity::Masked(threshold)) => threshold,
                _ => 0.0,
            },
            chrome_scale: surface.chrome.unwrap_or_default(),
            jitter: surface.motion.jitter,
            jitter_phase: moment.jitter_phase,
            cube_map: texture.reflection.as_ref().and_then(Frames::cube).cloned(),
        };
        Self {
            base,
            extension: Some(extension),
        }
    }
}

fn features(surface: &Surface, alpha_mode: AlphaMode) -> Features {
    let texture = &surface.texture;
    let blends = alpha_mode == AlphaMode::Blend;
    let is_cube = texture.reflection.as_ref().map(|map| map.cube().is_some());
    let alpha_is_opacity = match texture.opacity {
        Opacity::Additive | Opacity::Blended => true,
        Opacity::CutOut => blends,
        Opacity::Opaque | Opacity::Masked(_) | Opacity::Uniform(_) => false,
    };
    let is_water = matches!(texture.opacity, Opacity::Uniform(_));
    [
        (Features::ALPHA_IS_OPACITY, alpha_is_opacity),
        (Features::CUBE_MAP, is_cube == Some(true)),
        (Features::SPHERE_MAP, is_cube == Some(false)),
        (Features::CHROME, surface.chrome.is_some()),
        (Features::FLAT, surface.lighting == Lighting::Flat),
        (Features::LIGHTMAP, surface.lightmap.is_some()),
        (
            Features::BLEND_WRITES_DEPTH,
            blends && !is_water && !texture.decal,
        ),
        (Features::DECAL, texture.decal),
        (Features::STAGES, surface.stages.is_some()),
        (
            Features::ADDS,
            surface.stages.is_some() && alpha_mode == AlphaMode::Add,
        ),
        (Features::BACKGROUND, surface.tier == Tier::Background),
    ]
    .into_iter()
    .filter_map(|(feature, applies)| applies.then_some(feature))
    .collect()
}

/// Whether a standard material draws the surface just as the extension would. No setting changes this.
fn is_standard(surface: &Surface, features: Features) -> bool {
    let plain_light = surface.lighting == Lighting::Lit
        && surface.self_illumination == Vec3::ZERO
        && surface.ambient == surface.diffuse
        && surface.diffuse.max_element() <= 1.0;
    (plain_light || surface.is_unlit())
        && (Features::FLAT | Features::ALPHA_IS_OPACITY).contains(features)
        && surface.motion.jitter == 0.0
        && !matches!(surface.texture.opacity, Opacity::Uniform(_))
}
