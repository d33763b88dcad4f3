//! TGA, JPEG, PNG and BMP files.

use std::io::{Cursor, Read};

use image::{
    ImageDecoder, ImageError,
    codecs::{bmp::BmpDecoder, jpeg::JpegDecoder, png::PngDecoder, tga::TgaDecoder},
};

use super::{Layers, Picture, check_size};
use crate::format::{Cause, FormatError, bytes::Bytes};

const JPEG_MAGIC: &[u8] = &[0xff, 0xd8, 0xff];
const PNG_MAGIC: &[u8] = b"\x89PNG";
const BMP_MAGIC: &[u8] = b"BM";
const TGA_HEADER_BYTES: usize = 18;
const TGA_ALPHA_BITS: u8 = 0x0f;
const TGA_TOP_ROW_FIRST: u8 = 0x20;
/// A run of 128 grey pixels takes two bytes.
const TGA_PIXELS_PER_BYTE: usize = 64;
/// A block of 64 pixels takes at least one bit.
const JPEG_PIXELS_PER_BYTE: usize = 512;
/// Deflate packs 1,032 bytes into one, and a byte holds up to 8 pixels.
const PNG_PIXELS_PER_BYTE: usize = 8 * 1032;
/// A run of 255 pixels takes two bytes.
const BMP_PIXELS_PER_BYTE: usize = 128;

impl Picture {
    /// Reads a TGA file. The fourth byte of a pixel is alpha, whatever the header declares.
    pub fn from_tga(bytes: &[u8]) -> Result<Self, FormatError> {
        let mut header: [u8; TGA_HEADER_BYTES] = Bytes(bytes).read(0, "the TGA header")?;
        let [_, _, kind, .., depth, descriptor] = header;
        // Tools declare alpha that is not there, and omit alpha that is.
        let is_grey_with_alpha = matches!(kind, 3 | 11) && depth == 16;
        let alpha_bits = if is_grey_with_alpha { 8 } else { 0 };
        // The decoder would turn the picture over byte by byte, which is slow when unoptimised.
        header[17] = descriptor & !TGA_ALPHA_BITS | alpha_bits | TGA_TOP_ROW_FIRST;

        let decoder = TgaDecoder::new(header.chain(&bytes[TGA_HEADER_BYTES..]));
        let picture = decode(decoder, bytes.len(), TGA_PIXELS_PER_BYTE, "a TGA picture")?;
        Ok(match descriptor & TGA_TOP_ROW_FIRST {
            0 => picture.flipped(),
            _ => picture,
        })
    }

    /// Reads a JPEG file.
    pub fn from_jpeg(bytes: &[u8]) -> Result<Self, FormatError> {
        let decoder = JpegDecoder::new(Cursor::new(bytes));
        decode(decoder, bytes.len(), JPEG_PIXELS_PER_BYTE, "a JPEG picture")
    }

    /// Reads a PNG file. Channels of 16 bits are cut to 8.
    pub fn from_png(bytes: &[u8]) -> Result<Self, FormatError> {
        let decoder = PngDecoder::with_limits(Cursor::new(bytes), image::Limits::default());
        decode(decoder, bytes.len(), PNG_PIXELS_PER_BYTE, "a PNG picture")
    }

    /// Reads a BMP file.
    pub fn from_bmp(bytes: &[u8]) -> Result<Self, FormatError> {
        let decoder = BmpDecoder::new(Cursor::new(bytes));
        decode(decoder, bytes.len(), BMP_PIXELS_PER_BYTE, "a BMP picture")
    }

    /// Reads a JPEG, PNG, PCX or BMP, which can be told by their content, or else a TGA.
    pub(crate) fn from_any(bytes: &[u8]) -> Result<Self, FormatError> {
        if bytes.starts_with(JPEG_MAGIC) {
            Self::from_jpeg(bytes)
        } else if bytes.starts_with(PNG_MAGIC) {
            Self::from_png(bytes)
        } else if Self::is_pcx(bytes) {
            Self::from_pcx(bytes)
        } else if bytes.starts_with(BMP_MAGIC) {
            Self::from_bmp(bytes)
        } else {
            Self::from_tga(bytes)
        }
    }

    /// Widens pixels of grey, grey and alpha, or red, green and blue to [`Encoding::Rgba8`](super::Encoding).
    pub(crate) fn widen(pixels: Vec<u8>, channels: usize) -> Vec<u8> {
        if channels == 4 {
            return pixels;
        }
        let (green, blue) = if channels == 3 { (1, 2) } else { (0, 0) };
        let mut wide = vec![u8::MAX; pixels.len() / channels * 4];
        let (from, to) = (pixels.as_slice(), wide.as_chunks_mut::<4>().0);
        let mut index = 0;
        while index < to.len() {
            let at = index * channels;
            let alpha = if channels == 2 { from[at + 1] } else { u8::MAX };
            to[index] = [from[at], from[at + green], from[at + blue], alpha];
            index += 1;
        }
        wide
    }
}

fn decode(
    decoder: Result<impl ImageDecoder, ImageError>,
    file_length: usize,
    most_pixels_per_byte: usize,
    expected: &'static str,
) -> Result<Picture, FormatError> {
    let unreadable = |error: ImageError| Cause::Unexpected {
        expected,
        found: match error {
            ImageError::IoError(_) => format!("the end of the file after {file_length} bytes"),
            error => error.to_string(),
        },
    };
    let decoder = decoder.map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    check_size((width, height), Layers::Single)?;
    let needed = width as usize * height as usize / most_pixels_per_byte;
    if needed > file_length {
        return Err(Cause::Truncated {
            what: "the pixels, at their most compressed",
            needed,
            file_length,
        }
        .into());
    }
    let channels = decoder.color_type().channel_count().into();
    let is_deep = usize::from(decoder.color_type().bytes_per_pixel()) == 2 * channels;
    let mut pixels = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut pixels).map_err(unreadable)?;
    if is_deep {
        pixels = pixels
            .as_chunks()
            .0
            .iter()
            .map(|&it| (u16::from_ne_bytes(it) >> 8) as u8)
            .collect();
    }
    Picture::from_rgba8(width, height, Picture::widen(pixels, channels))
}
