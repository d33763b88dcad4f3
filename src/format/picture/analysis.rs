//! What a picture's pixels say about how to draw it.

use super::{Encoding, Picture, blocks::decode_block};

/// Alpha this near to 0 or 255 counts as that, since block compression blurs both.
const ALPHA_TOLERANCE: usize = 7;
/// A cut-out has at least this many solid pixels to each that is partly transparent.
const SOLID_PER_PARTIAL: usize = 9;
/// Block compression gives green one bit more than red and blue, which tints greys.
const GREY_TOLERANCE: u8 = 12;

/// What a picture's alpha would need if it were opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Alpha {
    /// Every pixel is solid.
    Opaque,
    /// Pixels are solid or clear, but for thin edges.
    CutOut,
    /// Much of what shows is partly transparent.
    Blended,
}

impl Picture {
    /// How many pixels have each alpha, in the largest level of every layer.
    fn alpha_counts(&self) -> [usize; 256] {
        let mut counts = [0; 256];
        for level in self.top_levels() {
            match self.encoding {
                Encoding::Bc1 => counts[255] += level.data.len() * 2,
                Encoding::Bc3 => count_block_alpha(level.data, &mut counts),
                Encoding::Rgba8 => count_every(level.data, 3, 4, &mut counts),
            }
        }
        counts
    }

    /// The mean alpha of the largest level of every layer, from 0 to 1.
    pub fn mean_alpha(&self) -> f32 {
        let counts = self.alpha_counts().map(|count| count as f64);
        let sum: f64 = (0..=u8::MAX)
            .zip(counts)
            .map(|(alpha, count)| f64::from(alpha) * count)
            .sum();
        (sum / 255.0 / counts.iter().sum::<f64>().max(1.0)) as f32
    }

    /// Classifies the alpha of the largest level of every layer.
    pub fn alpha(&self) -> Alpha {
        let counts = self.alpha_counts();
        let (clear, rest) = counts.split_at(ALPHA_TOLERANCE + 1);
        let (partial, solid) = rest.split_at(rest.len() - ALPHA_TOLERANCE - 1);
        let [clear, partial, solid] =
            [clear, partial, solid].map(|band| band.iter().sum::<usize>());
        if clear + partial == 0 {
            Alpha::Opaque
        } else if solid > 0 && partial <= clear && partial <= solid / SOLID_PER_PARTIAL {
            Alpha::CutOut
        } else {
            Alpha::Blended
        }
    }

    /// Whether no pixel has colour, which tells a height map from a normal map.
    pub fn is_grey(&self) -> bool {
        self.top_levels().all(|level| match self.encoding {
            Encoding::Rgba8 => all_grey(level.data),
            encoding => level
                .data
                .chunks(encoding.level_bytes((4, 4)))
                .all(|block| {
                    let mut pixels = [0; 64];
                    decode_block(block, encoding, &mut pixels, 16);
                    all_grey(&pixels)
                }),
        })
    }
}

fn count_every(bytes: &[u8], mut at: usize, step: usize, counts: &mut [usize; 256]) {
    while at < bytes.len() {
        counts[bytes[at] as usize] += 1;
        at += step;
    }
}

fn count_block_alpha(blocks: &[u8], counts: &mut [usize; 256]) {
    let mut alpha = [0; 16];
    for block in blocks.as_chunks::<16>().0 {
        // The alpha half of a DXT5 block is a BC4 block.
        bcdec_rs::bc4(block, &mut alpha, 4, false);
        count_every(&alpha, 0, 1, counts);
    }
}

fn all_grey(pixels: &[u8]) -> bool {
    pixels.as_chunks().0.iter().all(|&[red, green, blue, _]| {
        red.abs_diff(green) <= GREY_TOLERANCE && blue.abs_diff(green) <= GREY_TOLERANCE
    })
}
