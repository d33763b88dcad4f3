//! Paletted textures.

use std::collections::VecDeque;

use glam::Vec2;

bitflags::bitflags! {
    /// How a texture is drawn.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct TextureFlags: u32 {
        /// Evenly lit, whatever the normal.
        const FLAT_SHADE = 0x1;
        /// A sphere map, looked up by the normal.
        const CHROME = 0x2;
        /// Unlit.
        const FULL_BRIGHT = 0x4;
        /// Drawn without mipmaps.
        const NO_MIPMAPS = 0x8;
        /// Added to what is behind it.
        const ADDITIVE = 0x20;
        /// The last palette entry is a hole.
        const MASKED = 0x40;
        /// Seen from both sides (Xash3D).
        const TWO_SIDED = 0x1000;
        /// Corners hold UVs as half floats instead of texels (Xash3D).
        const HALF_FLOAT_UVS = 1 << 31;
    }
}

/// A picture of up to 256 colours.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texture {
    /// The picture's file name when the model was compiled.
    pub name: String,
    /// How it is drawn.
    pub flags: TextureFlags,
    /// In texels, at least 1.
    pub width: u32,
    /// In texels, at least 1.
    pub height: u32,
    /// Indices into the palette, top row first.
    pub texels: Vec<u8>,
    /// Red, green and blue, in sRGB.
    pub palette: Box<[[u8; 3]; 256]>,
}

const HOLE: u8 = 255;

impl Texture {
    /// The UV of a [corner's texel](super::Corner::texel). V is 0 at the top.
    pub fn uv(&self, texel: [i16; 2]) -> Vec2 {
        if self.flags.contains(TextureFlags::HALF_FLOAT_UVS) {
            return texel.map(half_float).into();
        }
        Vec2::from(texel.map(f32::from)) / Vec2::new(self.width as f32, self.height as f32)
    }

    /// Four bytes a texel, top row first.
    ///
    /// A hole takes the colour of the nearest solid texel, so that filtering leaves no fringe.
    pub fn to_rgba(&self) -> Vec<u8> {
        let mut colours = self.palette.map(|[r, g, b]| [r, g, b, u8::MAX]);
        let is_masked = self.flags.contains(TextureFlags::MASKED);
        if is_masked {
            colours[usize::from(HOLE)] = [0; 4];
        }
        let colour = |&texel: &u8| colours[usize::from(texel)];
        let mut rgba: Vec<[u8; 4]> = self.texels.iter().map(colour).collect();
        if is_masked {
            self.colour_holes(&mut rgba);
        }
        rgba.into_flattened()
    }

    /// Floods outwards from the solid texels.
    fn colour_holes(&self, rgba: &mut [[u8; 4]]) {
        let width = self.width.max(1) as usize;
        let mut is_coloured: Vec<bool> = self.texels.iter().map(|&texel| texel != HOLE).collect();
        let mut front: VecDeque<u32> = (0..rgba.len() as u32)
            .filter(|&at| is_coloured[at as usize])
            .collect();
        while let Some(at) = front.pop_front() {
            let at = at as usize;
            let [r, g, b, _] = rgba[at];
            let neighbours = [
                (!at.is_multiple_of(width)).then(|| at - 1),
                (!(at + 1).is_multiple_of(width)).then_some(at + 1),
                at.checked_sub(width),
                Some(at + width),
            ];
            for next in neighbours.into_iter().flatten() {
                if is_coloured.get(next) == Some(&false) {
                    is_coloured[next] = true;
                    rgba[next] = [r, g, b, 0];
                    front.push_back(next as u32);
                }
            }
        }
    }
}

/// Infinity and NaN come out as large finite numbers.
fn half_float(bits: i16) -> f32 {
    /// 2 to the difference of the two exponent biases.
    const REBIAS: f32 = (1_u128 << 112) as f32;
    let magnitude = f32::from_bits(u32::from(bits.cast_unsigned() & 0x7fff) << 13) * REBIAS;
    magnitude.copysign(f32::from(bits))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texture(flags: TextureFlags) -> Texture {
        let mut palette = Box::new([[0, 0, 255]; 256]);
        palette[..2].copy_from_slice(&[[10, 20, 30], [40, 50, 60]]);
        Texture {
            name: String::new(),
            flags,
            width: 4,
            height: 1,
            texels: vec![0, HOLE, HOLE, 1],
            palette,
        }
    }

    #[test]
    fn holes_take_the_nearest_solid_colour() {
        assert_eq!(
            texture(TextureFlags::MASKED).to_rgba(),
            [
                10, 20, 30, 255, 10, 20, 30, 0, 40, 50, 60, 0, 40, 50, 60, 255
            ]
        );
    }

    #[test]
    fn the_last_colour_is_ordinary_without_the_mask() {
        let rgba = texture(TextureFlags::empty()).to_rgba();
        assert_eq!(rgba[4..8], [0, 0, 255, 255]);
    }

    #[test]
    fn uvs_are_texels_or_half_floats() {
        let uv = |flags, texel| texture(flags).uv(texel).to_array();
        assert_eq!(uv(TextureFlags::empty(), [1, 1]), [0.25, 1.0]);
        let halves = [0x3400, 0xc000_u16.cast_signed()];
        assert_eq!(uv(TextureFlags::HALF_FLOAT_UVS, halves), [0.25, -2.0]);
    }
}
