//! Block-compressed pixels: 4 x 4 to a block, with each block's rows of indices in order.

use super::{Encoding, Level, Picture};

impl Picture {
    /// Decodes every level. A picture that is already [`Encoding::Rgba8`] is unchanged.
    #[must_use]
    pub fn into_rgba8(self) -> Self {
        if self.encoding == Encoding::Rgba8 {
            return self;
        }
        let bytes = |level: Level| Encoding::Rgba8.level_bytes(level.size);
        let mut data = vec![0; self.levels().map(bytes).sum()];
        let mut start = 0;
        for level in self.levels() {
            decode(level, self.encoding, &mut data[start..][..bytes(level)]);
            start += bytes(level);
        }
        Self {
            encoding: Encoding::Rgba8,
            data,
            ..self
        }
    }

    /// GPUs take only whole blocks, and read as transparent what the games draw black.
    pub(super) fn suits_a_gpu(&self) -> bool {
        let whole_blocks = self.width.is_multiple_of(4) && self.height.is_multiple_of(4);
        match self.encoding {
            Encoding::Rgba8 => true,
            Encoding::Bc1 => whole_blocks && !self.levels().any(has_holes),
            Encoding::Bc3 => whole_blocks,
        }
    }
}

/// Whether a DXT1 level uses the transparent index. Tools put it in the unused part of a block.
fn has_holes(level: Level) -> bool {
    let used_in_row = 0x55 >> (8 - 2 * level.size.0.min(4));
    let used = used_in_row * (0x0101_0101 >> (32 - 8 * level.size.1.min(4)));
    level
        .data
        .as_chunks()
        .0
        .iter()
        .any(|block| holes(block) & used != 0)
}

/// Two bits for each pixel of a DXT1 block, of which the lower is set if it is transparent.
fn holes(block: &[u8; 8]) -> u32 {
    let bits = u64::from_le_bytes(*block);
    let (has_three_colors, indices) = (bits as u16 <= (bits >> 16) as u16, (bits >> 32) as u32);
    if has_three_colors {
        indices & (indices >> 1) & 0x5555_5555
    } else {
        0
    }
}

fn decode(level: Level, encoding: Encoding, pixels: &mut [u8]) {
    let (width, height) = (level.size.0 as usize, level.size.1 as usize);
    let (pitch, across) = (width * 4, width.div_ceil(4));
    let blocks = level.data.chunks_exact(encoding.level_bytes((4, 4)));
    for (index, block) in blocks.enumerate() {
        let (x, y) = (index % across * 4, index / across * 4);
        let corner = &mut pixels[y * pitch + x * 4..];
        if x + 4 <= width && y + 4 <= height {
            decode_block(block, encoding, corner, pitch);
            continue;
        }
        let mut whole = [0; 64];
        decode_block(block, encoding, &mut whole, 16);
        let length = (width - x).min(4) * 4;
        for (from, to) in whole.chunks(16).zip(corner.chunks_mut(pitch)) {
            to[..length].copy_from_slice(&from[..length]);
        }
    }
}

/// Writes four rows of four pixels, `pitch` bytes apart.
pub(super) fn decode_block(block: &[u8], encoding: Encoding, pixels: &mut [u8], pitch: usize) {
    if encoding == Encoding::Bc3 {
        return bcdec_rs::bc3(block, pixels, pitch);
    }
    bcdec_rs::bc1(block, pixels, pitch);
    if block.first_chunk().is_some_and(|block| holes(block) != 0) {
        for pixel in 0..16 {
            pixels[pixel / 4 * pitch + pixel % 4 * 4 + 3] = u8::MAX;
        }
    }
}

/// Reverses the first `rows` rows within every block.
pub(super) fn flip_each(blocks: &mut [u8], encoding: Encoding, rows: u32) {
    if encoding == Encoding::Rgba8 {
        return;
    }
    let mut is_alpha = false;
    for half in blocks.as_chunks_mut::<8>().0 {
        is_alpha = encoding == Encoding::Bc3 && !is_alpha;
        let row_bits = if is_alpha { 12 } else { 8 };
        let (first_row, mask) = (64 - 4 * row_bits, (1 << row_bits) - 1);
        let bits = u64::from_le_bytes(*half);
        let mut flipped = bits & ((1 << first_row) - 1);
        let mut row = 0;
        while row < 4 {
            let from = if row < rows { rows - 1 - row } else { row };
            flipped |=
                (bits >> (first_row + from * row_bits) & mask) << (first_row + row * row_bits);
            row += 1;
        }
        *half = flipped.to_le_bytes();
    }
}
