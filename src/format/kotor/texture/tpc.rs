//! TPC files: a header, the levels of each layer with the bottom row first, then TXI text.

use bytemuck::{Pod, Zeroable};

use super::Txi;
use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
    picture::{Encoding, Layers, Picture, check_size, level_sizes, levels_along},
};

pub(super) const PIXELS_OFFSET: usize = 128;
/// No side that the header can hold has more levels.
const MOST_LEVELS: u32 = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    /// 0 if uncompressed, the size of all frames in a flipbook, and else that of the top level.
    data_size: u32,
    mean_alpha: f32,
    width: u16,
    height: u16,
    encoding: u8,
    mip_levels: u8,
    _unused: [u8; 2],
}

/// How the file stores a pixel.
#[derive(Clone, Copy)]
enum Storage {
    Blocks(Encoding),
    /// Grey, RGB or RGBA, by the number of channels.
    Channels(usize),
    /// BGRA, in Morton order where the sides allow it.
    Xbox,
}

/// Where the levels are.
#[derive(Clone, Copy)]
struct Arrangement {
    size: (u32, u32),
    layers: Layers,
    mip_levels: u32,
    /// From the start of one layer to the start of the next.
    stride: usize,
}

pub(super) fn mean_alpha(bytes: &[u8]) -> Option<f32> {
    let header: Header = Bytes(bytes).read(0, "the TPC header").ok()?;
    Some(header.mean_alpha)
}

/// Reads the picture and the text of the embedded TXI. A `separate` one can tell the frames of a flipbook.
pub(super) fn read<'a>(
    bytes: &'a [u8],
    separate: Option<&Txi>,
) -> Result<(Picture, &'a [u8]), FormatError> {
    let parts = Parts::of(bytes, separate)?;
    let picture = parts.arrangement.picture(parts.storage, parts.pixels)?;
    // The games hand the rows to the GPU as stored, so the faces of a cube are already right.
    let picture = match picture.layers() {
        Layers::Cube => picture,
        _ => picture.flipped(),
    };
    Ok((picture, parts.text))
}

/// The text at the end of a file. The pixels are not read.
pub(super) fn text(bytes: &[u8]) -> Result<&[u8], FormatError> {
    Ok(Parts::of(bytes, None)?.text)
}

/// Where a file has its pixels and its text.
struct Parts<'a> {
    storage: Storage,
    arrangement: Arrangement,
    pixels: &'a [u8],
    text: &'a [u8],
}

impl<'a> Parts<'a> {
    fn of(bytes: &'a [u8], separate: Option<&Txi>) -> Result<Self, FormatError> {
        let file = Bytes(bytes);
        file.slice(0, PIXELS_OFFSET, "the TPC header")?;
        let header: Header = file.read(0, "the TPC header")?;
        let storage = Storage::of(&header)?;
        let body = &bytes[PIXELS_OFFSET..];

        let (arrangement, text_start) = match flipbook(&header, storage, body, separate)? {
            Some(arrangement) => (arrangement, header.data_size as usize),
            None => {
                let arrangement = still(&header, storage, body)?;
                (arrangement, arrangement.length())
            }
        };
        let pixels = file.slice(PIXELS_OFFSET, arrangement.length(), "the pixels")?;
        Ok(Self {
            storage,
            arrangement,
            pixels,
            text: &body[text_start..],
        })
    }
}

/// The frames of a flipbook, which the header describes as one sheet although they lie apart.
fn flipbook(
    header: &Header,
    storage: Storage,
    body: &[u8],
    separate: Option<&Txi>,
) -> Result<Option<Arrangement>, FormatError> {
    let (width, height) = (u32::from(header.width), u32::from(header.height));
    let total = header.data_size as usize;
    let Some(text) = body.get(total..).filter(|text| total > 0 && is_text(text)) else {
        return Ok(None);
    };
    let Some(flipbook) = Txi::parse(text)
        .flipbook
        .or(separate.and_then(|txi| txi.flipbook))
    else {
        return Ok(None);
    };
    let size = (width / flipbook.columns, height / flipbook.rows);
    let layers = match flipbook.columns.saturating_mul(flipbook.rows) {
        1 => Layers::Single,
        count => Layers::Frames(count),
    };
    check_size(size, layers).map_err(|cause| fault_at(8, cause))?;
    if total == storage.level_bytes((width, height)) {
        return Ok(None);
    }
    let stride = total / layers.count() as usize;
    Ok((1..=levels_along(size.0.max(size.1)))
        .rfind(|&count| storage.chain_bytes(size, count) <= stride)
        .map(|mip_levels| Arrangement {
            size,
            layers,
            mip_levels,
            stride,
        }))
}

/// A plain picture or a cube, with as many of the header's levels as the file really holds.
fn still(header: &Header, storage: Storage, body: &[u8]) -> Result<Arrangement, FormatError> {
    let (width, height) = (u32::from(header.width), u32::from(header.height));
    let (size, layers) = match height == 6 * width {
        true => ((width, width), Layers::Cube),
        false => ((width, height), Layers::Single),
    };
    check_size(size, layers).map_err(|cause| fault_at(8, cause))?;
    let with_levels = |count: u32| Arrangement {
        size,
        layers,
        mip_levels: count.min(levels_along(size.0.max(size.1))),
        stride: storage.chain_bytes(size, count),
    };
    let fits = |count: &u32| with_levels(*count).length() <= body.len();
    let ends_in_text = |count: &u32| {
        body.get(with_levels(*count).length()..)
            .is_some_and(is_text)
    };

    let claimed = u32::from(header.mip_levels).clamp(1, MOST_LEVELS);
    // Some tools stop where the shorter side reaches 1, but count on to 1 x 1.
    let short = claimed.min(levels_along(size.0.min(size.1)));
    let count = Some(short)
        .filter(|count| size.0 != size.1 && ends_in_text(count))
        .or(Some(claimed).filter(fits))
        .or_else(|| (1..claimed).rfind(ends_in_text));
    Ok(with_levels(count.unwrap_or_else(|| match layers {
        Layers::Single => (1..claimed).rfind(fits).unwrap_or(1),
        // A cube that is cut short has lost a face.
        _ => claimed,
    })))
}

fn is_text(bytes: &[u8]) -> bool {
    let is_printable = |byte: &&u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    bytes.iter().skip_while(is_printable).all(|&byte| byte == 0)
}

impl Arrangement {
    fn length(self) -> usize {
        self.stride * self.layers.count() as usize
    }

    fn picture(self, storage: Storage, pixels: &[u8]) -> Result<Picture, FormatError> {
        let mut data = Vec::with_capacity(pixels.len());
        for mut layer in pixels.chunks(self.stride) {
            for size in level_sizes(self.size, self.mip_levels) {
                let level;
                (level, layer) = layer.split_at(storage.level_bytes(size));
                match storage {
                    Storage::Xbox => unswizzle(level.as_chunks().0, size, &mut data),
                    _ => data.extend_from_slice(level),
                }
            }
        }
        let (encoding, data) = match storage {
            Storage::Blocks(encoding) => (encoding, data),
            Storage::Channels(channels) => (Encoding::Rgba8, Picture::widen(data, channels)),
            Storage::Xbox => (Encoding::Rgba8, data),
        };
        Picture::new(self.size, self.layers, self.mip_levels, encoding, data)
    }
}

impl Storage {
    fn of(header: &Header) -> Result<Self, FormatError> {
        Ok(match (header.data_size, header.encoding) {
            (1.., 2) => Self::Blocks(Encoding::Bc1),
            (1.., 4) => Self::Blocks(Encoding::Bc3),
            (_, 1) => Self::Channels(1),
            (0, 2) => Self::Channels(3),
            (0, 4) => Self::Channels(4),
            (_, 12) => Self::Xbox,
            (_, other) => {
                let cause = Cause::Unexpected {
                    expected: "a TPC encoding of 1, 2, 4 or 12",
                    found: other.to_string(),
                };
                return Err(fault_at(12, cause));
            }
        })
    }

    fn level_bytes(self, size: (u32, u32)) -> usize {
        match self {
            Self::Blocks(encoding) => encoding.level_bytes(size),
            Self::Channels(channels) => size.0 as usize * size.1 as usize * channels,
            Self::Xbox => Encoding::Rgba8.level_bytes(size),
        }
    }

    fn chain_bytes(self, size: (u32, u32), count: u32) -> usize {
        level_sizes(size, count)
            .map(|size| self.level_bytes(size))
            .sum()
    }
}

/// Appends the rows of an Xbox level as RGBA.
fn unswizzle(pixels: &[[u8; 4]], (width, height): (u32, u32), rgba: &mut Vec<u8>) {
    let is_swizzled = width.is_power_of_two() && height.is_power_of_two();
    // The bits of x and y alternate until the shorter side has none left.
    let shared = width.min(height).ilog2();
    let spread = |value: u32, shift: u32| {
        (0..shared).fold(value >> shared << (2 * shared), |index, bit| {
            index | (value >> bit & 1) << (2 * bit + shift)
        })
    };
    let column = |x| if is_swizzled { spread(x, 0) } else { x };
    let columns: Vec<u32> = (0..width).map(column).collect();
    for y in 0..height {
        let row = if is_swizzled { spread(y, 1) } else { y * width };
        for column in &columns {
            let [blue, green, red, alpha] = pixels[(row + column) as usize];
            rgba.extend_from_slice(&[red, green, blue, alpha]);
        }
    }
}
