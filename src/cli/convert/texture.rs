//! Writing a texture as PNG, TGA or TPC.

use super::{
    Conversion,
    arguments::Encoding,
    destination::{Product, TXI},
};
use crate::{
    cli::{Failure, target::Target, texture::TextureFile},
    format::{
        kotor::texture::{Texture, TpcStorage},
        picture::Layers,
    },
};

impl Conversion<'_> {
    pub fn write_texture(&mut self, target: &Target) -> Result<Product, Failure> {
        let file = TextureFile::open(target, self.inputs)?;
        if self.to == Encoding::Tpc {
            return self.write_tpc(file).map(Product::alone);
        }
        let sheet = match file.texture.picture.layers() {
            Layers::Single => file.texture.picture,
            _ => file.sheet.unwrap_or_else(|| file.texture.to_sheet()),
        };
        let has_directives = !file.txi.trim_ascii().is_empty();
        Ok(Product {
            main: if self.to == Encoding::Png {
                sheet.to_png()
            } else {
                sheet.to_tga()
            },
            companions: Vec::from_iter(has_directives.then_some((TXI, file.txi))),
        })
    }

    fn write_tpc(
        &mut self,
        TextureFile {
            texture,
            txi,
            sheet,
            ..
        }: TextureFile,
    ) -> Result<Vec<u8>, Failure> {
        let (picture, is_raw) = (&texture.picture, self.arguments.uncompressed);
        let (width, height, layers) = (picture.width(), picture.height(), picture.layers());
        if !is_raw && !texture.can_be_compressed() {
            self.warnings.push(format!(
                "it is stored uncompressed, because the sides of {width} x {height} pixels are not powers of two from 4 up"
            ));
        }
        if sheet
            .as_ref()
            .is_some_and(|it| it.width() * it.height() != width * height * layers.count())
        {
            self.warnings.push(
                "its frames do not fill the picture; the pixels past them are left out".into(),
            );
        }
        if !txi.is_ascii() {
            self.warnings
                .push("the characters of its TXI that are not ASCII are left out".into());
        }
        let bytes = texture.to_tpc(
            &txi,
            if is_raw {
                TpcStorage::Raw
            } else {
                TpcStorage::Compressed
            },
        );
        drop((texture, sheet));
        // A TPC's header leaves much to be guessed, so some shapes cannot be told from others.
        let read = Texture::from_tpc(&bytes, None).map(|it| it.picture);
        match read.is_ok_and(|it| (it.width(), it.height(), it.layers()) == (width, height, layers))
        {
            true => Ok(bytes),
            false => Err("a TPC cannot hold a picture of this shape; convert it to TGA".into()),
        }
    }
}
