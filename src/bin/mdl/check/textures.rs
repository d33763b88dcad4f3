//! Decoding a model's textures, and following the maps that they name.

use std::collections::HashSet;

use bevy_mdl::format::{
    files::split,
    kotor::{
        TEXTURE_SUFFIXES,
        texture::{Texture, Txi},
    },
    limits::{self, Limit},
    picture::Picture,
};

use super::{broken, memo::Memo};
use crate::{
    Failure,
    input::{Sources, Surroundings, Target},
    summary::{Resource, Summary},
};

/// Every texture that has been decoded, or why it could not be.
pub type Decodings = Memo<TextureFiles, Result<Decoded, String>>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TextureFiles {
    Kotor {
        picture: Target,
        txi: Option<Target>,
    },
    WolfEt(Target),
}

/// What is worth keeping of a sound texture.
#[derive(Clone)]
pub struct Decoded {
    /// The names of its reflection and bump maps.
    maps: Vec<String>,
    /// The size of its file and of its pixels.
    bytes: usize,
}

/// Gathers the warnings about the textures of one model.
pub struct TextureCheck<'a> {
    files: &'a Surroundings<'a>,
    decodings: &'a Decodings,
    count: usize,
    bytes: usize,
    warnings: Vec<String>,
}

impl<'a> TextureCheck<'a> {
    pub fn new(files: &'a Surroundings<'a>, decodings: &'a Decodings) -> Self {
        Self {
            files,
            decodings,
            count: 0,
            bytes: 0,
            warnings: Vec::new(),
        }
    }

    /// Missing textures are left to the summary, but missing maps are not.
    pub async fn of_kotor(mut self, summary: &Summary) -> Vec<String> {
        let mut maps = Vec::new();
        for texture in &summary.textures {
            let decoded = self.kotor_texture(texture).await;
            if summary
                .surface_textures
                .contains(&texture.name.to_lowercase())
            {
                let named = decoded.into_iter().flat_map(|decoded| decoded.maps);
                maps.extend(named.map(|map| (map, &texture.name)));
            }
        }
        let names = summary.textures.iter().map(|texture| &texture.name);
        let mut seen: HashSet<_> = names.map(|name| name.to_lowercase()).collect();
        // The maps that a map names are never drawn.
        for (name, owner) in maps {
            if !seen.insert(name.to_lowercase()) {
                continue;
            }
            let map = self.files.resource(&name, TEXTURE_SUFFIXES).await;
            if map.file.is_none() {
                let warning = format!("missing texture {name:?}, which the TXI of {owner:?} names");
                self.warnings.push(warning);
            }
            self.kotor_texture(&map).await;
        }
        self.warnings
    }

    pub async fn of_wolfet(mut self, summary: &Summary) -> Vec<String> {
        let mut seen = HashSet::new();
        for path in summary.textures.iter().flat_map(|texture| &texture.file) {
            if seen.insert(path) && self.has_room() {
                self.decode(path, TextureFiles::WolfEt(self.files.target(path).await));
            }
        }
        self.warnings
    }

    async fn kotor_texture(&mut self, texture: &Resource) -> Option<Decoded> {
        let has_room = self.has_room();
        let path = texture.file.as_ref().filter(|_| has_room)?;
        let picture = self.files.target(path).await;
        let name = split(path).1;
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let wanted = format!("{stem}.txi");
        let txi = match self.files.find_loose(&wanted).await {
            Some(loose) => Some(self.files.target(&loose).await),
            None if matches!(picture, Target::Loose(_)) && Texture::embeds_txi(path) => None,
            None => self.files.find_installed(&wanted).map(Target::Installed),
        };
        self.decode(path, TextureFiles::Kotor { picture, txi })
    }

    /// Counts one more texture against the limits of a model, and warns once if it is past them.
    fn has_room(&mut self) -> bool {
        self.count += 1;
        let counts = [
            (limits::SKIN_SLOTS, self.count),
            (limits::TEXTURE_BYTES, self.bytes),
        ];
        let passed = counts.iter().find(|(limit, count)| *count > limit.max);
        if let Some((Limit { what, max, .. }, _)) = passed {
            let warning = format!("whatever is past {max} {what} is left out");
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        passed.is_none()
    }

    fn decode(&mut self, path: &str, texture: TextureFiles) -> Option<Decoded> {
        let decode = || (texture.decode(self.files.sources)).map_err(|cause| cause.to_string());
        match self.decodings.get(texture.clone(), decode) {
            Ok(decoded) => {
                self.bytes += decoded.bytes;
                Some(decoded)
            }
            Err(cause) => {
                self.warnings.push(broken("texture", path, cause));
                None
            }
        }
    }
}

impl TextureFiles {
    fn decode(&self, sources: &Sources) -> Result<Decoded, Failure> {
        let (Self::Kotor { picture: file, .. } | Self::WolfEt(file)) = self;
        let bytes = sources.read(file)?;
        let (picture, txi) = match self {
            Self::Kotor { txi, .. } => {
                let text = txi.as_ref().and_then(|txi| sources.read(txi).ok());
                let txi = text.as_deref().map(Txi::parse);
                let texture = Texture::from_file(&file.to_string(), &bytes, txi)?;
                (texture.picture, texture.txi)
            }
            Self::WolfEt(_) => (Picture::from_jpeg_or_tga(&bytes)?, Txi::default()),
        };
        let maps = [txi.reflection_map(), txi.bump_map.as_deref()];
        Ok(Decoded {
            maps: maps.into_iter().flatten().map(str::to_owned).collect(),
            bytes: bytes.len() + image_bytes(&picture, &txi),
        })
    }
}

/// The loader decodes a picture that has no mip levels and makes them, which adds a third.
fn image_bytes(picture: &Picture, txi: &Txi) -> usize {
    if picture.mip_levels() > 1 || !txi.mipmap {
        return picture.data().len();
    }
    let pixels = picture.width() * picture.height() * picture.layers().count();
    pixels as usize * 4 * 4 / 3
}
