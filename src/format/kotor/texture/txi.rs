//! TXI text: one keyword and its value to a line.

use crate::format::lexer::Lines;
use crate::format::{kotor::script, text};

/// How a texture is drawn. Keywords with no known effect on drawing are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Txi {
    /// `blending`.
    pub blending: Blending,
    /// `envmaptexture`: the reflection map. The texture's alpha is then a mask, not opacity.
    pub environment_map: Option<String>,
    /// `bumpyshinytexture`: the reflection map of a bump-mapped surface.
    pub bumpy_shiny_map: Option<String>,
    /// `bumpmaptexture`: a normal map, or a height map if it is grey.
    pub bump_map: Option<String>,
    /// `bumpmapscaling`: the strength of this texture as a bump map. 1 by default.
    pub bump_scale: f32,
    /// `wateralpha`: the opacity of water, from 0 to 1.
    pub water_alpha: Option<f32>,
    /// `proceduretype cycle`.
    pub flipbook: Option<Flipbook>,
    /// `decal`: the surface lies on top of another.
    pub decal: bool,
    /// `isbumpmap`: the pixels are not colours.
    pub is_bump_map: bool,
    /// `islightmap`.
    pub is_lightmap: bool,
    /// `cube`.
    pub is_cube: bool,
    /// `clamp`, bit 0: u does not repeat.
    pub clamp_u: bool,
    /// `clamp`, bit 1: v does not repeat.
    pub clamp_v: bool,
    /// `mipmap`: whether to use smaller levels. On by default.
    pub mipmap: bool,
    /// `filter`: whether to smooth between pixels. On by default.
    pub filter: bool,
}

/// How a texture meets what is behind it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blending {
    /// By its alpha, unless that is a reflection mask. Unknown values mean this too.
    #[default]
    Normal,
    /// Added to what is behind.
    Additive,
    /// Cut out by its alpha.
    PunchThrough,
}

/// A texture whose frames play in a loop.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flipbook {
    /// `numx`: frames across the sheet, at least 1.
    pub columns: u32,
    /// `numy`: frames up the sheet, at least 1.
    pub rows: u32,
    /// `fps`: frames a second, not negative.
    pub fps: f32,
}

/// One frame that stands still.
impl Default for Flipbook {
    fn default() -> Self {
        Self {
            columns: 1,
            rows: 1,
            fps: 0.0,
        }
    }
}

impl Default for Txi {
    fn default() -> Self {
        Self {
            blending: Blending::Normal,
            environment_map: None,
            bumpy_shiny_map: None,
            bump_map: None,
            bump_scale: 1.0,
            water_alpha: None,
            flipbook: None,
            decal: false,
            is_bump_map: false,
            is_lightmap: false,
            is_cube: false,
            clamp_u: false,
            clamp_v: false,
            mipmap: true,
            filter: true,
        }
    }
}

impl Txi {
    /// Reads TXI text. It skips the script that it does not understand, and the last of a repeated
    /// keyword wins.
    pub fn parse(bytes: &[u8]) -> Self {
        let mut txi = Self::default();
        let mut cycles = false;
        let mut flipbook = Flipbook::default();
        for line in Lines::new(&script::with_plain_blanks(text::decode_opening(bytes))) {
            let mut words = line.words();
            let (Some(keyword), Some(value)) = (words.next(), words.next()) else {
                continue;
            };
            let is = |word: &str| value.eq_ignore_ascii_case(word);
            let name = || (!is("null")).then(|| value.to_owned());
            match (keyword.to_ascii_lowercase().as_str(), script::number(value)) {
                ("blending", _) if is("additive") => txi.blending = Blending::Additive,
                ("blending", _) if is("punchthrough") => txi.blending = Blending::PunchThrough,
                ("blending", _) => txi.blending = Blending::Normal,
                ("envmaptexture", _) => txi.environment_map = name(),
                ("bumpyshinytexture", _) => txi.bumpy_shiny_map = name(),
                ("bumpmaptexture", _) => txi.bump_map = name(),
                ("proceduretype", _) => cycles = is("cycle"),
                ("numx", Some(count)) => flipbook.columns = (count as u32).max(1),
                ("numy", Some(count)) => flipbook.rows = (count as u32).max(1),
                ("fps", Some(fps)) => flipbook.fps = fps.max(0.0),
                (keyword, Some(number)) => txi.set_number(keyword, number),
                (_, None) => {}
            }
        }
        txi.flipbook = cycles.then_some(flipbook);
        txi
    }

    /// The reflection map, whichever keyword names it.
    pub fn reflection_map(&self) -> Option<&str> {
        (self.environment_map.as_deref()).or(self.bumpy_shiny_map.as_deref())
    }

    fn set_number(&mut self, keyword: &str, number: f32) {
        let on = number != 0.0;
        match keyword {
            "bumpmapscaling" => self.bump_scale = number,
            "wateralpha" => self.water_alpha = Some(number.clamp(0.0, 1.0)),
            "decal" => self.decal = on,
            "isbumpmap" => self.is_bump_map = on,
            "islightmap" => self.is_lightmap = on,
            "cube" => self.is_cube = on,
            "mipmap" => self.mipmap = on,
            "filter" => self.filter = on,
            "clamp" => [self.clamp_u, self.clamp_v] = [1, 2].map(|bit| number as u32 & bit != 0),
            _ => {}
        }
    }
}
