//! Pixels from any of the games, laid out as a GPU takes them. See [`Picture`].

mod analysis;
mod blocks;
mod decode;
mod encode;
mod mips;
mod pcx;
mod sheet;

pub use analysis::Alpha;
#[cfg(feature = "gltf")]
pub(crate) use encode::encode_png;

use super::{
    Cause, FormatError,
    limits::{self, Budget, Limit},
};

/// Frames of one flipbook: as many layers as every GPU allows.
pub(crate) const FRAMES: Limit = Limit::new("frames in a texture", 256);

/// One picture, the faces of a cube or the frames of a flipbook, with their mip levels.
///
/// **The top row is first**, whatever the file stores, so v = 0 is the top as it is in Bevy. KotOR's
/// models have v = 0 at the bottom, and need `1 - v`.
///
/// The [data](Self::data) holds layer after layer, each with its levels from the largest down.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    width: u32,
    height: u32,
    layers: Layers,
    mip_levels: u32,
    encoding: Encoding,
    data: Vec<u8>,
}

/// What the layers of a [`Picture`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layers {
    /// A plain picture.
    Single,
    /// The faces +X, -X, +Y, -Y, +Z and -Z, turned as a GPU expects them. Sample them with a
    /// direction in the game's own axes.
    Cube,
    /// This many frames of a flipbook, at least two, in playing order.
    Frames(u32),
}

impl Layers {
    /// How many layers there are.
    pub fn count(self) -> u32 {
        match self {
            Self::Single => 1,
            Self::Cube => 6,
            Self::Frames(count) => count,
        }
    }
}

/// How pixels are stored. A picture is block-compressed only if its sides are multiples of four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Red, green, blue and alpha, a byte each.
    Rgba8,
    /// DXT1. No pixel is transparent.
    Bc1,
    /// DXT5.
    Bc3,
}

impl Encoding {
    /// The size in bytes of one level.
    pub(crate) fn level_bytes(self, (width, height): (u32, u32)) -> usize {
        let blocks = width.div_ceil(4) as usize * height.div_ceil(4) as usize;
        match self {
            Self::Rgba8 => width as usize * height as usize * 4,
            Self::Bc1 => blocks * 8,
            Self::Bc3 => blocks * 16,
        }
    }
}

impl Picture {
    /// A plain picture from rows of red, green, blue and alpha bytes, the top row first.
    pub fn from_rgba8(width: u32, height: u32, data: Vec<u8>) -> Result<Self, FormatError> {
        Self::new((width, height), Layers::Single, 1, Encoding::Rgba8, data)
    }

    /// Takes data in the documented order, and decodes blocks that a GPU would refuse or misread.
    pub(crate) fn new(
        (width, height): (u32, u32),
        layers: Layers,
        mip_levels: u32,
        encoding: Encoding,
        data: Vec<u8>,
    ) -> Result<Self, FormatError> {
        check_size((width, height), layers)?;
        let picture = Self {
            width,
            height,
            layers,
            mip_levels,
            encoding,
            data,
        };
        if picture.data.len() != picture.layer_bytes() * layers.count() as usize {
            return Err(Cause::Unexpected {
                expected: "as many pixels as the picture's size implies",
                found: format!("{} bytes for {width} x {height}", picture.data.len()),
            }
            .into());
        }
        Ok(match picture.suits_a_gpu() {
            true => picture,
            false => picture.into_rgba8(),
        })
    }

    /// The width of the largest level of one layer.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height of the largest level of one layer.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// What the layers are.
    pub fn layers(&self) -> Layers {
        self.layers
    }

    /// How many levels each layer has: at least one. They can stop before 1 x 1.
    pub fn mip_levels(&self) -> u32 {
        self.mip_levels
    }

    /// How the pixels are stored.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Every level of every layer.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// Every level of every layer, without a copy.
    pub fn into_data(self) -> Vec<u8> {
        self.data
    }

    /// One level of one layer, if there is such a level.
    pub fn level(&self, layer: u32, level: u32) -> Option<&[u8]> {
        if layer >= self.layers.count() || level >= self.mip_levels {
            return None;
        }
        let index = layer * self.mip_levels + level;
        self.levels().nth(index as usize).map(|level| level.data)
    }

    fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    fn layer_bytes(&self) -> usize {
        level_sizes(self.size(), self.mip_levels)
            .map(|size| self.encoding.level_bytes(size))
            .sum()
    }

    /// Every level of every layer, in stored order.
    fn levels(&self) -> impl Iterator<Item = Level<'_>> {
        self.data
            .chunks(self.layer_bytes())
            .flat_map(move |mut layer| {
                level_sizes(self.size(), self.mip_levels).map(move |size| {
                    let data;
                    (data, layer) = layer.split_at(self.encoding.level_bytes(size));
                    Level { size, data }
                })
            })
    }

    /// The largest level of every layer.
    fn top_levels(&self) -> impl Iterator<Item = Level<'_>> {
        self.levels().step_by(self.mip_levels as usize)
    }

    /// Turns every level upside down, without loss.
    pub(crate) fn flipped(mut self) -> Self {
        let splits_blocks = |(_, height): (u32, u32)| height > 4 && !height.is_multiple_of(4);
        if self.encoding != Encoding::Rgba8
            && level_sizes(self.size(), self.mip_levels).any(splits_blocks)
        {
            return self.into_rgba8().flipped();
        }
        let sizes = Vec::from_iter(self.levels().map(|level| level.size));
        let mut rest = &mut self.data[..];
        for (width, height) in sizes {
            let level;
            (level, rest) = rest.split_at_mut(self.encoding.level_bytes((width, height)));
            let mut rows = level.chunks_mut(self.encoding.level_bytes((width, 1)));
            while let (Some(upper), Some(lower)) = (rows.next(), rows.next_back()) {
                upper.swap_with_slice(lower);
            }
            blocks::flip_each(level, self.encoding, height.min(4));
        }
        self
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Picture")
            .field("size", &self.size())
            .field("layers", &self.layers)
            .field("mip_levels", &self.mip_levels)
            .field("encoding", &self.encoding)
            .finish_non_exhaustive()
    }
}

/// One level of one layer.
#[derive(Clone, Copy)]
struct Level<'a> {
    size: (u32, u32),
    data: &'a [u8],
}

/// Checks a size against the limits. Call it before allocating.
pub(crate) fn check_size((width, height): (u32, u32), layers: Layers) -> Result<(), Cause> {
    if width == 0 || height == 0 {
        return Err(Cause::Unexpected {
            expected: "a picture of at least one pixel",
            found: format!("{width} x {height}"),
        });
    }
    limits::TEXTURE_SIDE.check(width.max(height) as usize)?;
    let layers = FRAMES.check(layers.count() as usize)?;
    Budget::default().spend::<[u8; 4]>((width as usize * height as usize).saturating_mul(layers))
}

/// How many levels it takes to halve a side down to one pixel.
pub(crate) fn levels_along(side: u32) -> u32 {
    side.max(1).ilog2() + 1
}

/// The sizes of the first `count` levels.
pub(crate) fn level_sizes(size: (u32, u32), count: u32) -> impl Iterator<Item = (u32, u32)> {
    std::iter::successors(Some(size), |&size| Some(halved(size))).take(count as usize)
}

fn halved((width, height): (u32, u32)) -> (u32, u32) {
    ((width / 2).max(1), (height / 2).max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn into_data_hands_over_every_level_without_a_copy() {
        let texel = [10, 20, 30, 255];
        let picture = Picture::from_rgba8(2, 2, texel.repeat(4)).unwrap();
        let picture = picture.with_mip_levels();
        let address = picture.data().as_ptr();
        let data = picture.into_data();
        assert_eq!(data, texel.repeat(4 + 1));
        assert_eq!(data.as_ptr(), address);
    }
}
