//! A KotOR 1 or 2 install, read as one flat folder. See [`GameInstall`].

mod error;
mod index;
mod places;

use std::{
    collections::BTreeMap,
    fmt,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

pub use error::{InstallError, InstallFault};
pub(crate) use index::Location;

use crate::format::files::{Files, Listing};

/// Every resource of an install, by file name: `c_hutt.mdl`.
///
/// Opening reads only the archives' tables, and each resource is read by itself when asked for.
/// Of the places that hold a name, the first wins:
///
/// 1. `override/`, then its subfolders
/// 2. `patch.erf`
/// 3. the chosen modules
/// 4. the texture packs, best quality first
/// 5. the BIFs that `chitin.key` lists
///
/// A texture counts as one name whether it is a TPC, a TGA or a DDS, and within one place they rank
/// in that order. What it shadows is hidden: the other kinds of picture and, for a TPC, any TXI in a
/// later place.
///
/// ```no_run
/// # use bevy_mdl::install::GameInstall;
/// let install = GameInstall::open("C:/Games/swkotor")?;
/// let models = install.names().filter(|name| name.ends_with(".mdl")).count();
/// let bytes = install.read_file("c_hutt.mdl").transpose()?;
/// # Ok::<(), bevy_mdl::install::InstallError>(())
/// ```
pub struct GameInstall {
    folder: PathBuf,
    pub(crate) modules: Vec<String>,
    resources: BTreeMap<String, Location>,
    warnings: Vec<InstallError>,
    listing: OnceLock<Arc<Listing>>,
}

impl GameInstall {
    /// Indexes the install in `folder`, without any module.
    ///
    /// It fails only if the folder is not an install. A damaged archive is one of the
    /// [`warnings`](Self::warnings).
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, InstallError> {
        Self::open_with_modules(folder, [""; 0])
    }

    /// Indexes the install in `folder` with some of its `modules/`, such as `danm13`. The earlier
    /// of two modules wins.
    pub fn open_with_modules(
        folder: impl AsRef<Path>,
        modules: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, InstallError> {
        let folder = places::find_root(folder.as_ref())?;
        let modules = Vec::from_iter(modules.into_iter().map(|name| name.as_ref().to_owned()));
        let index = places::index(&folder, &modules);
        Ok(Self {
            folder,
            modules,
            resources: index.resources,
            warnings: index.warnings,
            listing: OnceLock::new(),
        })
    }

    /// The folder that holds `chitin.key`.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The archives and modules that are damaged or missing, one warning for each.
    pub fn warnings(&self) -> &[InstallError] {
        &self.warnings
    }

    /// The name of every resource, in lower case and alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.resources.keys().map(String::as_str)
    }

    /// The archive or loose file that serves a name, given in any case.
    pub fn origin(&self, name: &str) -> Option<&Path> {
        self.locate(name).map(|location| &*location.file)
    }

    /// Reads a resource, named in any case, or gives `None` if there is no such name. It blocks.
    pub fn read_file(&self, name: &str) -> Option<Result<Vec<u8>, InstallError>> {
        self.locate(name).map(Location::read)
    }

    pub(crate) fn listing(&self) -> Arc<Listing> {
        let list = || Arc::new(self.resources.keys().cloned().collect());
        self.listing.get_or_init(list).clone()
    }

    pub(crate) fn locate(&self, name: &str) -> Option<&Location> {
        self.resources.get(&name.to_lowercase())
    }
}

impl fmt::Debug for GameInstall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GameInstall")
            .field("folder", &self.folder)
            .field("modules", &self.modules)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

/// Reads block the thread, so this suits tools rather than async tasks.
impl Files for GameInstall {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.read_file(path)?.ok()
    }

    async fn exists(&self, path: &str) -> bool {
        self.resources.contains_key(path)
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        folder.is_empty().then(|| self.listing())
    }
}
