//! Pictures to images: for models, and by themselves.

mod by_path;
mod cache;
mod fallback;
mod image;
mod loaders;

use std::sync::Arc;

use bevy_app::App;
use bevy_asset::AssetApp;

pub use self::by_path::MdlTextures;
pub(super) use self::{
    cache::{TextureCache, Textures, add_picture},
    image::Device,
};
use self::{
    fallback::ImageFallback,
    loaders::{TextureLoader, TpcLoader},
};
use super::shared::Shared;
use crate::{
    asset::{Frames, MdlTexture},
    model::{Look, TextureId},
};

pub(super) fn register(app: &mut App, shared: &Arc<Shared>) {
    let fallback = ImageFallback::to_current_loader(shared);
    app.init_asset::<MdlTexture>()
        .register_asset_loader(TextureLoader::new(shared))
        .register_asset_loader(TpcLoader::new(shared));
    if let Some(fallback) = fallback {
        app.register_asset_loader(fallback);
    }
}

/// `frames` has the images of each of the model's textures.
pub(super) fn from_look(look: Look, frames: &[Frames]) -> MdlTexture {
    let images = |id: Option<TextureId>| id.map(|id| frames[id.0].clone());
    MdlTexture {
        frames: images(look.picture),
        opacity: look.opacity,
        mean_alpha: look.mean_alpha,
        reflection: images(look.reflection),
        bump: images(look.bump),
        decal: look.decal,
        unlit: look.unlit,
        kept: Default::default(),
    }
}
