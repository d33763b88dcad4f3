//! Shader scripts, which say how Quake 3 and Enemy Territory draw a surface. See [`Script`].

mod motion;
mod read;

use std::{collections::HashMap, sync::Arc};

use glam::Vec3;

pub use self::motion::{UvChange, Wave, WaveShape};
use crate::format::{FormatError, text, wolfet::search::without_extension};

/// The shaders of one `.shader` file.
///
/// ```
/// # use bevy_mdl::format::quake::shader::{Script, Sides};
/// let script = Script::parse(b"models/flag { cull none \n { map models/flag.tga } }")?;
/// assert_eq!(script.get("Models/Flag.tga").unwrap().sides, Sides::Both);
/// # Ok::<(), bevy_mdl::format::FormatError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script(HashMap<String, Arc<Shader>>);

impl Script {
    /// Reads a script. Lines that it does not know are skipped, so it fails only past a limit.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        Ok(Self(read::shaders(&text::decode_script(bytes)?)))
    }

    /// The shader of a name, which may be in any case and have an extension.
    pub fn get(&self, name: &str) -> Option<&Arc<Shader>> {
        self.0.get(&key(name))
    }

    /// Roughly the memory that it takes, beyond that of its text.
    pub(crate) fn unpacked_bytes(&self) -> usize {
        let of_stage = |stage: &Stage| {
            size_of::<Stage>() + size_of_val(&*stage.pictures) + size_of_val(&*stage.uv_changes)
        };
        let of_shader = |shader: &Arc<Shader>| {
            let stages: usize = shader.stages.iter().map(of_stage).sum();
            size_of::<(String, Shader)>() + size_of_val(&*shader.skipped) + stages
        };
        self.0.values().map(of_shader).sum()
    }
}

fn key(name: &str) -> String {
    without_extension(name).replace('\\', "/").to_lowercase()
}

/// How one surface is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Shader {
    /// Each is drawn over those before. Without any, the surface does not show.
    pub stages: Vec<Stage>,
    /// Which sides of a triangle show.
    pub sides: Sides,
    /// It lies on another surface, and is lifted off it.
    pub is_decal: bool,
    /// Each four vertices are a square that faces the eye.
    pub is_sprite: bool,
    /// Moves vertices along their normals. The number is the distance over which the wave repeats.
    pub ripple: Option<(Wave, f32)>,
    /// The lines that would change its look and were not understood.
    pub skipped: Vec<String>,
}

/// Which sides of a triangle show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sides {
    /// The usual one.
    #[default]
    Outside,
    /// Only the other.
    Inside,
    /// Both.
    Both,
}

/// One picture of a shader, and how it is mixed with what is behind it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// Paths from the game root. Several take turns, and none means white.
    pub pictures: Vec<String>,
    /// How many of them show in a second.
    pub per_second: f32,
    /// The picture does not repeat.
    pub is_clamped: bool,
    /// What multiplies this stage, and what multiplies all that is behind it, before they are added.
    pub blend: [Factor; 2],
    /// Which texels count.
    pub test: Option<AlphaTest>,
    /// The scene's light multiplies it.
    pub is_lit: bool,
    /// Multiplies its colour.
    pub color: Vec3,
    /// So does this, as a grey from 0 to 1.
    pub color_wave: Option<Wave>,
    /// Multiplies its alpha.
    pub alpha: f32,
    /// So does this.
    pub alpha_wave: Option<Wave>,
    /// Its UVs come from the direction in which the surface mirrors the eye.
    pub reflects: bool,
    /// Applied to its UVs in this order.
    pub uv_changes: Vec<UvChange>,
}

impl Default for Stage {
    fn default() -> Self {
        Self {
            pictures: Vec::new(),
            per_second: 0.0,
            is_clamped: false,
            blend: Self::OPAQUE,
            test: None,
            is_lit: false,
            color: Vec3::ONE,
            color_wave: None,
            alpha: 1.0,
            alpha_wave: None,
            reflects: false,
            uv_changes: Vec::new(),
        }
    }
}

impl Stage {
    /// The [`blend`](Self::blend) that hides what is behind.
    pub const OPAQUE: [Factor; 2] = [Factor::One, Factor::Zero];
    /// The one that adds to it.
    pub const ADD: [Factor; 2] = [Factor::One, Factor::One];
    /// The one that takes alpha as opacity.
    pub const BLEND: [Factor; 2] = [Factor::Alpha, Factor::OneMinusAlpha];
}

/// One of OpenGL's blend factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Factor {
    /// 0.
    Zero,
    /// 1.
    One,
    /// The stage's alpha.
    Alpha,
    /// 1 less that.
    OneMinusAlpha,
    /// The stage's colour.
    Color,
    /// 1 less that.
    OneMinusColor,
    /// The colour behind the stage.
    Behind,
    /// 1 less that.
    OneMinusBehind,
}

/// Which texels of a stage count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlphaTest {
    /// Those with any alpha.
    AboveZero,
    /// Those with less than half.
    BelowHalf,
    /// Those with half or more.
    FromHalf,
}
