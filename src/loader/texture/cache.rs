//! Decodes each texture once, however many models name it.

use std::sync::{Arc, Mutex};

use bevy_platform::collections::HashMap;

use crate::{
    asset::{Frames, Kept, MdlPicture},
    format::{
        FormatError,
        files::split,
        kotor::texture as kotor,
        picture::{Layers, Picture},
    },
    import::textures::{self, Inspector, Sampling, TextureFault, Traits},
    loader::{
        cache::WeakCache,
        shared::Shared,
        source::{SourceFiles, paths},
    },
    model::{Model, Texture, TextureFiles},
    sync::lock,
    vfs::{Search, Tree},
};

/// By their files, and the versions of the picture and of the TXI.
pub(in crate::loader) type TextureCache = WeakCache<(TextureFiles, [Option<u64>; 2]), Decoded>;

/// What came of decoding one texture.
pub(in crate::loader) struct Decoded {
    outcome: Result<(Frames, Traits), FormatError>,
    file_bytes: usize,
    directives: Option<Arc<str>>,
}

/// The textures of one load.
pub(in crate::loader) struct Textures<'a> {
    shared: &'a Shared,
    files: &'a SourceFiles,
    decoded: Mutex<HashMap<TextureFiles, Arc<Decoded>>>,
}

impl<'a> Textures<'a> {
    pub fn new(shared: &'a Shared, files: &'a SourceFiles) -> Self {
        let decoded = Mutex::default();
        Self {
            shared,
            files,
            decoded,
        }
    }

    /// Why the picture at `path` could not be decoded, if that was tried and failed.
    pub fn error_of(&self, path: &str) -> Option<FormatError> {
        let decoded = lock(&self.decoded);
        let mut of_path = decoded.iter().filter(|(files, _)| files.picture == path);
        of_path.find_map(|(_, decoded)| decoded.outcome.as_ref().err().cloned())
    }

    /// Tells where each of the model's textures is from. They have no frames yet.
    pub fn describe(&self, model: &Model) -> Vec<MdlPicture> {
        let decoded = lock(&self.decoded);
        let describe = |texture: &Texture| match texture {
            Texture::Embedded(name, _) => MdlPicture {
                name: name.clone(),
                file: None,
                directives: None,
                frames: Frames::default(),
            },
            Texture::Files(files) => MdlPicture {
                name: split(&files.picture).1.to_owned(),
                file: Some(paths::asset_path(&files.picture)),
                directives: decoded.get(files).and_then(|it| it.directives.clone()),
                frames: Frames::default(),
            },
        };
        model.textures.iter().map(describe).collect()
    }

    /// Takes the model's textures and gives their images, with what keeps those in the cache.
    pub fn finish(self, model: &mut Model) -> (Vec<Frames>, Kept) {
        let decoded = lock(&self.decoded);
        let frames = model.textures.drain(..).map(|texture| match texture {
            Texture::Embedded(_, picture) => add_picture(self.shared, picture, Sampling::default()),
            Texture::Files(files) => {
                let found = decoded.get(&files).and_then(|it| it.outcome.as_ref().ok());
                found.map(|(frames, _)| frames.clone()).unwrap_or_default()
            }
        });
        let mut kept = Kept::default();
        kept.extend(decoded.values().cloned());
        (frames.collect(), kept)
    }

    async fn decode<F: Tree>(
        &self,
        search: &Search<'_, F>,
        files: &TextureFiles,
    ) -> Result<Arc<Decoded>, String> {
        let mut versions = [search.version(&files.picture).await, None];
        if let Some(path) = &files.directives {
            versions[1] = search.version(path).await;
        }
        let mut slot = self.shared.textures.slot((files.clone(), versions)).await;
        if let Some(decoded) = slot.get() {
            return Ok(decoded);
        }
        let bytes = search.fetch(&files.picture).await?;
        let directives = match &files.directives {
            Some(path) => {
                Some((search.fetch(path).await).map_err(|cause| format!("in {path}: {cause}"))?)
            }
            None => None,
        };
        let decoded = textures::decode(files, &bytes, directives.as_deref().map(Vec::as_slice));
        let txi = match &directives {
            Some(separate) => Some(separate.as_slice()),
            None if kotor::Texture::embeds_txi(&files.picture) => {
                kotor::Texture::embedded_txi(&bytes).ok()
            }
            None => None,
        };
        let txi = txi.map(<[u8]>::trim_ascii).filter(|text| !text.is_empty());
        Ok(slot.set(Decoded {
            directives: txi.map(|text| String::from_utf8_lossy(text).into()),
            outcome: decoded
                .map(|it| (add_picture(self.shared, it.picture, it.sampling), it.traits)),
            file_bytes: bytes.len(),
        }))
    }
}

/// Makes the images of a picture.
pub(in crate::loader) fn add_picture(
    shared: &Shared,
    picture: Picture,
    sampling: Sampling,
) -> Frames {
    let device = shared.device();
    let picture = device.prepare(picture, &sampling);
    let add = |layer| shared.server.add(device.image(&picture, layer, &sampling));
    let is_cube = picture.layers() == Layers::Cube;
    let flat_layers = if is_cube { 1 } else { picture.layers().count() };
    Frames {
        images: (0..flat_layers).map(Some).map(add).collect(),
        cube: is_cube.then(|| add(None)),
        per_second: sampling.frames_per_second,
    }
}

impl Inspector for Textures<'_> {
    async fn inspect<F: Tree>(
        &self,
        search: &Search<'_, F>,
        files: &TextureFiles,
    ) -> Result<Traits, TextureFault> {
        let decoded = self.decode(search, files).await;
        self.files.release(&files.picture);
        let decoded = decoded.map_err(|cause| TextureFault { cause, bytes: 0 })?;
        lock(&self.decoded).insert(files.clone(), decoded.clone());
        match &decoded.outcome {
            Ok((_, traits)) => Ok(traits.clone()),
            Err(error) => Err(TextureFault {
                cause: error.to_string(),
                bytes: decoded.file_bytes,
            }),
        }
    }
}
