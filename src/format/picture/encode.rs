//! Writing PNG and TGA files, and compressing blocks.

use std::borrow::Cow;

use image::{
    ExtendedColorType, ImageEncoder,
    codecs::png::{CompressionType, FilterType, PngEncoder},
};

use super::{Encoding, Picture};

impl Picture {
    /// The first layer as a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        encode_png(self.size(), &self.first_pixels())
    }

    /// The first layer as a TGA file of the kind that KotOR reads: not compressed, the bottom row
    /// first, and with alpha only if a pixel has any.
    pub fn to_tga(&self) -> Vec<u8> {
        let pixels = self.first_pixels();
        let has_alpha = pixels.as_chunks::<4>().0.iter().any(|it| it[3] != u8::MAX);
        let mut file = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        file.extend(
            [self.width, self.height]
                .map(|it| (it as u16).to_le_bytes())
                .as_flattened(),
        );
        file.extend(if has_alpha { [32, 8] } else { [24, 0] });
        for row in pixels.rchunks(self.width as usize * 4) {
            for &[red, green, blue, alpha] in row.as_chunks().0 {
                file.extend_from_slice(&[blue, green, red, alpha][..3 + usize::from(has_alpha)]);
            }
        }
        file
    }

    fn first_pixels(&self) -> Cow<'_, [u8]> {
        let length = Encoding::Rgba8.level_bytes(self.size());
        if self.encoding == Encoding::Rgba8 {
            return self.data[..length].into();
        }
        let mut pixels = self.clone().without_mip_levels().into_rgba8().data;
        pixels.truncate(length);
        pixels.into()
    }

    /// Compresses every level: as DXT1 if it is opaque, and else as DXT5. Its sides must be
    /// multiples of four.
    pub(crate) fn into_blocks(self) -> Self {
        if self.encoding != Encoding::Rgba8 {
            return self;
        }
        let (encoding, format) = match self
            .data
            .as_chunks::<4>()
            .0
            .iter()
            .all(|it| it[3] == u8::MAX)
        {
            true => (Encoding::Bc1, texpresso::Format::Bc1),
            false => (Encoding::Bc3, texpresso::Format::Bc3),
        };
        let params = texpresso::Params::default();
        let mut data = Vec::new();
        for level in self.levels() {
            let (start, (width, height)) = (data.len(), level.size);
            data.resize(start + encoding.level_bytes(level.size), 0);
            format.compress(
                level.data,
                width as usize,
                height as usize,
                params,
                &mut data[start..],
            );
        }
        Self {
            encoding,
            data,
            ..self
        }
    }
}

/// Takes rows of red, green, blue and alpha.
pub(crate) fn encode_png((width, height): (u32, u32), pixels: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    PngEncoder::new_with_quality(&mut file, CompressionType::Fast, FilterType::Sub)
        .write_image(pixels, width, height, ExtendedColorType::Rgba8)
        .expect("the pixels are as many as the size says");
    file
}
