//! Which file serves each name, and reading from it.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

use super::{InstallError, InstallFault};
use crate::{
    format::{
        kotor::{TEXTURE_SUFFIXES, archive::Span, texture::Texture},
        limits,
        quake::archive::Packing,
    },
    vfs::{Holder, rank::picture_rank},
};

/// Where a resource's bytes are.
#[derive(Clone)]
pub(crate) struct Location {
    pub file: Arc<Path>,
    /// `None` for the whole of a loose file.
    pub span: Option<Span>,
    pub packing: Packing,
    /// The first bytes of its content, if the archive's index holds them.
    pub preload: Option<Arc<[u8]>>,
}

impl Location {
    pub fn loose(file: impl Into<Arc<Path>>) -> Self {
        Self {
            file: file.into(),
            span: None,
            packing: Packing::Stored,
            preload: None,
        }
    }

    pub fn read(&self) -> Result<Vec<u8>, InstallError> {
        if let Some(preload) = &self.preload {
            let rest = Self {
                preload: None,
                ..self.clone()
            };
            let is_whole = self.span.is_some_and(|it| it.size == 0);
            return Ok([
                &preload[..],
                &if is_whole { Vec::new() } else { rest.read()? },
            ]
            .concat());
        }
        let read = || {
            let file = OpenFile::open(&self.file)?;
            let size = u32::try_from(file.length).unwrap_or(u32::MAX);
            Ok(self
                .packing
                .unpack(file.read(self.span.unwrap_or(Span { offset: 0, size }))?)?)
        };
        read().map_err(|fault: InstallFault| fault.at(&*self.file))
    }
}

/// A file that is read by range.
pub(super) struct OpenFile {
    file: File,
    pub length: u64,
}

impl OpenFile {
    pub fn open(path: &Path) -> Result<Self, InstallFault> {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        Ok(Self { file, length })
    }

    pub fn read(&self, span: Span) -> Result<Vec<u8>, InstallFault> {
        span.check(self.length, "a resource")?;
        let mut bytes = vec![0; limits::FILE_BYTES.check(span.size as usize)?];
        let mut file = &self.file;
        file.seek(SeekFrom::Start(span.offset.into()))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

/// The resources of one place, by lower-case file name.
pub(crate) type Resources = BTreeMap<String, Location>;

/// The places so far, from the first in rank.
#[derive(Default)]
pub(super) struct Index {
    pub resources: BTreeMap<String, Resource>,
    /// The files in `modules/`.
    pub modules: Resources,
    pub warnings: Vec<InstallError>,
}

/// What serves one name.
pub(super) struct Resource {
    pub location: Location,
    holder: Holder,
    /// It is in `override/` or `patch.erf`.
    pub is_above_modules: bool,
}

impl Index {
    /// Adds what no earlier place shadows.
    pub fn add(&mut self, place: Resources, holder: Holder) {
        // A TPC hides no TXI of its own place, so pictures come last, and the best kind first.
        let mut entries = Vec::from_iter(place);
        entries.sort_by_key(|(name, _)| picture_rank(name, holder));
        for (name, location) in entries {
            if self.shadows(&name, holder, |_| true) {
                continue;
            }
            if picture_rank(&name, holder).is_some() {
                for loser in pictures_named_as(&name) {
                    self.resources.remove(&loser);
                }
            }
            let is_above_modules = false;
            self.resources.insert(
                name,
                Resource {
                    location,
                    holder,
                    is_above_modules,
                },
            );
        }
    }

    /// Whether something here hides a resource of a later place. `is_earlier` says what lies before
    /// that place: only a picture of another kind can win from behind.
    pub fn shadows(
        &self,
        name: &str,
        holder: Holder,
        is_earlier: impl Fn(&Resource) -> bool,
    ) -> bool {
        if self.resources.get(name).is_some_and(&is_earlier) {
            return true;
        }
        let rivals = pictures_named_as(name).filter(|rival| rival != name);
        let mut rivals = rivals.filter_map(|rival| self.resources.get_key_value(&rival));
        match picture_rank(name, holder) {
            // Among the folders of `override/`, the earlier wins whatever its kind of picture.
            Some(own) => rivals.any(|(rival, it)| {
                it.holder == Holder::Folder || picture_rank(rival, it.holder) < Some(own)
            }),
            None if name.ends_with(".txi") => {
                rivals.any(|(rival, it)| is_earlier(it) && Texture::embeds_txi(rival))
            }
            None => false,
        }
    }

    /// Passes on a value, or keeps the fault as a warning.
    pub fn or_warn<T>(
        &mut self,
        path: &Path,
        result: Result<T, impl Into<InstallFault>>,
    ) -> Option<T> {
        result
            .map_err(|fault| self.warnings.push(fault.into().at(path)))
            .ok()
    }
}

/// The name with the extension of each kind of picture.
fn pictures_named_as(name: &str) -> impl Iterator<Item = String> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    (TEXTURE_SUFFIXES.iter()).map(move |suffix| format!("{stem}{suffix}"))
}
