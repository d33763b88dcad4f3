//! KotOR's textures: a TPC, or a TGA, with the TXI text that says how to draw it. See [`Texture`].

mod tpc;
mod txi;

pub use txi::{Blending, Flipbook, Txi};

use crate::format::{FormatError, picture::Picture};

/// A picture with its directives.
///
/// Cube maps and flipbooks come out as [layers](Picture::layers), however the file stores them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// The pixels, top row first.
    pub picture: Picture,
    /// The directives, which are the defaults if there is no TXI.
    pub txi: Txi,
}

impl Texture {
    /// Reads a TPC file. A `separate` TXI replaces the one at the end of the file.
    pub fn from_tpc(bytes: &[u8], separate: Option<Txi>) -> Result<Self, FormatError> {
        let (picture, embedded) = tpc::read(bytes, separate.as_ref())?;
        Ok(Self::new(picture, separate.unwrap_or(embedded)))
    }

    /// Reads a TGA file, with the TXI of the same name if there is one.
    pub fn from_tga(bytes: &[u8], txi: Option<Txi>) -> Result<Self, FormatError> {
        Ok(Self::new(
            Picture::from_tga(bytes)?,
            txi.unwrap_or_default(),
        ))
    }

    fn new(picture: Picture, txi: Txi) -> Self {
        let picture = match txi.flipbook {
            Some(flipbook) => picture.into_frames(flipbook.columns, flipbook.rows),
            // Not every cube map says `cube 1`; its shape tells.
            None => picture.into_cube(),
        };
        Self { picture, txi }
    }
}
