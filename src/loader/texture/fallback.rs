//! Leaves the app's own images to the loader that had them. See [`ImageFallback`].

use std::{
    any::TypeId,
    sync::{Arc, LazyLock, Weak},
};

use bevy_asset::{AssetLoader, ErasedAssetLoader, LoadContext, io::Reader, meta::Settings};
use bevy_ecs::error::BevyError;
use bevy_image::{Image, ImageLoader, ImageLoaderSettings};
use bevy_reflect::TypePath;
use bevy_tasks::futures::now_or_never;

use crate::loader::{
    extensions::{spellings, unclaimed},
    shared::Shared,
};

/// Bevy gives an image whose extension nobody claims to the last loader of images. This takes that
/// place from the loader of TPC files, and hands such images on to the loader that had it before.
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
pub(super) struct ImageFallback {
    shared: Weak<Shared>,
    /// `None` stands for Bevy's own, which is announced early and registered late.
    previous: Option<Arc<dyn ErasedAssetLoader>>,
    extensions: Vec<&'static str>,
}

impl ImageFallback {
    /// `None` if the app has no loader of images.
    pub fn to_current_loader(shared: &Arc<Shared>) -> Option<Self> {
        // Bevy warns whenever it must guess among loaders, so the likely spellings are claimed.
        static EXTENSIONS: LazyLock<Vec<String>> =
            LazyLock::new(|| spellings(ImageLoader::SUPPORTED_FILE_EXTENSIONS.iter().copied()));
        let previous = now_or_never(shared.server.get_asset_loader_with_asset_type::<Image>());
        Some(Self {
            shared: Arc::downgrade(shared),
            previous: previous.transpose().ok()?,
            extensions: unclaimed(&shared.server, &EXTENSIONS),
        })
    }
}

impl AssetLoader for ImageFallback {
    type Asset = Image;
    type Settings = ImageLoaderSettings;
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &ImageLoaderSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Image, BevyError> {
        let loader = match &self.previous {
            Some(loader) => loader.clone(),
            None => {
                let server = self
                    .shared
                    .upgrade()
                    .ok_or("the app has closed")?
                    .server
                    .clone();
                server
                    .get_asset_loader_with_type_name(<ImageLoader as TypePath>::type_path())
                    .await?
            }
        };
        let defaults = loader.default_meta();
        let settings: &dyn Settings = match defaults.loader_settings() {
            Some(own) if ErasedAssetLoader::type_id(&*loader) != TypeId::of::<ImageLoader>() => own,
            _ => settings,
        };
        let loaded = loader
            .load(reader, settings, context.begin_labeled_asset())
            .await?;
        Ok(loaded.take().ok_or("the loader of images gave no image")?)
    }

    fn extensions(&self) -> &[&str] {
        &self.extensions
    }
}
