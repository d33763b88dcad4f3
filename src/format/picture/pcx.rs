//! PCX, in which Quake 2 keeps its skins.

use super::{Layers, Picture, check_size};
use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
};

const HEADER_BYTES: usize = 128;
const PALETTE_BYTES: usize = 768;
/// A byte with these bits set counts the copies of the next.
const RUN: u8 = 0xC0;

impl Picture {
    /// Whether these bytes open as a PCX file does, and as no TGA can.
    pub(super) fn is_pcx(bytes: &[u8]) -> bool {
        matches!(bytes, [10, 2..=5, 1, ..])
    }

    /// Reads a PCX file of 256 colours, or of three planes of 8 bits.
    pub fn from_pcx(bytes: &[u8]) -> Result<Self, FormatError> {
        let file = Bytes(bytes);
        let header = file.slice(0, HEADER_BYTES, "the PCX header")?;
        let [left, top, right, bottom] = file.read::<[u16; 4]>(4, "the size")?.map(usize::from);
        let (width, height) = (
            (right + 1).saturating_sub(left),
            (bottom + 1).saturating_sub(top),
        );
        let (planes, row_bytes) = (
            usize::from(header[65]),
            usize::from(file.read::<u16>(66, "the size")?),
        );
        if !Self::is_pcx(bytes) || header[3] != 8 || !matches!(planes, 1 | 3) || row_bytes < width {
            let expected = "a compressed PCX picture with one or three planes of 8 bits";
            let found = format!(
                "{planes} planes of {} bits, in rows of {row_bytes} bytes",
                header[3]
            );
            return Err(fault_at(0, Cause::Unexpected { expected, found }));
        }
        check_size((width as u32, height as u32), Layers::Single)
            .map_err(|cause| fault_at(4, cause))?;
        let palette_bytes = if planes == 1 { PALETTE_BYTES } else { 0 };
        let end = bytes.len().saturating_sub(palette_bytes).max(HEADER_BYTES);
        let palette = file
            .slice(end, palette_bytes, "the palette")?
            .as_chunks::<3>()
            .0;

        let (mut packed, mut row, mut pixels) = (&bytes[HEADER_BYTES..end], Vec::new(), Vec::new());
        for _ in 0..height {
            // A run may go on into the next row.
            while row.len() < planes * row_bytes {
                let (count, value);
                (count, value, packed) = match packed {
                    [run @ (RUN..), value, rest @ ..] => (run & !RUN, *value, rest),
                    [value, rest @ ..] => (1, *value, rest),
                    [] => {
                        let (needed, file_length) = (planes * row_bytes, bytes.len());
                        return Err(fault_at(
                            end,
                            Cause::Truncated {
                                what: "a row of pixels",
                                needed,
                                file_length,
                            },
                        ));
                    }
                };
                row.resize(row.len() + usize::from(count), value);
            }
            for column in 0..width {
                let [red, green, blue] = match planes {
                    1 => palette[usize::from(row[column])],
                    _ => [0, 1, 2].map(|plane| row[plane * row_bytes + column]),
                };
                pixels.extend([red, green, blue, u8::MAX]);
            }
            row.drain(..planes * row_bytes);
        }
        Self::from_rgba8(width as u32, height as u32, pixels)
    }
}
