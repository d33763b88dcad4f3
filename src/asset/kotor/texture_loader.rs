//! Loaders for textures by themselves.

use std::sync::{Arc, Weak};

use bevy_app::App;
use bevy_asset::{AssetApp, AssetLoader, LoadContext, io::Reader};
use bevy_image::Image;
use bevy_reflect::TypePath;

use super::texture::{TextureFiles, sampling, with_maps};
use crate::{
    asset::{
        Content, Finder, Found, Import, MdlError, MdlLoaderSettings, MdlTexture, Sources, open,
    },
    format::{Format, picture::Layers},
};

pub(crate) fn register(app: &mut App, sources: &Arc<Sources>) {
    app.init_asset::<MdlTexture>()
        .register_asset_loader(TpcLoader(Arc::downgrade(sources)))
        .register_asset_loader(TextureLoader(Arc::downgrade(sources)));
}

/// The file that a finder was made for.
fn own_file(finder: &Finder) -> Found<'_> {
    Found {
        place: &finder.places[0],
        path: finder.path.clone(),
    }
}

/// Loads a TPC as an image: a cube map with a cube view, and of a flipbook the first frame.
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
struct TpcLoader(Weak<Sources>);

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
        let (bytes, finder) = open(&self.0, reader, &path).await?;
        let files = TextureFiles::new(&finder, bytes, &own_file(&finder)).await;
        finder.watch_files_read(context).await;
        let texture = files
            .parse()
            .map_err(|error| MdlError::Format { path, error })?;

        let content = if texture.txi.is_bump_map {
            Content::Normals
        } else {
            Content::Color
        };
        let sampling = sampling(&texture.txi, content);
        let device = finder.textures().device();
        let picture = device.prepare(texture.picture, &sampling);
        let layer = (picture.layers() != Layers::Cube).then_some(0);
        Ok(device.image(&picture, layer, &sampling))
    }

    fn extensions(&self) -> &[&str] {
        &["tpc", "TPC", "Tpc"]
    }
}

/// Loads a TPC or a TGA as an [`MdlTexture`]. It claims no extension, so only that type reaches it.
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
struct TextureLoader(Weak<Sources>);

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
        let path = context.path().clone();
        let (bytes, finder) = open(&self.0, reader, &path).await?;
        let file = own_file(&finder);
        let files = TextureFiles::new(&finder, bytes, &file).await;
        let decoded = files.decode_once(&finder, &file, Content::Color).await;
        let decoded = decoded.map_err(|error| MdlError::Format { path, error })?;

        let settings = MdlLoaderSettings::default();
        let texture = with_maps(
            &mut Import::new(Format::KotorBinary, &finder, &settings, context),
            decoded,
        )
        .await;
        finder.watch_files_read(context).await;
        Ok(texture)
    }
}
