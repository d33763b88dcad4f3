//! Textures and the skin table.

use std::mem::offset_of;

use super::{
    reader::{Reader, some_within, within},
    records::{self, Header, List},
};
use crate::format::{
    FormatError,
    bytes::{index_below, name},
    goldsrc::{Texture, TextureFlags},
    limits::{SKIN_FAMILIES, SKIN_SLOTS, TEXTURE_SIDE},
};

impl Reader<'_> {
    pub(super) fn textures(&mut self, header: &Header) -> Result<Vec<Texture>, FormatError> {
        let list = header.textures;
        within(SKIN_SLOTS, list.count, offset_of!(Header, textures))?;
        self.list(list, "the textures", Self::texture)
    }

    fn texture(&mut self, at: usize, raw: records::Texture) -> Result<Texture, FormatError> {
        let side = |side, field| some_within(TEXTURE_SIDE, side, at + field, "a texture's size");
        let count = side(raw.width, offset_of!(records::Texture, width))?
            * side(raw.height, offset_of!(records::Texture, height))?;
        let start = raw.texels as usize;
        let texels = self.file.slice(start, count, "a texture")?;
        let palette = self.file.read(start + count, "a palette")?;
        // The index, and the colour that it unpacks to.
        self.spend::<[u8; 5]>(count, at)?;
        Ok(Texture {
            name: name(&raw.name),
            flags: TextureFlags::from_bits_truncate(raw.flags),
            width: raw.width,
            height: raw.height,
            texels: texels.to_vec(),
            palette: Box::new(palette),
        })
    }

    pub(super) fn skin_families(
        &mut self,
        header: &Header,
    ) -> Result<Vec<Vec<usize>>, FormatError> {
        let List { count, offset } = header.skin_families;
        let at = offset_of!(Header, skin_families);
        some_within(SKIN_FAMILIES, count, at, "a skin family")?;
        within(
            SKIN_SLOTS,
            header.skin_slots,
            offset_of!(Header, skin_slots),
        )?;
        let textures = header.textures.count as usize;
        (0..count)
            .map(|family| {
                let row = List {
                    count: header.skin_slots,
                    offset: offset.saturating_add(2 * family * header.skin_slots),
                };
                self.list(row, "the skin table", |_, at, texture: i16| {
                    index_below(texture, textures, at, "texture")
                })
            })
            .collect()
    }
}
