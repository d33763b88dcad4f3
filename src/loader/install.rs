//! An install as a Bevy asset source.

use std::{
    collections::BTreeMap,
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
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::source::{Install, Installs};
use crate::{
    format::files::Listing,
    scenes::leave_out_of_scenes,
    vfs::{
        Holder,
        install::{GameInstall, InstallError},
    },
};

/// Mounts a KotOR 1 or 2 install as the asset source `kotor://`.
///
/// Like every asset source, it must be added **before** `DefaultPlugins`.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_mdl::prelude::*;
/// App::new()
///     .add_plugins((GameInstallPlugin::new("C:/Games/swkotor"), DefaultPlugins, MdlPlugins))
///     .add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
///         commands.spawn(MdlRoot(assets.load("kotor://p_bastilabb.mdl")));
///     })
///     .run();
/// ```
///
/// A wrong folder is logged, and is the error of every load from the source. To handle it yourself,
/// [open](GameInstall::open) the install and make the plugin [`from`](From) that.
#[derive(Clone, Debug)]
pub struct GameInstallPlugin {
    name: String,
    origin: Origin,
    modules: Vec<String>,
}

#[derive(Clone, Debug)]
enum Origin {
    Folder(PathBuf),
    Opened(Arc<GameInstall>),
}

impl GameInstallPlugin {
    /// Mounts the install in `folder`, which is the one with `chitin.key`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self::with_origin(Origin::Folder(folder.into()))
    }

    /// Names the source something other than `kotor`, so that two games can be mounted together.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// Adds the resources of a module, such as `danm13`, to the source, ranked after those added
    /// before. To show a module, load `kotor://modules/danm13.mod` instead.
    #[must_use]
    pub fn with_module(mut self, module: impl Into<String>) -> Self {
        self.modules.push(module.into());
        self
    }

    fn with_origin(origin: Origin) -> Self {
        Self {
            name: "kotor".to_owned(),
            origin,
            modules: Vec::new(),
        }
    }

    fn open(&self) -> Result<Arc<GameInstall>, InstallError> {
        match &self.origin {
            Origin::Opened(install) if self.modules.is_empty() => Ok(install.clone()),
            Origin::Opened(install) => {
                let modules = install.modules.iter().chain(&self.modules);
                GameInstall::open_with_modules(install.folder(), modules).map(Arc::new)
            }
            Origin::Folder(folder) => {
                GameInstall::open_with_modules(folder, &self.modules).map(Arc::new)
            }
        }
    }
}

impl From<GameInstall> for GameInstallPlugin {
    fn from(install: GameInstall) -> Self {
        Self::with_origin(Origin::Opened(Arc::new(install)))
    }
}

impl Plugin for GameInstallPlugin {
    fn build(&self, app: &mut App) {
        let mount = Mount(self.open().map_err(|error| io::Error::other(error).into()));
        if let Ok(install) = &mount.0 {
            let indexed = Indexed {
                modules: Arc::new(install.module_listing()),
                install: install.clone(),
            };
            let mut installs = app.world_mut().get_resource_or_init::<Installs>();
            installs
                .0
                .insert(self.name.clone().into(), Arc::new(indexed));
        }
        leave_out_of_scenes::<GameInstalls>(app);
        let mut installs = app.world_mut().get_resource_or_init::<GameInstalls>();
        installs.0.insert(self.name.clone(), mount.clone());

        let reader = move || Box::new(mount.clone()) as Box<dyn ErasedAssetReader>;
        let source = AssetSourceBuilder::new(reader.clone()).with_processed_reader(reader);
        app.register_asset_source(self.name.clone(), source);
    }

    /// Logging is not set up until `DefaultPlugins` is built.
    fn finish(&self, app: &mut App) {
        match &app.world().resource::<GameInstalls>().0[&self.name].0 {
            Ok(install) => install
                .warnings()
                .iter()
                .for_each(|warning| tracing::warn!("{warning}")),
            Err(error) => tracing::error!("nothing is mounted at {}://. {error}", self.name),
        }
    }

    fn is_unique(&self) -> bool {
        false
    }
}

/// The installs that a [`GameInstallPlugin`] has mounted, for listing what they hold.
#[derive(Resource, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Resource, Clone, Debug, Default)]
#[type_path = "bevy_mdl::install::plugin"]
pub struct GameInstalls(BTreeMap<String, Mount>);

impl GameInstalls {
    /// The install behind an asset source, such as `"kotor"`. It is `None` if the folder was not an install.
    pub fn get(&self, source: &str) -> Option<&GameInstall> {
        self.0.get(source)?.0.as_deref().ok()
    }

    /// Every install, with the name of its asset source.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &GameInstall)> {
        self.0
            .keys()
            .filter_map(|source| Some((source.as_str(), self.get(source)?)))
    }
}

/// An install as the loader asks of it.
struct Indexed {
    install: Arc<GameInstall>,
    modules: Arc<Listing>,
}

impl Install for Indexed {
    fn list(&self, folder: &Path) -> Option<Arc<Listing>> {
        match folder.to_str()? {
            "" => Some(self.install.listing()),
            name => name
                .eq_ignore_ascii_case("modules")
                .then(|| self.modules.clone()),
        }
    }

    fn outranks_module(&self, name: &str, holder: Holder) -> bool {
        self.install.outranks_module(name, holder)
    }
}

/// An install, or why there is none.
#[derive(Clone, Debug)]
struct Mount(Result<Arc<GameInstall>, AssetReaderError>);

fn not_found(path: &Path) -> AssetReaderError {
    AssetReaderError::NotFound(path.to_owned())
}

impl AssetReader for Mount {
    async fn read<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        let install = self.0.clone()?;
        let location = install
            .locate(&path.to_string_lossy().replace('\\', "/"))
            .ok_or_else(|| not_found(path))?
            .clone();
        let bytes = blocking::unblock(move || location.read()).await;
        Ok(VecReader::new(bytes.map_err(io::Error::other)?))
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        Err(not_found(path))
    }

    async fn read_directory<'a>(
        &'a self,
        path: &'a Path,
    ) -> Result<Box<PathStream>, AssetReaderError> {
        if !AssetReader::is_directory(self, path).await? {
            return Err(not_found(path));
        }
        let paths = Vec::from_iter(self.0.clone()?.names().map(PathBuf::from));
        Ok(Box::new(futures_lite::stream::iter(paths)))
    }

    async fn is_directory<'a>(&'a self, path: &'a Path) -> Result<bool, AssetReaderError> {
        Ok(path.as_os_str().is_empty())
    }
}
