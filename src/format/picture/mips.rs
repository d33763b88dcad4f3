//! Making and dropping mip levels.

use super::{Encoding, Picture, halved, level_sizes, levels_along};

impl Picture {
    /// Gives a picture that has one level every level down to 1 x 1, which decodes it.
    /// A picture that came with levels of its own is unchanged.
    ///
    /// Channels are averaged as stored and apart from each other, because alpha may be a mask.
    #[must_use]
    pub fn with_mip_levels(self) -> Self {
        if self.mip_levels > 1 {
            return self;
        }
        let picture = self.into_rgba8();
        let mip_levels = levels_along(picture.width.max(picture.height));
        let mut data = Vec::with_capacity(picture.data.len() / 3 * 4 + 64);
        for top in picture.levels() {
            data.extend_from_slice(top.data);
            for size in level_sizes(top.size, mip_levels - 1) {
                let start = data.len() - Encoding::Rgba8.level_bytes(size);
                let smaller = halve(data[start..].as_chunks().0, size);
                data.extend_from_slice(smaller.as_flattened());
            }
        }
        Self {
            mip_levels,
            data,
            ..picture
        }
    }

    /// Keeps only the largest level of every layer.
    #[must_use]
    pub fn without_mip_levels(self) -> Self {
        if self.mip_levels == 1 {
            return self;
        }
        let tops: Vec<&[u8]> = self.top_levels().map(|level| level.data).collect();
        Self {
            mip_levels: 1,
            data: tops.concat(),
            ..self
        }
    }
}

/// Averages each 2 x 2 pixels. Plain loops and two channels to a sum keep unoptimised builds quick.
fn halve(pixels: &[[u8; 4]], size: (u32, u32)) -> Vec<[u8; 4]> {
    const EVEN: u32 = 0x00ff_00ff;
    const HALF: u32 = 0x0002_0002;
    let width = size.0 as usize;
    let right = usize::from(size.0 > 1);
    let below = if size.1 > 1 { width } else { 0 };
    let (new_width, new_height) = (halved(size).0 as usize, halved(size).1 as usize);
    let mut smaller = vec![[0; 4]; new_width * new_height];
    for (y, row) in smaller.chunks_exact_mut(new_width).enumerate() {
        let mut x = 0;
        while x < new_width {
            let at = 2 * (y * width + x);
            let a = u32::from_ne_bytes(pixels[at]);
            let b = u32::from_ne_bytes(pixels[at + right]);
            let c = u32::from_ne_bytes(pixels[at + below]);
            let d = u32::from_ne_bytes(pixels[at + below + right]);
            let even = (a & EVEN) + (b & EVEN) + (c & EVEN) + (d & EVEN) + HALF;
            let odd = (a >> 8 & EVEN) + (b >> 8 & EVEN) + (c >> 8 & EVEN) + (d >> 8 & EVEN) + HALF;
            row[x] = (even >> 2 & EVEN | (odd >> 2 & EVEN) << 8).to_ne_bytes();
            x += 1;
        }
    }
    smaller
}
