//! The folder of a game that keeps its files in PAK, PK3 or VPK archives. See [`GameFolder`].

use std::{
    collections::{BTreeSet, HashMap},
    fmt,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use futures_lite::future::block_on;

use super::{
    Archive, InstallError, InstallFault, Location,
    index::Resources,
    places::{children, find, missing},
};
use crate::{
    format::{
        files::{Files, Listing, child, join},
        limits::PATH_DEPTH,
    },
    sync::lock,
    vfs::Folder,
};

/// The folders of the games themselves, from which a mod takes what it lacks.
const BASES: [&str; 5] = ["id1", "baseq2", "baseq3", "etmain", "hl2"];
/// A game's folder without archives has one of these.
const TOP_FOLDERS: [&str; 4] = ["progs", "models", "players", "characters"];

/// Every file of Quake 1, 2 or 3, Enemy Territory or a Source game, loose or in an archive, as one tree.
///
/// Paths ignore case. Of the places that hold a path, the first wins:
///
/// 1. loose files, if the folder has PK3 or VPK archives or none
/// 2. its archives, from the name that sorts last to the first
/// 3. loose files, if its archives are PAKs
/// 4. the same for the game's own folder, if this one is a mod beside it
///
/// ```no_run
/// # use bevy_mdl::install::GameFolder;
/// let quake = GameFolder::open("C:/Games/Quake")?;
/// let bytes = quake.read_file("progs/ogre.mdl").transpose()?;
/// # Ok::<(), bevy_mdl::install::InstallError>(())
/// ```
pub struct GameFolder {
    path: PathBuf,
    places: Vec<Place>,
    warnings: Vec<InstallError>,
    listings: Mutex<HashMap<String, Option<Arc<Listing>>>>,
}

enum Place {
    Loose(Folder),
    Packed(Resources),
}

impl GameFolder {
    /// Indexes a game. `path` is its install, its own folder such as `id1`, or a mod's folder.
    /// It may also be one archive, which then ranks above the folder that it is in.
    ///
    /// It fails only if there is no such game. A damaged archive is one of the [`warnings`](Self::warnings).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InstallError> {
        let path = path.as_ref();
        let mut game = Self {
            path: path.to_owned(),
            places: Vec::new(),
            warnings: Vec::new(),
            listings: Mutex::default(),
        };
        let real = path
            .canonicalize()
            .map_err(|it| InstallFault::Io(it).at(path))?;
        let mut folder = real.clone();
        if path.is_file() {
            game.add_archive(path);
            game.warnings.pop().map_or(Ok(()), Err)?;
            folder.pop();
        } else if let Some(base) = base_in(path) {
            folder = base;
        } else if archives_in(path).is_empty()
            && TOP_FOLDERS.iter().all(|it| find(path, it).is_none())
        {
            return Err(missing(
                &[&["*.pak", "*.pk3", "*.vpk"][..], &BASES, &TOP_FOLDERS].concat(),
            )
            .at(path));
        }
        game.add_folder(&folder, &real);
        let base = folder.parent().and_then(base_in);
        if let Some(base) = base.filter(|base| base.file_name() != folder.file_name()) {
            game.add_folder(&base, &real);
        }
        Ok(game)
    }

    /// `known` is an archive that has been added already.
    fn add_folder(&mut self, folder: &Path, known: &Path) {
        let archives = archives_in(folder);
        let loose_wins = archives.iter().any(|it| extension(it) != "pak");
        let place = self.places.len();
        for archive in archives.iter().filter(|it| *it != known) {
            match archive.is_dir() {
                true => self.places.push(Place::Loose(Folder::new(archive))),
                false => self.add_archive(archive),
            }
        }
        self.places.insert(
            if loose_wins { place } else { self.places.len() },
            Place::Loose(Folder::new(folder)),
        );
    }

    fn add_archive(&mut self, path: &Path) {
        let archive = Archive::of_pak(path);
        self.warnings.extend(archive.faults);
        self.places.push(Place::Packed(archive.resources));
    }

    /// The path that it was opened with.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The archives that are damaged, one warning for each.
    pub fn warnings(&self) -> &[InstallError] {
        &self.warnings
    }

    /// The path of every file, in lower case and alphabetical order. It walks through the loose folders.
    pub fn names(&self) -> Vec<String> {
        let (mut names, mut folders) = (Vec::new(), vec![(String::new(), 0)]);
        while let Some((folder, depth)) = folders.pop() {
            for name in self.listing(&folder).iter().flat_map(|it| it.names()) {
                let path = child(&folder, name);
                if self.locate(&path).is_some() {
                    names.extend((depth > 0 || !is_archive(path.as_ref())).then_some(path));
                } else if depth + 1 < PATH_DEPTH.max && !is_archive(path.as_ref()) {
                    folders.push((path, depth + 1));
                }
            }
        }
        names.sort_unstable();
        names
    }

    /// Reads a file, or gives `None` if there is no such path. It blocks.
    pub fn read_file(&self, path: &str) -> Option<Result<Vec<u8>, InstallError>> {
        Some(self.locate(path)?.read())
    }

    pub(crate) fn locate(&self, path: &str) -> Option<Location> {
        let path = join("", path)?.to_lowercase();
        self.places.iter().find_map(|place| match place {
            Place::Packed(files) => files.get(&path).cloned(),
            Place::Loose(folder) => Some(Location::loose(
                folder.locate(&block_on(folder.find(&path))?),
            )),
        })
    }

    /// What a folder holds in all the places together, in lower case.
    pub(crate) fn listing(&self, folder: &str) -> Option<Arc<Listing>> {
        let folder = if folder.is_empty() {
            String::new()
        } else {
            join("", folder)?.to_lowercase()
        };
        let list = |folder: &String| {
            let (prefix, mut names) = (child(folder, ""), BTreeSet::new());
            for place in &self.places {
                match place {
                    Place::Packed(files) => {
                        let below = files
                            .range(prefix.clone()..)
                            .map_while(|(path, _)| path.strip_prefix(&prefix));
                        names.extend(
                            below
                                .filter_map(|it| it.split('/').next())
                                .map(str::to_owned),
                        );
                    }
                    Place::Loose(files) => {
                        let found = block_on(files.find_folder(folder));
                        names.extend(
                            found
                                .iter()
                                .flat_map(|(_, it)| it.names())
                                .map(str::to_lowercase),
                        );
                    }
                }
            }
            names.retain(|name| join("", name).is_some());
            (!names.is_empty()).then(|| Arc::new(names.into_iter().collect()))
        };
        lock(&self.listings)
            .entry(folder)
            .or_insert_with_key(list)
            .clone()
    }
}

fn base_in(folder: &Path) -> Option<PathBuf> {
    BASES
        .iter()
        .filter_map(|base| find(folder, base))
        .find(|it| it.is_dir())
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

fn is_archive(path: &Path) -> bool {
    matches!(&*extension(path), "pak" | "pk3" | "pk3dir" | "vpk")
}

/// From the one that wins to the one that loses.
fn archives_in(folder: &Path) -> Vec<PathBuf> {
    let mut archives = children(folder).unwrap_or_default();
    // These hold only the data of a VPK.
    let is_numbered = |path: &Path| {
        let name = path.to_string_lossy().to_lowercase();
        let number = name.strip_suffix(".vpk").and_then(|it| it.rsplit_once('_'));
        number.is_some_and(|(_, it)| it.len() == 3 && it.parse::<u16>().is_ok())
    };
    archives.retain(|it| is_archive(it) && !is_numbered(it) && (it.is_file() || it.is_dir()));
    archives.sort_by_cached_key(|path| {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_uppercase();
        // `pak10.pak` comes after `pak9.pak`.
        let number = name
            .strip_prefix("PAK")
            .and_then(|it| it.strip_suffix(".PAK")?.parse::<u32>().ok());
        std::cmp::Reverse((number.is_none(), number, name))
    });
    archives
}

impl fmt::Debug for GameFolder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GameFolder")
            .field("path", &self.path)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

/// Reads block the thread, so this suits tools rather than async tasks.
impl Files for GameFolder {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.read_file(path)?.ok()
    }

    async fn exists(&self, path: &str) -> bool {
        path == path.to_lowercase() && self.locate(path).is_some()
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        (folder == folder.to_lowercase()).then(|| self.listing(folder))?
    }
}
