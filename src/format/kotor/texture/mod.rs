//! KotOR's textures: a TPC, TGA or DDS, with the TXI text that says how to draw it. See [`Texture`].

mod dds;
mod tpc;
mod txi;
mod write;

pub use txi::{Blending, Flipbook, Txi};
pub use write::TpcStorage;

use crate::format::{FormatError, picture::Picture, source::vtf};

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
    /// The mean alpha that a TPC or DDS states, from 0 to 1. The games order a room's meshes by it.
    /// Many files say 1 whatever their pixels are.
    pub mean_alpha: Option<f32>,
}

impl Texture {
    /// Reads a TGA, a DDS or Source's VTF if `file_name` ends so, in any case, and otherwise a TPC.
    /// `txi` is the TXI file of the same name, if there is one. A VTF goes by its own flags.
    pub fn from_file(file_name: &str, bytes: &[u8], txi: Option<Txi>) -> Result<Self, FormatError> {
        match Kind::of(file_name) {
            Kind::Vtf => {
                let (picture, txi) = vtf::read(bytes)?;
                Ok(Self {
                    picture,
                    txi,
                    mean_alpha: None,
                })
            }
            Kind::Tpc => Self::from_tpc(bytes, txi),
            Kind::Tga => Self::from_tga(bytes, txi),
            Kind::Dds => Self::from_dds(bytes, txi),
        }
    }

    /// Whether a file of this name has a TXI inside it, as a TPC does. That TXI outranks a TXI
    /// file in any place that is searched later.
    pub fn embeds_txi(file_name: &str) -> bool {
        Kind::of(file_name) == Kind::Tpc
    }

    /// Reads a TPC file. A `separate` TXI replaces the one at the end of the file.
    pub fn from_tpc(bytes: &[u8], separate: Option<Txi>) -> Result<Self, FormatError> {
        let (picture, embedded) = tpc::read(bytes, separate.as_ref())?;
        let embedded = Txi::parse(embedded);
        Ok(Self::new(
            picture,
            separate.unwrap_or(embedded),
            tpc::mean_alpha(bytes),
        ))
    }

    /// Reads a TGA file, with the TXI of the same name if there is one.
    pub fn from_tga(bytes: &[u8], txi: Option<Txi>) -> Result<Self, FormatError> {
        Ok(Self::new(
            Picture::from_tga(bytes)?,
            txi.unwrap_or_default(),
            None,
        ))
    }

    /// Reads BioWare's kind of DDS file, with the TXI of the same name if there is one.
    /// Microsoft's kind, which starts with `DDS`, is an error.
    pub fn from_dds(bytes: &[u8], txi: Option<Txi>) -> Result<Self, FormatError> {
        Ok(Self::new(
            dds::read(bytes)?,
            txi.unwrap_or_default(),
            dds::mean_alpha(bytes),
        ))
    }

    /// The TXI text at the end of a TPC file, with the keywords that [`Txi`] leaves out.
    pub fn embedded_txi(tpc: &[u8]) -> Result<&[u8], FormatError> {
        let text = tpc::text(tpc)?;
        Ok(&text[..text
            .iter()
            .rposition(|&byte| byte != 0)
            .map_or(0, |last| last + 1)])
    }

    /// Cuts a plain picture into the faces or frames that its shape and its TXI imply.
    pub fn from_sheet(sheet: Picture, txi: Txi) -> Self {
        Self::new(sheet, txi, None)
    }

    /// All its faces or frames in one plain picture, as a TGA holds them.
    pub fn to_sheet(&self) -> Picture {
        (self.picture.clone()).into_sheet(self.txi.flipbook.map_or(1, |it| it.columns))
    }

    fn new(picture: Picture, txi: Txi, mean_alpha: Option<f32>) -> Self {
        let picture = match txi.flipbook {
            Some(flipbook) => picture.into_frames(flipbook.columns, flipbook.rows),
            // Not every cube map says `cube 1`; its shape tells.
            None => picture.into_cube(),
        };
        let mean_alpha = mean_alpha.filter(|alpha| (0.0..=1.0).contains(alpha));
        Self {
            picture,
            txi,
            mean_alpha,
        }
    }
}

/// None of these has a signature, so only its name tells.
#[derive(PartialEq)]
enum Kind {
    Tpc,
    Tga,
    Dds,
    Vtf,
}

impl Kind {
    fn of(file_name: &str) -> Self {
        match file_name.rsplit_once('.') {
            Some((_, extension)) if extension.eq_ignore_ascii_case("tga") => Self::Tga,
            Some((_, extension)) if extension.eq_ignore_ascii_case("dds") => Self::Dds,
            Some((_, extension)) if extension.eq_ignore_ascii_case("vtf") => Self::Vtf,
            _ => Self::Tpc,
        }
    }
}
