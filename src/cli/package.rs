//! An archive that the user names, of whichever kind.

use std::{
    cmp::Ordering,
    fs::{self, File},
    hash::{Hash, Hasher},
    io::Read,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Failure, output, target::folder_of};
use crate::{
    format::files::{Listing, split},
    vfs::install::{Archive, GameFolder, Location},
};

/// An open archive or game folder. Two are the same if their paths are.
pub struct Package {
    pub path: PathBuf,
    content: Content,
}

enum Content {
    Archive(Archive),
    Game(GameFolder),
}

#[derive(Clone, Copy, PartialEq)]
pub enum PackageKind {
    /// An ERF, MOD or RIM.
    Capsule,
    Key,
    Bif,
    /// A PAK, PK3 or VPK.
    Pak,
}

impl PackageKind {
    pub fn of(path: &Path) -> Option<Self> {
        let mut magic = [0; 8];
        // Opening a pipe would wait for ever.
        let mut file = path.is_file().then(|| File::open(path).ok())??;
        file.read_exact(&mut magic).ok()?;
        match magic.split_at(4) {
            (b"ERF " | b"MOD " | b"RIM " | b"SAV " | b"HAK ", [b'V', ..]) => Some(Self::Capsule),
            (b"KEY ", [b'V', ..]) => Some(Self::Key),
            (b"BIFF", [b'V', ..]) => Some(Self::Bif),
            (b"\x34\x12\xAA\x55" | b"PACK" | b"PK\x03\x04" | b"PK\x05\x06", _) => Some(Self::Pak),
            _ => None,
        }
    }
}

impl Package {
    /// Fails if nothing in it can be read. Lesser faults are printed as warnings.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let blame = |fault: &dyn std::fmt::Display| format!("{}: {fault}", path.display());
        path.metadata().map_err(|it| blame(&it))?;
        let mut archive = match PackageKind::of(path) {
            Some(PackageKind::Capsule) => Archive::of_capsule(path),
            Some(PackageKind::Pak) => Archive::of_pak(path),
            Some(PackageKind::Key) => Archive::of_key(path),
            Some(PackageKind::Bif) => named_by_key(path).unwrap_or_else(|| {
                let why = "no KEY that lists it is in its folder or the one above";
                output::warning(blame(&format!(
                    "its files go by their numbers, because {why}"
                )));
                Archive::of_lone_bif(path)
            }),
            None => {
                return Err(blame(
                    &"not an archive; expected an ERF, MOD, RIM, KEY, BIF, PAK, PK3 or VPK",
                )
                .into());
            }
        };
        if archive.resources.is_empty() && !archive.faults.is_empty() {
            return Err(archive.faults.swap_remove(0).into());
        }
        archive.faults.iter().for_each(output::warning);
        for name in &archive.repeated {
            output::warning(blame(&format!(
                "{name:?} is in it more than once; the first counts"
            )));
        }
        Ok(Self {
            path: path.into(),
            content: Content::Archive(archive),
        })
    }

    /// A game's folder, or a PAK or PK3 with the game round it.
    pub fn of_game(path: &Path) -> Result<Self, Failure> {
        let game = GameFolder::open(path)?;
        game.warnings().iter().for_each(output::warning);
        Ok(Self {
            path: path.into(),
            content: Content::Game(game),
        })
    }

    /// `name` may be in any case.
    pub fn locate(&self, name: &str) -> Option<Location> {
        match &self.content {
            Content::Archive(archive) => archive.resources.get(&name.to_lowercase()).cloned(),
            Content::Game(game) => game.locate(name),
        }
    }

    /// In lower case.
    pub fn names(&self) -> Vec<String> {
        match &self.content {
            Content::Archive(archive) => archive.resources.keys().cloned().collect(),
            Content::Game(game) => game.names(),
        }
    }

    /// Only a game has folders.
    pub fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        match &self.content {
            Content::Archive(_) => None,
            Content::Game(game) => game.listing(folder),
        }
    }
}

/// The resources of a BIF, under the names that a KEY near it gives them.
fn named_by_key(bif: &Path) -> Option<Archive> {
    let (own, folder) = (bif.file_name()?, folder_of(bif));
    let near = [folder.to_owned(), folder.join("..")].map(fs::read_dir);
    let mut keys = Vec::from_iter(
        near.into_iter()
            .flatten()
            .flatten()
            .flatten()
            .map(|it| it.path()),
    );
    keys.retain(|path| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("key"))
            && path.is_file()
    });
    keys.sort_unstable();
    let is_own = |listed: &str| own.eq_ignore_ascii_case(split(&listed.replace('\\', "/")).1);
    let read = |key: &PathBuf| Archive::of_bifs(key, |it| is_own(it).then(|| Ok(bif.to_owned())));
    keys.iter()
        .map(read)
        .find(|it| !it.resources.is_empty() || it.faults.iter().any(|it| it.path == bif))
}

impl PartialEq for Package {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Package {}

impl PartialOrd for Package {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Package {
    fn cmp(&self, other: &Self) -> Ordering {
        self.path.cmp(&other.path)
    }
}

impl Hash for Package {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}
