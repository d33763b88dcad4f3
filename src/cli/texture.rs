//! Reading a texture that the user names.

use futures_lite::future::block_on;

use super::{Failure, input::Inputs, target::Target};
use crate::format::{
    kotor::texture::{Texture, Txi},
    picture::{Layers, Picture},
};

/// Several of these have no signature, so only the name tells.
const KINDS: [(&str, &str); 9] = [
    (".tpc", "TPC"),
    (".dds", "BioWare DDS"),
    (".tga", "TGA"),
    (".png", "PNG"),
    (".jpg", "JPEG"),
    (".jpeg", "JPEG"),
    (".bmp", "BMP"),
    (".vtf", "VTF"),
    (".pcx", "PCX"),
];

fn kind_of(name: &str) -> Option<&'static (&'static str, &'static str)> {
    let name = name.to_lowercase();
    KINDS.iter().find(|(ending, _)| name.ends_with(ending))
}

pub fn is_texture(name: &str) -> bool {
    kind_of(name).is_some()
}

pub struct TextureFile {
    /// The name of its format.
    pub kind: &'static str,
    pub texture: Texture,
    /// The whole picture, if the file stores it as one and it has been cut into faces or frames.
    pub sheet: Option<Picture>,
    /// The text of its TXI, which is empty if it has none.
    pub txi: Vec<u8>,
}

impl TextureFile {
    pub fn open(target: &Target, inputs: &Inputs) -> Result<Self, Failure> {
        let (files, path) = inputs.beside(target);
        let endings = KINDS.map(|it| it.0).join(", ");
        let &(ending, kind) =
            kind_of(&path).ok_or(format!("not a texture; the name of one ends in {endings}"))?;
        let (bytes, search) = (inputs.read(target)?, files.search(&path));
        let separate = match block_on(search.find_sibling("txi")) {
            Ok(path) => Some(
                block_on(search.fetch(&path))
                    .map_err(|it| format!("{path}: {it}"))?
                    .to_vec(),
            ),
            Err(_) => None,
        };
        let parsed = separate.as_deref().map(Txi::parse);
        let (texture, sheet) = match ending {
            ".tpc" | ".dds" | ".vtf" => (Texture::from_file(&path, &bytes, parsed)?, None),
            _ => {
                let sheet = Picture::from_any(&bytes)?;
                let texture = Texture::from_sheet(sheet.clone(), parsed.unwrap_or_default());
                let is_cut = texture.picture.layers() != Layers::Single;
                (texture, is_cut.then_some(sheet))
            }
        };
        let txi = match separate {
            None if ending == ".tpc" => Texture::embedded_txi(&bytes)?.to_vec(),
            other => other.unwrap_or_default(),
        };
        Ok(Self {
            kind,
            texture,
            sheet,
            txi,
        })
    }
}
