//! The stages of a Quake 3 shader at one moment, as `stages.wgsl` takes them.

use bevy_math::{UVec4, Vec4};
use bevy_pbr::StandardMaterial;
use bevy_render::render_resource::ShaderType;

use crate::{
    asset::Frames,
    format::quake::shader::{AlphaTest, Stage, UvChange},
    model::Stages,
};

/// `stages.wgsl` repeats these, and the order of the enums that are passed as numbers.
const LIT: u32 = 1 << 0;
const REFLECTS: u32 = 1 << 1;
const CLAMPED: u32 = 1 << 2;
const USED: u32 = 1 << 3;

#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub(super) struct GpuStage {
    /// The columns of what turns and scales its UVs.
    uv_matrix: Vec4,
    /// What is added to them, then the size and the phase of their turbulence.
    uv_offset: Vec4,
    tint: Vec4,
    /// The two blend factors, the alpha test and the flags.
    modes: UVec4,
}

#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub(super) struct GpuStages {
    stages: [GpuStage; Stages::MOST],
    /// The base and the amplitude of the ripple, its phase, and its periods in a unit.
    ripple: Vec4,
    /// Its shape, and whether the surface is a sprite.
    deform: UVec4,
}

impl GpuStages {
    /// Also puts each stage's picture into one of the textures of `base`.
    pub fn new(source: &Stages<Frames>, seconds: f64, base: &mut StandardMaterial) -> Self {
        let (shader, mut gpu) = (&source.shader, Self::default());
        let textures = [
            &mut base.base_color_texture,
            &mut base.emissive_texture,
            &mut base.metallic_roughness_texture,
            &mut base.occlusion_texture,
        ];
        for (index, ((stage, pictures), texture)) in shader
            .stages
            .iter()
            .zip(&source.pictures)
            .zip(textures)
            .enumerate()
        {
            let turn =
                (seconds * f64::from(stage.per_second)) as u64 % pictures.len().max(1) as u64;
            *texture = pictures.get(turn as usize).and_then(Frames::first).cloned();
            gpu.stages[index] = GpuStage::new(stage, seconds);
        }
        // Shadows and prepasses cut their holes by the first stage.
        base.uv_transform = shader.stages[0].uv_transform_at(seconds);
        base.emissive = bevy_color::LinearRgba::BLACK;
        if let Some((wave, length)) = shader.ripple {
            let spread = Some(length.recip())
                .filter(|it| it.is_finite())
                .unwrap_or(0.01);
            gpu.ripple = Vec4::new(
                wave.base,
                wave.amplitude,
                wave.periods_at(seconds).fract() as f32,
                spread,
            );
            gpu.deform.x = wave.shape as u32;
        }
        gpu.deform.y = shader.is_sprite.into();
        gpu
    }
}

impl GpuStage {
    fn new(stage: &Stage, seconds: f64) -> Self {
        let (uvs, (color, alpha)) = (stage.uv_transform_at(seconds), stage.tint_at(seconds));
        let turbulence = stage.uv_changes.iter().find_map(|change| match change {
            UvChange::Turbulence(wave) => {
                Some((wave.amplitude, wave.periods_at(seconds).fract() as f32))
            }
            _ => None,
        });
        let (size, phase) = turbulence.unwrap_or_default();
        let test = match stage.test {
            None => 0,
            Some(AlphaTest::AboveZero) => 1,
            Some(AlphaTest::BelowHalf) => 2,
            Some(AlphaTest::FromHalf) => 3,
        };
        let flags = [
            (true, USED),
            (stage.is_lit, LIT),
            (stage.reflects, REFLECTS),
            (stage.is_clamped, CLAMPED),
        ];
        let flags = flags.iter().filter(|it| it.0).map(|it| it.1).sum();
        Self {
            uv_matrix: uvs.matrix2.to_cols_array().into(),
            uv_offset: uvs.translation.extend(size).extend(phase),
            tint: color.extend(alpha),
            modes: UVec4::new(stage.blend[0] as u32, stage.blend[1] as u32, test, flags),
        }
    }
}
