//! Finding the folders and archives of an install, in any letter case and in order of rank.

use std::{
    collections::{HashSet, VecDeque},
    fs, io,
    path::{Path, PathBuf},
};

use super::{
    Archive, InstallError, InstallFault,
    index::{Index, Location, Resources},
};
use crate::{
    format::files::{child, join},
    vfs::Holder,
};

const KEY: &str = "chitin.key";
const OVERRIDE: &str = "override";
const MODULES: &str = "modules";
const TEXTURE_PACKS: &str = "texturepacks";
/// The ports to Linux and macOS keep the data below the game's folder.
const PORT_FOLDERS: [&str; 3] = ["steamassets", "Contents/Assets", "Contents/GameData"];

/// The folder that holds the game's data: `folder`, or one below it.
pub(super) fn find_root(folder: &Path) -> Result<PathBuf, InstallError> {
    let keys = PORT_FOLDERS.map(|port| child(port, KEY));
    let signs = [KEY].into_iter().chain(keys.iter().map(String::as_str));
    let signs = signs.chain([OVERRIDE, TEXTURE_PACKS]);
    if let Err(error) = fs::read_dir(folder)
        && error.kind() == io::ErrorKind::PermissionDenied
    {
        return Err(InstallFault::Io(error).at(folder));
    }
    let root = signs
        .clone()
        .find_map(|sign| Some(find(folder, sign)?.parent()?.to_owned()));
    root.ok_or_else(|| {
        let looked_for = signs.map(str::to_owned).collect();
        InstallFault::NotAnInstall { looked_for }.at(folder)
    })
}

/// Indexes every place of the install at `root`.
pub(super) fn index(root: &Path, modules: &[String]) -> Index {
    let mut index = Index::default();
    if let Some(folder) = find(root, OVERRIDE) {
        add_loose_files(&mut index, folder);
    }
    if let Some(patch) = find(root, "patch.erf") {
        add_capsule(&mut index, patch);
    }
    for resource in index.resources.values_mut() {
        resource.is_above_modules = true;
    }
    index.modules = files_in(&mut index, root, MODULES)
        .into_iter()
        .map(loose)
        .collect();
    let mut capsules = Vec::new();
    for module in modules {
        let found = find_module(root, module);
        capsules.extend(index.or_warn(root, found).into_iter().flatten());
    }
    // A line of speech has the same name in every module, so all of these serve together.
    let is_capsule = |path: &PathBuf| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("mod"))
    };
    capsules.extend(
        files_in(&mut index, root, "lips")
            .into_iter()
            .filter(is_capsule),
    );
    for pack in ["tpa", "tpb", "tpc", "gui"] {
        capsules.extend(find(root, &format!("{TEXTURE_PACKS}/swpc_tex_{pack}.erf")));
    }
    for path in capsules {
        add_capsule(&mut index, path);
    }
    add_bifs(&mut index, root);
    index
}

/// What a folder holds, sorted so that the winner among equal names never varies.
pub(super) fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort_unstable();
    Ok(paths)
}

/// The files in a folder of the install, which need not exist.
fn files_in(index: &mut Index, root: &Path, folder: &str) -> Vec<PathBuf> {
    let paths = find(root, folder).and_then(|folder| index.or_warn(&folder, children(&folder)));
    paths
        .into_iter()
        .flatten()
        .filter(|path| path.is_file())
        .collect()
}

/// A loose file with its name as a resource.
fn loose(path: PathBuf) -> (String, Location) {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    (name, Location::loose(path))
}

/// A file or folder below `root`, in any case. The path cannot lead out of `root`.
pub(super) fn find(root: &Path, path: &str) -> Option<PathBuf> {
    join("", path)?
        .split('/')
        .try_fold(root.to_owned(), |folder, name| {
            let is_named = |path: &PathBuf| {
                path.file_name()
                    .is_some_and(|real| real.eq_ignore_ascii_case(name))
            };
            // A pipe or a device would block whoever opens it.
            let is_plain = |path: &PathBuf| path.is_file() || path.is_dir();
            children(&folder)
                .ok()?
                .into_iter()
                .filter(is_named)
                .find(is_plain)
        })
}

pub(super) fn missing(looked_for: &[impl ToString]) -> InstallFault {
    let looked_for = looked_for.iter().map(ToString::to_string).collect();
    InstallFault::Missing { looked_for }
}

/// A MOD replaces the RIMs of its name. K2 keeps dialogue apart from both.
fn find_module(root: &Path, module: &str) -> Result<Vec<PathBuf>, InstallFault> {
    let module = module.to_lowercase();
    let name = [".mod", ".rim", ".erf"]
        .iter()
        .find_map(|end| module.strip_suffix(end));
    let path = |end: &str| format!("modules/{}{end}", name.unwrap_or(&module));
    let choices: [&[&str]; 3] = [&[".mod"], &[".rim", "_s.rim"], &[".erf"]];
    let existing = |ends: &[&'static str]| {
        Vec::from_iter(ends.iter().filter_map(|end| find(root, &path(end))))
    };
    let found = choices
        .into_iter()
        .map(existing)
        .find(|found| !found.is_empty());
    let mut found = found.ok_or_else(|| missing(&choices.map(|ends| path(ends[0]))))?;
    found.extend(existing(&["_dlg.erf"]));
    Ok(found)
}

/// Each folder is a place of its own, and shallower ones come first.
fn add_loose_files(index: &mut Index, folder: PathBuf) {
    let (mut folders, mut visited) = (VecDeque::from([folder]), HashSet::new());
    while let Some(folder) = folders.pop_front() {
        // Links can lead in a circle.
        if !visited.insert(fs::canonicalize(&folder).unwrap_or_else(|_| folder.clone())) {
            continue;
        }
        let mut place = Resources::new();
        for path in index
            .or_warn(&folder, children(&folder))
            .unwrap_or_default()
        {
            if path.is_file() {
                let (name, location) = loose(path);
                place.entry(name).or_insert(location);
            } else if path.is_dir() {
                folders.push_back(path);
            }
        }
        index.add(place, Holder::Folder);
    }
}

fn add_capsule(index: &mut Index, path: PathBuf) {
    let is_rim = path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("rim"));
    let holder = if is_rim { Holder::Rim } else { Holder::Erf };
    add_archive(index, Archive::of_capsule(&path), holder);
}

fn add_bifs(index: &mut Index, root: &Path) {
    if let Some(path) = index.or_warn(root, find(root, KEY).ok_or_else(|| missing(&[KEY]))) {
        add_archive(index, Archive::of_key(&path), Holder::Bif);
    }
}

fn add_archive(index: &mut Index, archive: Archive, holder: Holder) {
    index.warnings.extend(archive.faults);
    index.add(archive.resources, holder);
}
