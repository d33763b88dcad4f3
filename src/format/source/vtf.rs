//! VTF textures of versions 7.0 to 7.5.

use super::packed::half;
use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
    kotor::texture::Txi,
    limits::Limit,
    picture::{Encoding, FRAMES, Layers, Picture, check_size, level_sizes, levels_along},
};

pub(crate) const MAGIC: &[u8] = b"VTF\0";
const RESOURCES: Limit = Limit::new("resources in a texture", 64);
const IMAGE_TAG: [u8; 3] = [0x30, 0, 0];

const NEAREST: u32 = 0x1;
const CLAMP_U: u32 = 0x4;
const CLAMP_V: u32 = 0x8;
const NORMALS: u32 = 0x80;
const NO_MIPS: u32 = 0x100;
const ONE_BIT_ALPHA: u32 = 0x1000;
const CUBE: u32 = 0x4000;

/// How pixels are stored.
#[derive(Clone, Copy)]
enum Storage {
    /// A GPU takes them as they are.
    Blocks(Encoding),
    /// So many bytes of a block, and what decodes one.
    OtherBlocks(usize, fn(&[u8], &mut [u8], usize)),
    Pixels(usize, fn(&[u8]) -> [u8; 4]),
}

impl Storage {
    fn of(format: i32, flags: u32) -> Option<Self> {
        /// The bits of a 16-bit pixel from `shift` on, as a byte.
        fn bits(pixel: &[u8], shift: u32, count: u32) -> u8 {
            let most = (1 << count) - 1;
            ((u32::from(u16::from_le_bytes([pixel[0], pixel[1]])) >> shift & most) * 255 / most)
                as u8
        }
        Some(match format {
            13 if flags & ONE_BIT_ALPHA == 0 => Self::Blocks(Encoding::Bc1),
            13 | 20 => Self::OtherBlocks(8, bcdec_rs::bc1),
            14 => Self::OtherBlocks(16, bcdec_rs::bc2),
            15 => Self::Blocks(Encoding::Bc3),
            0 | 23 | 26 => Self::Pixels(4, |p| [p[0], p[1], p[2], p[3]]),
            1 => Self::Pixels(4, |p| [p[3], p[2], p[1], p[0]]),
            2 | 9 => Self::Pixels(3, |p| [p[0], p[1], p[2], 255]),
            3 | 10 => Self::Pixels(3, |p| [p[2], p[1], p[0], 255]),
            4 => Self::Pixels(2, |p| [bits(p, 0, 5), bits(p, 5, 6), bits(p, 11, 5), 255]),
            5 => Self::Pixels(1, |p| [p[0], p[0], p[0], 255]),
            6 => Self::Pixels(2, |p| [p[0], p[0], p[0], p[1]]),
            8 => Self::Pixels(1, |p| [0, 0, 0, p[0]]),
            11 => Self::Pixels(4, |p| [p[1], p[2], p[3], p[0]]),
            12 => Self::Pixels(4, |p| [p[2], p[1], p[0], p[3]]),
            16 => Self::Pixels(4, |p| [p[2], p[1], p[0], 255]),
            17 => Self::Pixels(2, |p| [bits(p, 11, 5), bits(p, 5, 6), bits(p, 0, 5), 255]),
            18 => Self::Pixels(2, |p| [bits(p, 10, 5), bits(p, 5, 5), bits(p, 0, 5), 255]),
            19 => Self::Pixels(2, |p| [8, 4, 0, 12].map(|shift| bits(p, shift, 4))),
            21 => Self::Pixels(2, |p| {
                [bits(p, 10, 5), bits(p, 5, 5), bits(p, 0, 5), bits(p, 15, 1)]
            }),
            22 => Self::Pixels(2, |p| [p[0], p[1], 0, 255]),
            // These hold light and not display values. What is brighter than white is cut off.
            24 => Self::Pixels(8, |p| {
                std::array::from_fn(|channel| {
                    let value = half(u16::from_le_bytes([p[2 * channel], p[2 * channel + 1]]))
                        .clamp(0.0, 1.0);
                    (255.0
                        * if channel < 3 {
                            value.powf(1.0 / 2.2)
                        } else {
                            value
                        })
                    .round() as u8
                })
            }),
            _ => return None,
        })
    }

    fn bytes(self, (width, height): (u32, u32)) -> usize {
        match self {
            Self::Blocks(encoding) => encoding.level_bytes((width, height)),
            Self::OtherBlocks(size, _) => {
                size * width.div_ceil(4) as usize * height.div_ceil(4) as usize
            }
            Self::Pixels(size, _) => size * width as usize * height as usize,
        }
    }

    fn append(self, stored: &[u8], (width, height): (u32, u32), data: &mut Vec<u8>) {
        match self {
            Self::Blocks(_) => data.extend_from_slice(stored),
            Self::Pixels(size, decode) => data.extend(stored.chunks(size).flat_map(decode)),
            Self::OtherBlocks(size, decode) => {
                let (across, pitch) = (width.div_ceil(4) as usize, width.div_ceil(4) as usize * 16);
                let mut whole = vec![0; pitch * height.next_multiple_of(4) as usize];
                for (index, block) in stored.chunks(size).enumerate() {
                    decode(
                        block,
                        &mut whole[index / across * 4 * pitch + index % across * 16..],
                        pitch,
                    );
                }
                data.extend(
                    whole
                        .chunks(pitch)
                        .take(height as usize)
                        .flat_map(|row| &row[..4 * width as usize]),
                );
            }
        }
    }
}

/// The picture, and its flags as the directives that mean the same. Of a volume it has the first slice.
pub(crate) fn read(bytes: &[u8]) -> Result<(Picture, Txi), FormatError> {
    let file = Bytes(bytes);
    let unexpected =
        |at, expected, found: String| fault_at(at, Cause::Unexpected { expected, found });
    let [_, major, minor, header_bytes] = file.read::<[u32; 4]>(0, "the VTF header")?;
    if !bytes.starts_with(MAGIC) || major != 7 || minor > 5 {
        return Err(unexpected(
            0,
            "a VTF of version 7.0 to 7.5",
            bytes[..12].escape_ascii().to_string(),
        ));
    }
    let (size, flags) = (
        file.read::<[u16; 2]>(16, "the size")?.map(u32::from).into(),
        file.read::<u32>(20, "the flags")?,
    );
    let [frames, first_frame] = file.read::<[u16; 2]>(24, "the frames")?;
    let format = file.read::<i32>(52, "the format")?;
    let storage = Storage::of(format, flags)
        .ok_or_else(|| unexpected(52, "a known format of pixels", format.to_string()))?;
    let (stored_levels, frames) = (
        u32::from(file.read::<u8>(56, "the mip levels")?).clamp(1, 16),
        usize::from(frames.max(1)),
    );
    let depth = if minor >= 2 {
        usize::from(file.read::<u16>(63, "the depth")?.max(1))
    } else {
        1
    };
    let layers = match frames {
        _ if flags & CUBE != 0 => Layers::Cube,
        1 => Layers::Single,
        _ => Layers::Frames(FRAMES.check(frames).map_err(|cause| fault_at(24, cause))? as u32),
    };
    check_size(size, layers).map_err(|cause| fault_at(16, cause))?;

    let start = if minor >= 3 {
        let count = RESOURCES
            .check(file.read::<u32>(68, "the resources")? as usize)
            .map_err(|cause| fault_at(68, cause))?;
        let image = file
            .records::<[u32; 2]>(80, count, "the resources")?
            .find(|it| it[0].to_le_bytes()[..3] == IMAGE_TAG);
        image.ok_or_else(|| unexpected(80, "a resource with the picture", "none".into()))?[1]
            as usize
    } else {
        let thumbnail = file
            .read::<[u8; 2]>(61, "the thumbnail")?
            .map(u32::from)
            .into();
        (header_bytes as usize).saturating_add(if file.read::<i32>(57, "the thumbnail")? == -1 {
            0
        } else {
            Encoding::Bc1.level_bytes(thumbnail)
        })
    };
    let sizes = Vec::from_iter(level_sizes(size, stored_levels));
    let face_bytes = |level: usize| {
        storage
            .bytes(sizes[level])
            .saturating_mul((depth >> level).max(1))
    };
    let from_level = |level: usize, faces: usize| {
        (level..sizes.len()).fold(start, |sum, it| {
            sum.saturating_add(face_bytes(it).saturating_mul(faces * frames))
        })
    };
    // Old cube maps have a seventh face.
    let has_seventh = minor < 5 && first_frame != u16::MAX && from_level(0, 7) <= bytes.len();
    let faces = if layers == Layers::Cube {
        6 + usize::from(has_seventh)
    } else {
        1
    };
    let (levels, mut data) = (
        stored_levels.min(levels_along(size.0.max(size.1))),
        Vec::new(),
    );
    for layer in 0..layers.count() as usize {
        for (level, &size) in sizes.iter().enumerate().take(levels as usize) {
            let at = from_level(level + 1, faces)
                .saturating_add(layer.saturating_mul(face_bytes(level)));
            storage.append(
                file.slice(at, storage.bytes(size), "the pixels")?,
                size,
                &mut data,
            );
        }
    }
    let encoding = if let Storage::Blocks(encoding) = storage {
        encoding
    } else {
        Encoding::Rgba8
    };
    let directives = Txi {
        filter: flags & NEAREST == 0,
        clamp_u: flags & CLAMP_U != 0,
        clamp_v: flags & CLAMP_V != 0,
        is_bump_map: flags & NORMALS != 0,
        mipmap: flags & NO_MIPS == 0,
        is_cube: layers == Layers::Cube,
        ..Txi::default()
    };
    Ok((
        Picture::new(size, layers, levels, encoding, data)?,
        directives,
    ))
}
