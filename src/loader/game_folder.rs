//! A [`GameFolder`] as a Bevy asset source.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use bevy_app::{App, Plugin};
use bevy_asset::{
    AssetApp,
    io::{
        AssetReader, AssetReaderError, AssetSourceBuilder, ErasedAssetReader, PathStream, VecReader,
    },
};

use super::source::{Install, Installs};
use crate::{
    format::files::Listing,
    vfs::{Holder, install::GameFolder},
};

/// Mounts Quake 1, 2 or 3, Enemy Territory, a Source game or a mod of theirs as the asset source `game://`.
///
/// Like every asset source, it must be added **before** `DefaultPlugins`.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_mdl::{install::GameFolderPlugin, prelude::*};
/// App::new()
///     .add_plugins((GameFolderPlugin::new("C:/Games/Quake"), DefaultPlugins, MdlPlugins))
///     .add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
///         commands.spawn(MdlRoot(assets.load("game://progs/ogre.mdl")));
///     })
///     .run();
/// ```
///
/// A wrong folder is logged, and is the error of every load from the source. To handle it yourself,
/// [open](GameFolder::open) the folder and make the plugin [`from`](From) that.
#[derive(Clone, Debug)]
pub struct GameFolderPlugin {
    name: String,
    mount: Mount,
}

impl GameFolderPlugin {
    /// Indexes the game at `path`, as [`GameFolder::open`] does.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self::of(GameFolder::open(path).map_err(|error| io::Error::other(error).into()))
    }

    /// Names the source something other than `game`, so that two games can be mounted together.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    fn of(game: Result<GameFolder, AssetReaderError>) -> Self {
        Self {
            name: "game".into(),
            mount: Mount(game.map(Arc::new)),
        }
    }
}

impl From<GameFolder> for GameFolderPlugin {
    fn from(game: GameFolder) -> Self {
        Self::of(Ok(game))
    }
}

impl Plugin for GameFolderPlugin {
    fn build(&self, app: &mut App) {
        if let Ok(game) = &self.mount.0 {
            let mut installs = app.world_mut().get_resource_or_init::<Installs>();
            installs.0.insert(self.name.clone().into(), game.clone());
        }
        let mount = self.mount.clone();
        let reader = move || Box::new(mount.clone()) as Box<dyn ErasedAssetReader>;
        app.register_asset_source(
            self.name.clone(),
            AssetSourceBuilder::new(reader.clone()).with_processed_reader(reader),
        );
    }

    /// Logging is not set up until `DefaultPlugins` is built.
    fn finish(&self, _: &mut App) {
        match &self.mount.0 {
            Ok(game) => game.warnings().iter().for_each(|it| tracing::warn!("{it}")),
            Err(error) => tracing::error!("nothing is mounted at {}://. {error}", self.name),
        }
    }

    fn is_unique(&self) -> bool {
        false
    }
}

impl Install for GameFolder {
    fn list(&self, folder: &Path) -> Option<Arc<Listing>> {
        self.listing(&folder.to_string_lossy())
    }

    fn outranks_module(&self, _: &str, _: Holder) -> bool {
        false
    }
}

/// A game, or why there is none.
#[derive(Clone, Debug)]
struct Mount(Result<Arc<GameFolder>, AssetReaderError>);

impl AssetReader for Mount {
    async fn read<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        let (game, name) = (self.0.clone()?, path.to_string_lossy().into_owned());
        let bytes = blocking::unblock(move || game.read_file(&name)).await;
        let bytes = bytes.ok_or_else(|| AssetReaderError::NotFound(path.into()))?;
        Ok(VecReader::new(bytes.map_err(io::Error::other)?))
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        Err(AssetReaderError::NotFound(path.into()))
    }

    async fn read_directory<'a>(
        &'a self,
        path: &'a Path,
    ) -> Result<Box<PathStream>, AssetReaderError> {
        let listing = Install::list(&*self.0.clone()?, path)
            .ok_or_else(|| AssetReaderError::NotFound(path.into()))?;
        let paths: Vec<PathBuf> = listing.names().map(|name| path.join(name)).collect();
        Ok(Box::new(futures_lite::stream::iter(paths)))
    }

    async fn is_directory<'a>(&'a self, path: &'a Path) -> Result<bool, AssetReaderError> {
        Ok(Install::list(&*self.0.clone()?, path).is_some())
    }
}
