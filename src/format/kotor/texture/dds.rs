//! BioWare's DDS files: a header of its own, then DXT levels with the bottom row first.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};

use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
    limits,
    picture::{Encoding, Layers, Picture, check_size, level_sizes, levels_along},
};

const MICROSOFT_MAGIC: &[u8] = b"DDS ";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    width: u32,
    height: u32,
    channels: u32,
    _top_level_bytes: u32,
    mean_alpha: f32,
}

pub(super) fn mean_alpha(bytes: &[u8]) -> Option<f32> {
    let header: Header = Bytes(bytes).read(0, "the DDS header").ok()?;
    Some(header.mean_alpha)
}

pub(super) fn read(bytes: &[u8]) -> Result<Picture, FormatError> {
    limits::FILE_BYTES.check(bytes.len())?;
    if bytes.starts_with(MICROSOFT_MAGIC) {
        let cause = Cause::Unexpected {
            expected: "BioWare's kind of DDS (or save the picture as a TGA or a TPC)",
            found: "a Microsoft DDS".into(),
        };
        return Err(fault_at(0, cause));
    }
    let file = Bytes(bytes);
    let header: Header = file.read(0, "the DDS header")?;
    let encoding = header.encoding()?;
    let size = (header.width, header.height);
    check_size(size, Layers::Single).map_err(|cause| fault_at(0, cause))?;

    // The header has no count of levels: there are as many as fit in the file.
    let start = size_of::<Header>();
    let (mut mip_levels, mut length) = (1, encoding.level_bytes(size));
    for smaller in level_sizes(size, levels_along(size.0.max(size.1))).skip(1) {
        let longer = length + encoding.level_bytes(smaller);
        if start + longer > bytes.len() {
            break;
        }
        (mip_levels, length) = (mip_levels + 1, longer);
    }
    let pixels = file.slice(start, length, "the pixels")?.to_vec();
    Picture::new(size, Layers::Single, mip_levels, encoding, pixels).map(Picture::flipped)
}

impl Header {
    fn encoding(&self) -> Result<Encoding, FormatError> {
        match self.channels {
            3 => Ok(Encoding::Bc1),
            4 => Ok(Encoding::Bc3),
            other => {
                let cause = Cause::Unexpected {
                    expected: "a DDS of 3 channels (DXT1) or 4 (DXT5)",
                    found: other.to_string(),
                };
                Err(fault_at(offset_of!(Self, channels), cause))
            }
        }
    }
}
