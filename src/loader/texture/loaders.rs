//! Loaders for textures by themselves.

use std::{
    io,
    sync::{Arc, LazyLock, Weak},
};

use bevy_asset::{AssetLoader, AssetPath, LoadContext, io::Reader};
use bevy_image::Image;
use bevy_reflect::TypePath;

use super::{Textures, by_path, from_look};
use crate::{
    asset::MdlTexture,
    format::{
        files::Files,
        kotor::texture::{Texture, Txi},
        picture::Layers,
    },
    import::{Context, Options, import_texture, own_texture_files, textures::Sampling},
    loader::{
        MdlError,
        extensions::{spellings, unclaimed},
        shared::Shared,
        source::{SourceFiles, paths, read_file},
        turns::spawn,
    },
    vfs::Tree,
};

/// Loads a TPC, a BioWare DDS or a VTF as an image: a cube map with a cube view, and of a flipbook the
/// first frame.
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
pub(super) struct TpcLoader {
    shared: Weak<Shared>,
    extensions: Vec<&'static str>,
}

impl TpcLoader {
    pub fn new(shared: &Arc<Shared>) -> Self {
        static EXTENSIONS: LazyLock<Vec<String>> =
            LazyLock::new(|| spellings(["tpc", "dds", "vtf"]));
        Self {
            shared: Arc::downgrade(shared),
            extensions: unclaimed(&shared.server, &EXTENSIONS),
        }
    }
}

impl AssetLoader for TpcLoader {
    type Asset = Image;
    type Settings = ();
    type Error = MdlError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<Image, MdlError> {
        let path = context.path().clone();
        let shared = Shared::ready(&self.shared, &path).await?;
        let files = SourceFiles::new(&shared.sources, &path, &path).await;
        let bytes = read_file(reader, &path).await?;
        let txi = match own_texture_files(&files.search()).await.directives {
            Some(txi) => {
                let unreadable =
                    |cause| MdlError::io(&path, io::Error::other(format!("in {txi}: {cause}")));
                Some(Txi::parse(&files.fetch(&txi).await.map_err(unreadable)?))
            }
            None => None,
        };
        files.watch(context).await;
        let texture = Texture::from_file(files.path(), &bytes, txi);
        let Texture { picture, txi, .. } =
            texture.map_err(|error| MdlError::format(&path, error))?;

        let (device, sampling) = (shared.device(), Sampling::of(&txi, txi.is_bump_map));
        let picture = device.prepare(picture, &sampling);
        let layer = (picture.layers() != Layers::Cube).then_some(0);
        Ok(device.image(&picture, layer, &sampling))
    }

    fn extensions(&self) -> &[&str] {
        &self.extensions
    }
}

/// Loads a TPC, a TGA or a DDS as an [`MdlTexture`]. It claims no extension, so only that type
/// reaches it.
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
pub(super) struct TextureLoader(Weak<Shared>);

impl TextureLoader {
    pub fn new(shared: &Arc<Shared>) -> Self {
        Self(Arc::downgrade(shared))
    }
}

impl AssetLoader for TextureLoader {
    type Asset = MdlTexture;
    type Settings = ();
    type Error = MdlError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<MdlTexture, MdlError> {
        let asked_for = context.path().clone();
        let shared = Shared::ready(&self.0, &asked_for).await?;
        let bytes = read_file(reader, &asked_for).await?;
        let files = match by_path::target(&asked_for, &bytes) {
            Some(path) => open_target(&shared, &path, &asked_for).await?,
            None => {
                let files = SourceFiles::new(&shared.sources, &asked_for, &asked_for).await;
                files.set_own_content(bytes).await;
                files
            }
        };
        let files = Arc::new(files);
        let texture = spawn(import(shared, files.clone())).await?;
        files.watch(context).await;
        Ok(texture)
    }
}

/// Prepares to load the texture that [`MdlTextures`](super::MdlTextures) was asked for.
async fn open_target(
    shared: &Shared,
    path: &AssetPath<'static>,
    asked_for: &AssetPath<'static>,
) -> Result<SourceFiles, MdlError> {
    if !shared.sources.approves(path) {
        let cause = "the path is unapproved; see `AssetPlugin::unapproved_path_mode`";
        return Err(MdlError::io(
            path,
            io::Error::new(io::ErrorKind::PermissionDenied, cause),
        ));
    }
    let files = SourceFiles::new(&shared.sources, path, asked_for).await;
    match files.exists(files.path()).await {
        true => Ok(files),
        false => Err(MdlError::io(path, io::ErrorKind::NotFound.into())),
    }
}

async fn import(shared: Arc<Shared>, files: Arc<SourceFiles>) -> Result<MdlTexture, MdlError> {
    let textures = Textures::new(&shared, &files);
    let (mut model, look) = import_texture(Context {
        search: files.search(),
        inspector: &textures,
        options: &Options::default(),
        caches: &shared.importers,
    })
    .await;
    let path = paths::asset_path(files.path());
    if look.picture.is_none() {
        let cause = model
            .warnings
            .first()
            .map(ToString::to_string)
            .unwrap_or_default();
        return Err(match textures.error_of(files.path()) {
            Some(error) => MdlError::format(&path, error),
            None => MdlError::io(&path, io::Error::other(cause)),
        });
    }
    for warning in &model.warnings {
        tracing::warn!("{path}: {}", warning.normalised());
    }
    let (frames, mut kept) = textures.finish(&mut model);
    kept.push(Arc::new(files.ingredients()));
    Ok(MdlTexture {
        kept,
        ..from_look(look, &frames)
    })
}
