//! The resources of one archive on disk: an ERF, MOD, RIM, PAK, PK3 or VPK, or the BIFs of a KEY.

use std::{
    collections::btree_map::Entry,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    InstallError, InstallFault,
    index::{Location, OpenFile, Resources},
    places::{find, missing},
};
use crate::format::{
    Cause, FormatError,
    kotor::archive::{self, Key, KeyEntry, ResourceId, Span, parse_bif, parse_capsule},
    quake::archive::{Packing, parse_index},
    source::vpk,
};

/// What could be read of an archive.
#[derive(Default)]
pub(crate) struct Archive {
    pub resources: Resources,
    /// The names that it holds more than once. The first of each counts.
    pub repeated: Vec<String>,
    /// The first fault in each of its files.
    pub faults: Vec<InstallError>,
}

impl Archive {
    /// Reads the index of an ERF, MOD or RIM.
    pub fn of_capsule(path: &Path) -> Self {
        Self::of_index(path, |file| {
            parse_capsule(file.length, |span| file.read(span))
        })
    }

    /// Reads the index of a BIF without its KEY, so that each resource is named by its number.
    #[cfg(feature = "cli")]
    pub fn of_lone_bif(path: &Path) -> Self {
        use crate::format::kotor::archive::parse_numbered_bif;
        Self::of_index(path, |file| {
            parse_numbered_bif(file.length, |span| file.read(span))
        })
    }

    /// Reads the index of a VPK. The files with its data are opened only when they are read.
    fn of_vpk(path: &Path, file: &OpenFile) -> Result<Self, InstallFault> {
        let opening = |size| file.read(Span { offset: 0, size });
        let entries = vpk::parse_index(&opening(vpk::index_bytes(&opening(12)?)?)?)?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let (stem, mut files) = (
            stem.rsplit_once('_').map_or(&*stem, |it| it.0),
            std::collections::HashMap::new(),
        );
        let mut archive = Self::default();
        for entry in entries {
            let file = files
                .entry(entry.archive)
                .or_insert_with(|| match entry.archive {
                    Some(number) => {
                        Arc::<Path>::from(path.with_file_name(format!("{stem}_{number:03}.vpk")))
                    }
                    None => path.into(),
                });
            let preload =
                (!entry.preload.is_empty() || entry.span.size == 0).then(|| entry.preload.into());
            let location = Location {
                file: file.clone(),
                span: Some(entry.span),
                packing: Packing::Stored,
                preload,
            };
            archive.insert(entry.path.replace('\\', "/").to_lowercase(), location);
        }
        Ok(archive)
    }

    /// Reads the index of a PAK, PK3 or VPK.
    pub fn of_pak(path: &Path) -> Self {
        let is_vpk = |file: &OpenFile| {
            file.read(Span { offset: 0, size: 4 })
                .is_ok_and(|it| it == vpk::MAGIC)
        };
        if let Some(file) = OpenFile::open(path).ok().filter(is_vpk) {
            return Self::of_vpk(path, &file).unwrap_or_else(|fault| Self {
                faults: vec![fault.at(path)],
                ..Self::default()
            });
        }
        let (mut archive, file) = (Self::default(), Arc::<Path>::from(path));
        let read = || Ok(parse_index(std::fs::File::open(path)?)?);
        let entries = read().map_err(|it: InstallFault| archive.faults.push(it.at(path)));
        for entry in entries.unwrap_or_default() {
            let location = Location {
                file: file.clone(),
                span: Some(entry.span),
                packing: entry.packing,
                preload: None,
            };
            archive.insert(entry.path.replace('\\', "/").to_lowercase(), location);
        }
        archive
    }

    fn insert(&mut self, name: String, location: Location) {
        match self.resources.entry(name) {
            Entry::Vacant(place) => _ = place.insert(location),
            Entry::Occupied(taken) => self.repeated.push(taken.key().clone()),
        }
    }

    fn of_index(
        path: &Path,
        parse: impl Fn(&OpenFile) -> Result<Vec<archive::Entry>, InstallFault>,
    ) -> Self {
        let mut archive = Self::default();
        let read = OpenFile::open(path).and_then(|file| {
            archive.add(
                path,
                file.length,
                parse(&file)?.iter().map(|it| (&it.id, Ok(it.span))),
            )
        });
        archive.faults.extend(read.err().map(|it| it.at(path)));
        archive
    }

    /// Reads the KEY at `path` and the index of each BIF that it lists below its own folder.
    pub fn of_key(path: &Path) -> Self {
        let root = path
            .parent()
            .filter(|it| *it != Path::new(""))
            .unwrap_or(Path::new("."));
        Self::of_bifs(path, |name| {
            let lack = || missing(&[name.replace('\\', "/").escape_debug()]).at(root);
            Some(find(root, name).ok_or_else(lack))
        })
    }

    /// Reads the KEY at `path`. `locate` gives the file of each BIF, or `None` to leave it out.
    pub fn of_bifs(
        path: &Path,
        locate: impl Fn(&str) -> Option<Result<PathBuf, InstallError>>,
    ) -> Self {
        let mut archive = Self::default();
        let parse =
            |bytes: Vec<u8>| Key::parse(&bytes).map_err(|it| InstallFault::from(it).at(path));
        let key = (Location::loose(path).read().and_then(parse))
            .map_err(|fault| archive.faults.push(fault))
            .unwrap_or_default();
        let mut by_bif = vec![Vec::new(); key.bifs.len()];
        let mut stray = None;
        for entry in &key.entries {
            match by_bif.get_mut(entry.bif) {
                Some(entries) => entries.push(entry),
                None => stray = Some(out_of_range("BIF", entry.bif, key.bifs.len())),
            }
        }
        (archive.faults).extend(stray.map(|it| InstallFault::from(it).at(path)));
        for (name, entries) in key.bifs.iter().zip(by_bif) {
            let Some(bif) = locate(name) else { continue };
            let read = bif.and_then(|bif| archive.add_bif(&bif, &entries).map_err(|it| it.at(bif)));
            archive.faults.extend(read.err());
        }
        archive
    }

    fn add_bif(&mut self, path: &Path, entries: &[&KeyEntry]) -> Result<(), InstallFault> {
        let file = OpenFile::open(path)?;
        let spans = parse_bif(file.length, |span| file.read(span))?;
        let span = |at| {
            let lack = || out_of_range("resource", at, spans.len());
            spans.get(at).copied().ok_or_else(lack)
        };
        let entries = entries.iter().map(|entry| (&entry.id, span(entry.index)));
        self.add(path, file.length, entries)
    }

    /// Adds the entries that lie within a file, and gives the first fault among the others.
    fn add<'a>(
        &mut self,
        path: &Path,
        length: u64,
        entries: impl Iterator<Item = (&'a ResourceId, Result<Span, FormatError>)>,
    ) -> Result<(), InstallFault> {
        let path = Arc::<Path>::from(path);
        let mut outcome = Ok(());
        for (id, span) in entries {
            let added = span
                .and_then(|span| span.check(length, "a resource"))
                .map(|span| {
                    let (file, span, packing) = (path.clone(), Some(span), Packing::Stored);
                    self.insert(
                        id.to_string(),
                        Location {
                            file,
                            span,
                            packing,
                            preload: None,
                        },
                    );
                });
            outcome = outcome.and(added);
        }
        Ok(outcome?)
    }
}

fn out_of_range(what: &'static str, index: usize, count: usize) -> FormatError {
    let index = index as i64;
    Cause::OutOfRange { what, index, count }.into()
}
