//! Loading an [`MdlTexture`] whatever its `.meta` file says. See [`MdlTextures`].

use std::{hash::BuildHasher, path::PathBuf};

use bevy_asset::{
    AssetPath, AssetServer, Handle,
    io::embedded::{EMBEDDED, EmbeddedAssetRegistry},
};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_platform::hash::FixedHasher;

use crate::{asset::MdlTexture, loader::source::paths};

/// The embedded folder of the pointers: small files that each hold the path of a texture.
const POINTERS: &str = "bevy_mdl/textures";

/// Loads a KotOR texture (TPC, TGA or DDS) with its TXI, as an [`MdlTexture`].
///
/// `AssetServer::load` does the same only for a file without a `.meta` file. A `.meta` file names a
/// loader of images, and under `AssetMode::Processed` every file has one.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::{MdlTextures, material::MdlTextureOverride, prelude::*};
/// fn setup(mut commands: Commands, assets: Res<AssetServer>, textures: MdlTextures) {
///     let body = MdlRoot(assets.load("pmbim.mdl"));
///     let skin = MdlTextureOverride::default().with_diffuse(textures.load("pmbi02.tpc"));
///     commands.spawn((body, skin));
/// }
/// ```
#[derive(SystemParam)]
pub struct MdlTextures<'w> {
    server: Res<'w, AssetServer>,
    embedded: Res<'w, EmbeddedAssetRegistry>,
}

impl MdlTextures<'_> {
    /// Starts to load the texture at `path`. Asking for a path again gives the same handle.
    ///
    /// The handle's own path is not `path`, and is of no use in a saved scene.
    #[must_use = "the texture is dropped with its last handle"]
    pub fn load<'a>(&self, path: impl Into<AssetPath<'a>>) -> Handle<MdlTexture> {
        let path = paths::spell(&path.into());
        // Bevy loads the pointer, which has no `.meta` file, and the loader reads the texture.
        let pointer = PathBuf::from(format!("{POINTERS}/{:016x}", FixedHasher.hash_one(&path)));
        (self.embedded).insert_asset(pointer.clone(), &pointer, path.into_bytes());
        (self.server).load(AssetPath::from_path_buf(pointer).with_source(EMBEDDED))
    }
}

/// The texture that a file points to, if it is a pointer.
pub(super) fn target(file: &AssetPath, content: &[u8]) -> Option<AssetPath<'static>> {
    let is_pointer = file.source().as_str() == Some(EMBEDDED) && file.path().starts_with(POINTERS);
    is_pointer.then(|| paths::asset_path(&String::from_utf8_lossy(content)))
}
