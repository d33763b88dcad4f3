//! Writing TPC files.

use super::{Texture, tpc::PIXELS_OFFSET};
use crate::format::picture::{Encoding, Layers};

/// How a TPC file stores its pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TpcStorage {
    /// DXT1 if it is opaque, and else DXT5. This needs a texture that
    /// [can be compressed](Texture::can_be_compressed); any other is stored raw.
    #[default]
    Compressed,
    /// Four bytes for each pixel, without loss.
    Raw,
}

impl Texture {
    /// Whether its sides are powers of two from 4 up, as those of the games' own compressed textures are.
    pub fn can_be_compressed(&self) -> bool {
        [self.picture.width(), self.picture.height()]
            .iter()
            .all(|side| side.is_power_of_two() && *side >= 4)
    }

    /// The content of a TPC file. It has mip levels unless its TXI says `mipmap 0`.
    ///
    /// `txi` is the text that its [`txi`](Self::txi) was parsed from, which ends the file. Only
    /// printable ASCII and blanks are kept of it, since readers find the text by that.
    pub fn to_tpc(&self, txi: &[u8], storage: TpcStorage) -> Vec<u8> {
        let compresses = storage == TpcStorage::Compressed && self.can_be_compressed();
        let picture = match self.picture.layers() {
            // Only compressed frames lie apart.
            Layers::Frames(_) if !compresses => self.to_sheet(),
            _ => self.picture.clone(),
        };
        let (width, height, layers) = (picture.width(), picture.height(), picture.layers());
        let is_flipbook = matches!(layers, Layers::Frames(_));
        let picture = match (is_flipbook, self.txi.mipmap) {
            // The games work out where a frame starts from a whole chain.
            (true, _) if picture.mip_levels() <= width.max(height).ilog2() => {
                picture.without_mip_levels().with_mip_levels()
            }
            (true, _) | (false, true) => picture.with_mip_levels(),
            (false, false) => picture.without_mip_levels(),
        };
        let picture = if layers == Layers::Cube {
            picture
        } else {
            picture.flipped()
        };
        let picture = if compresses {
            picture.into_blocks()
        } else {
            picture.into_rgba8()
        };

        let columns = self
            .txi
            .flipbook
            .filter(|_| is_flipbook)
            .map_or(1, |it| it.columns);
        let size = match (compresses, is_flipbook) {
            (false, _) => 0,
            (true, true) => picture.data().len(),
            (true, false) => picture.encoding().level_bytes((width, height)),
        };
        let sides = [width * columns, height * layers.count() / columns];
        let mut header = [
            (size as u32).to_le_bytes(),
            picture.mean_alpha().to_le_bytes(),
        ]
        .concat();
        header.extend(sides.map(|side| (side as u16).to_le_bytes()).as_flattened());
        header.push(if picture.encoding() == Encoding::Bc1 {
            2
        } else {
            4
        });
        header.push(if is_flipbook {
            1
        } else {
            picture.mip_levels() as u8
        });
        header.resize(PIXELS_OFFSET, 0);
        // The pixels are most of the file, so they are not copied.
        let mut file = picture.into_data();
        file.reserve_exact(header.len() + txi.len());
        file.splice(..0, header);
        file.extend((txi.iter()).filter(|it| it.is_ascii_graphic() || it.is_ascii_whitespace()));
        file
    }
}
