//! What a mesh looks like.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::format::{
    picture::Picture,
    quake::shader::{Shader, Stage},
};

/// The look of a mesh. Colours are display (gamma) values, as the games' are.
///
/// An importer gives it a [`Look`] and [`TextureId`]s, and a consumer [maps](Self::map) those to its
/// own pictures.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material<T = Look, P = TextureId> {
    pub texture: T,
    /// Baked light on the second UV set. It takes the place of ambient light.
    pub lightmap: Option<P>,
    /// A consumer that can draw these does so. The `texture` is then the nearest single picture.
    pub stages: Option<Stages<P>>,
    /// The green of its normal map points down the picture, and not up.
    pub green_is_down: bool,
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
    pub tier: Tier,
    pub two_sided: bool,
    pub fog: bool,
    pub casts_shadow: bool,
    pub hidden_in_hologram: bool,
}

impl<T: Default, P> Default for Material<T, P> {
    fn default() -> Self {
        Self {
            texture: T::default(),
            lightmap: None,
            stages: None,
            green_is_down: false,
            lighting: Lighting::Lit,
            diffuse: Vec3::ONE,
            ambient: Vec3::ONE,
            self_illumination: Vec3::ZERO,
            alpha: 1.0,
            chrome: None,
            motion: UvMotion::default(),
            draw_order: 0,
            tier: Tier::Moving,
            two_sided: false,
            fog: true,
            casts_shadow: true,
            hidden_in_hologram: false,
        }
    }
}

impl Material {
    /// The same material with a consumer's own texture and pictures.
    pub fn map<T, P>(
        &self,
        texture: T,
        picture: impl Fn(TextureId) -> Option<P>,
    ) -> Material<T, P> {
        let all = |ids: &Vec<TextureId>| ids.iter().copied().filter_map(&picture).collect();
        Material {
            texture,
            lightmap: self.lightmap.and_then(&picture),
            stages: self.stages.as_ref().map(|it| Stages {
                shader: it.shader.clone(),
                pictures: it.pictures.iter().map(all).collect(),
            }),
            green_is_down: self.green_is_down,
            lighting: self.lighting,
            diffuse: self.diffuse,
            ambient: self.ambient,
            self_illumination: self.self_illumination,
            alpha: self.alpha,
            chrome: self.chrome,
            motion: self.motion,
            draw_order: self.draw_order,
            tier: self.tier,
            two_sided: self.two_sided,
            fog: self.fog,
            casts_shadow: self.casts_shadow,
            hidden_in_hologram: self.hidden_in_hologram,
        }
    }
}

/// Pictures that are drawn over one another, as a Quake 3 shader says.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stages<P = TextureId> {
    /// It has from one to [`MOST`](Stages::MOST) stages.
    pub shader: Arc<Shader>,
    /// For each stage, those that take turns. Without any it is white.
    pub pictures: Vec<Vec<P>>,
}

impl Stages {
    /// As many as a material has textures to spare for on every device.
    pub const MOST: usize = 4;
}

impl<P> Stages<P> {
    /// The first picture that is simply added to those below it, whatever the light.
    pub fn glow(&self) -> Option<&P> {
        let glows = |it: &Stage| {
            it.blend == Stage::ADD && !it.is_lit && !it.reflects && it.uv_changes.is_empty()
        };
        let mut above = self.shader.stages.iter().zip(&self.pictures).skip(1);
        above.find(|(stage, _)| glows(stage))?.1.first()
    }
}

/// A texture with all that its files say about drawing it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Look {
    pub picture: Option<TextureId>,
    pub opacity: Opacity,
    /// From 0 to 1, if it is known. KotOR draws the clearest of a room's textures last.
    pub mean_alpha: Option<f32>,
    /// Shows where the picture's alpha is low.
    pub reflection: Option<TextureId>,
    /// A normal map.
    pub bump: Option<TextureId>,
    /// It lies on another surface: two-sided, and lifted off it without writing depth.
    pub decal: bool,
    pub unlit: bool,
}

/// An index into [`Model::textures`](super::Model::textures).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureId(pub usize);

/// Where a picture's pixels are.
pub(crate) enum Texture {
    /// Its consumer decodes them, so that models can share the result.
    Files(TextureFiles),
    /// With its name in the model.
    Embedded(String, Picture),
}

/// The files of one texture, which have been found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureFiles {
    pub picture: String,
    /// A KotOR texture's TXI, if that is a file of its own.
    pub directives: Option<String>,
    pub kind: TextureKind,
}

/// How a texture's files are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextureKind {
    /// A TGA, JPEG, PNG, PCX or BMP, whose alpha means nothing by itself.
    Plain,
    /// A TPC, TGA, DDS or VTF of colours.
    Kotor,
    /// The same, of normals or heights.
    KotorBump,
}

/// What a picture's alpha does. The material's own alpha multiplies the outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Opacity {
    /// Nothing, unless it masks a reflection.
    #[default]
    Opaque,
    /// Texels with less alpha than this are left out.
    Masked(f32),
    /// It is opacity, and nearly all 0 or 1, so that a mask serves.
    CutOut,
    /// It is opacity. The surface still writes depth.
    Blended,
    /// It scales what is added to the background.
    Additive,
    /// Nothing: this is the opacity throughout, as of water. The surface writes no depth.
    Uniform(f32),
}

/// What decides when KotOR draws a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tier {
    /// A backdrop, which is behind everything wherever it stands.
    Background,
    /// In a room, it is part of the room itself. In any other model, it is like a moving one.
    Fixed,
    Moving,
    Blade,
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
