//! A KotOR 1 or 2 install, read as one flat folder. See [`GameInstall`].

mod archive;
mod error;
mod game_folder;
mod index;
mod places;

use std::{
    collections::BTreeSet,
    fmt,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

pub(crate) use archive::Archive;
pub use error::{InstallError, InstallFault};
pub use game_folder::GameFolder;
pub(crate) use index::Location;

use self::index::Index;
use super::Holder;
use crate::format::files::{Files, Listing};

/// Every resource of an install, by file name: `c_hutt.mdl`.
///
/// Opening reads only the archives' tables, and each resource is read by itself when asked for.
/// Of the places that hold a name, the first wins:
///
/// 1. `override/`, then its subfolders
/// 2. `patch.erf`
/// 3. the chosen modules
/// 4. the archives in `lips/`, and the texture packs, best quality first
/// 5. the BIFs that `chitin.key` lists
///
/// A texture counts as one name whether it is a TPC, a TGA or a DDS. Among those, a loose file wins, then one
/// in a RIM, then one in an ERF or MOD, and then one in a BIF. In a tie a TPC wins, and then a TGA. The
/// pictures that lose are hidden. A TPC also hides any TXI in a later place.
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
    index: Index,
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
            index,
            listing: OnceLock::new(),
        })
    }

    /// The folder that holds `chitin.key`.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The archives and modules that are damaged or missing, one warning for each.
    pub fn warnings(&self) -> &[InstallError] {
        &self.index.warnings
    }

    /// The name of every resource, in lower case and alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.index.resources.keys().map(String::as_str)
    }

    /// The name of every module, in lower case and alphabetical order. `modules/NAME.mod` reads one,
    /// also if it is stored as RIMs.
    pub fn module_names(&self) -> impl Iterator<Item = &str> {
        let names = self.index.modules.keys().filter_map(|file| {
            let of_rim = file
                .strip_suffix(".rim")
                .filter(|name| !name.ends_with("_s"));
            file.strip_suffix(".mod").or(of_rim)
        });
        BTreeSet::from_iter(names).into_iter()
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
        let list = || Arc::new(self.index.resources.keys().cloned().collect());
        self.listing.get_or_init(list).clone()
    }

    pub(crate) fn locate(&self, name: &str) -> Option<&Location> {
        let name = name.to_lowercase();
        match name.strip_prefix("modules/") {
            Some(module) => self.locate_module(module),
            None => Some(&self.index.resources.get(&name)?.location),
        }
    }

    /// A module's MOD wins over its RIM, whichever is asked for.
    fn locate_module(&self, file: &str) -> Option<&Location> {
        let name = [".mod", ".rim"]
            .iter()
            .find_map(|end| file.strip_suffix(end));
        let choices = [".mod", ".rim", ""].map(|end| format!("{}{end}", name.unwrap_or(file)));
        choices
            .iter()
            .find_map(|choice| self.index.modules.get(choice))
    }

    /// The files in `modules/`.
    #[cfg(feature = "bevy")]
    pub(crate) fn module_listing(&self) -> Listing {
        self.index.modules.keys().cloned().collect()
    }

    /// The files in `modules/`, by lower-case name.
    #[cfg(feature = "cli")]
    pub(crate) fn module_files(&self) -> impl Iterator<Item = (&String, &Location)> {
        self.index.modules.iter()
    }

    /// Whether the install has something that wins over a module's resource.
    #[cfg_attr(not(any(feature = "bevy", feature = "cli")), allow(dead_code))]
    pub(crate) fn outranks_module(&self, name: &str, holder: Holder) -> bool {
        self.index.shadows(name, holder, |it| it.is_above_modules)
    }
}

impl fmt::Debug for GameInstall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GameInstall")
            .field("folder", &self.folder)
            .field("modules", &self.modules)
            .field("warnings", &self.index.warnings)
            .finish_non_exhaustive()
    }
}

/// Reads block the thread, so this suits tools rather than async tasks.
impl Files for GameInstall {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.read_file(path)?.ok()
    }

    async fn exists(&self, path: &str) -> bool {
        self.index.resources.contains_key(path)
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        folder.is_empty().then(|| self.listing())
    }
}
