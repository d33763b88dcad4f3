//! Finding the folders and archives of an install, in any letter case and in order of rank.

use std::{
    collections::{HashSet, VecDeque},
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    InstallError, InstallFault,
    index::{Index, Location, OpenFile, Resources},
};
use crate::format::{
    Cause, FormatError,
    files::{child, join},
    kotor::archive::{Key, ResourceId, Span, parse_bif, parse_capsule},
};
use crate::vfs::Holder;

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
fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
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
    let (file, span) = (path.into(), None);
    (name, Location { file, span })
}

/// A file or folder below `root`, in any case. The path cannot lead out of `root`.
fn find(root: &Path, path: &str) -> Option<PathBuf> {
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

fn missing(looked_for: &[impl ToString]) -> InstallFault {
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
    let mut place = Resources::new();
    let read = OpenFile::open(&path).and_then(|file| {
        let entries = parse_capsule(file.length, |span| file.read(span))?;
        let entries = entries.iter().map(|entry| (&entry.id, Ok(entry.span)));
        add_entries(&mut place, &path, file.length, entries)
    });
    index.or_warn(&path, read);
    let is_rim = path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("rim"));
    index.add(place, if is_rim { Holder::Rim } else { Holder::Erf });
}

fn add_bifs(index: &mut Index, root: &Path) {
    let Some(path) = index.or_warn(root, find(root, KEY).ok_or_else(|| missing(&[KEY]))) else {
        return;
    };
    let (file, span) = (path.as_path().into(), None);
    let bytes = Location { file, span }.read().map_err(|error| error.fault);
    let Some(key) = index.or_warn(&path, bytes.and_then(|bytes| Ok(Key::parse(&bytes)?))) else {
        return;
    };
    let mut by_bif = vec![Vec::new(); key.bifs.len()];
    let mut stray = Ok(());
    for entry in &key.entries {
        match by_bif.get_mut(entry.bif) {
            Some(entries) => entries.push(entry),
            None => stray = Err(out_of_range("BIF", entry.bif, key.bifs.len())),
        }
    }
    index.or_warn(&path, stray);

    let mut place = Resources::new();
    for (name, entries) in key.bifs.iter().zip(by_bif) {
        let found =
            find(root, name).ok_or_else(|| missing(&[name.replace('\\', "/").escape_debug()]));
        let Some(path) = index.or_warn(root, found) else {
            continue;
        };
        let read = OpenFile::open(&path).and_then(|file| {
            let spans = parse_bif(file.length, |span| file.read(span))?;
            let span = |at| {
                spans
                    .get(at)
                    .copied()
                    .ok_or_else(|| out_of_range("resource", at, spans.len()))
            };
            let entries = entries.iter().map(|entry| (&entry.id, span(entry.index)));
            add_entries(&mut place, &path, file.length, entries)
        });
        index.or_warn(&path, read);
    }
    index.add(place, Holder::Bif);
}

/// Adds the entries that lie within an archive, and gives the first fault among the others.
fn add_entries<'a>(
    place: &mut Resources,
    archive: &Path,
    length: u64,
    entries: impl Iterator<Item = (&'a ResourceId, Result<Span, FormatError>)>,
) -> Result<(), InstallFault> {
    let archive = Arc::<Path>::from(archive);
    let mut outcome = Ok(());
    for (id, span) in entries {
        let added = span
            .and_then(|span| span.check(length, "a resource"))
            .map(|span| {
                let (file, span) = (archive.clone(), Some(span));
                place
                    .entry(id.to_string())
                    .or_insert(Location { file, span });
            });
        outcome = outcome.and(added);
    }
    Ok(outcome?)
}

fn out_of_range(what: &'static str, index: usize, count: usize) -> FormatError {
    let index = index as i64;
    Cause::OutOfRange { what, index, count }.into()
}
