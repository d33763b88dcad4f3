//! Turning the paths that files name, which count from the game root, into real ones.

use std::iter::successors;

use crate::format::{
    Cause,
    files::{Files, child, join, split},
};

/// The folders at the top of a game's tree.
#[doc(hidden)]
pub const TOP_FOLDERS: [&str; 3] = ["models", "characters", "animations"];
/// The base game, from which a mod in a sibling folder takes whatever it lacks.
const BASE_GAME: &str = "etmain";

/// What to use in place of a guess. Paths count from the game root or the root of the [`Files`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// The folder that holds `models/` and `animations/`. The folders above the file come next.
    pub game_root: Option<String>,
    /// The `.anim` or MDX that poses a mesh.
    pub animations: Option<String>,
    /// The path of a `.skin`, or the suffix of one: `soldier` for `body_soldier.skin`.
    pub skin: Option<String>,
    /// More game roots, which are tried last. A file is also found there by its name alone.
    pub(crate) folders: Vec<String>,
}

/// The folders that may be the game root of one file, the likeliest first.
pub(crate) struct Roots<'a, F> {
    pub files: &'a F,
    pub folders: Vec<String>,
    /// Where companions end up when they are copied out of the game's tree, first of all the file's
    /// own folder.
    homes: Vec<String>,
}

impl<'a, F: Files> Roots<'a, F> {
    pub fn of(files: &'a F, path: &str, search: &Search) -> Self {
        let home = split(path).0;
        let ancestors = successors(Some(home), |&folder| {
            (!folder.is_empty()).then(|| split(folder).0)
        });
        let likely = ancestors.clone().map(split).filter_map(|(parent, name)| {
            let is_top = TOP_FOLDERS.iter().any(|top| top.eq_ignore_ascii_case(name));
            is_top.then(|| parent.to_owned())
        });
        let named = search
            .game_root
            .iter()
            .map(|root| normalise(root).unwrap_or_default());
        let games: Vec<String> = named.chain(likely).collect();
        let bases = games
            .iter()
            .filter(|game| !game.is_empty())
            .map(|game| child(split(game).0, BASE_GAME));
        let mut folders = Vec::new();
        for folder in games
            .iter()
            .cloned()
            .chain(ancestors.map(str::to_owned))
            .chain(bases)
            .chain(search.folders.iter().cloned())
        {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        let homes = [&[home.to_owned()], &search.folders[..]].concat();
        Self {
            files,
            folders,
            homes,
        }
    }

    /// The real path of the first of `names` in the first root that has any.
    pub async fn find(&self, names: &[String]) -> Option<String> {
        let names: Vec<String> = names.iter().filter_map(|name| normalise(name)).collect();
        for root in &self.folders {
            for name in &names {
                if let Some(found) = self.files.find(&child(root, name)).await {
                    return Some(found);
                }
            }
        }
        for home in &self.homes {
            for name in &names {
                if let Some(found) = self.files.find(&child(home, split(name).1)).await {
                    return Some(found);
                }
            }
        }
        None
    }

    /// The real path of a file that another names.
    pub async fn locate(&self, name: &str, what: &'static str) -> Result<String, Cause> {
        if normalise(name).is_none() {
            return Err(Cause::Unexpected {
                expected: "a path inside the game's folder",
                found: name.to_owned(),
            });
        }
        let tried = vec![name.to_owned()];
        let found = self.find(&tried).await;
        found.ok_or(Cause::MissingCompanion { what, tried })
    }

    /// The content of a file that has been found.
    pub async fn read(&self, path: &str, what: &'static str) -> Result<Vec<u8>, Cause> {
        let bytes = self.files.read(path).await;
        bytes.ok_or_else(|| Cause::MissingCompanion {
            what,
            tried: vec![path.to_owned()],
        })
    }
}

/// A path with single forward slashes, unless it could lead out of the root.
pub(crate) fn normalise(name: &str) -> Option<String> {
    // The game ignores a leading slash.
    join("", name.trim_start_matches(['/', '\\']))
}

/// A path without the extension of its last name.
pub(crate) fn without_extension(path: &str) -> &str {
    match path.rsplit_once('.') {
        Some((stem, extension)) if !extension.contains(['/', '\\']) => stem,
        _ => path,
    }
}

/// Whether a path ends in `.` and this extension, in any case.
pub(crate) fn has_extension(path: &str, extension: &str) -> bool {
    path.rsplit_once('.')
        .is_some_and(|(_, found)| found.eq_ignore_ascii_case(extension))
}
