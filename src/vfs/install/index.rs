//! Which file serves each name, and reading from it.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

use super::{InstallError, InstallFault};
use crate::format::{
    kotor::{TEXTURE_SUFFIXES, archive::Span, texture::Texture},
    limits,
};

/// Where a resource's bytes are.
#[derive(Clone)]
pub(crate) struct Location {
    pub file: Arc<Path>,
    /// `None` for the whole of a loose file.
    pub span: Option<Span>,
}

impl Location {
    pub fn read(&self) -> Result<Vec<u8>, InstallError> {
        let read = || {
            let file = OpenFile::open(&self.file)?;
            let size = u32::try_from(file.length).unwrap_or(u32::MAX);
            file.read(self.span.unwrap_or(Span { offset: 0, size }))
        };
        read().map_err(|fault| fault.at(&*self.file))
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
pub(super) type Resources = BTreeMap<String, Location>;

/// The places so far, from the first in rank.
#[derive(Default)]
pub(super) struct Index {
    pub resources: Resources,
    pub warnings: Vec<InstallError>,
}

impl Index {
    /// Adds what no earlier place shadows.
    pub fn add(&mut self, place: Resources) {
        // A TPC hides no TXI of its own place, so pictures come last, and the best kind first.
        let mut entries = Vec::from_iter(place);
        entries.sort_by_key(|(name, _)| picture_rank(name));
        for (name, location) in entries {
            if !self.shadows(&name) {
                self.resources.entry(name).or_insert(location);
            }
        }
    }

    /// Whether a picture that is already there hides this picture or TXI.
    fn shadows(&self, name: &str) -> bool {
        let Some((stem, extension)) = name.rsplit_once('.') else {
            return false;
        };
        let mut rivals = TEXTURE_SUFFIXES
            .iter()
            .map(|suffix| format!("{stem}{suffix}"))
            .filter(|rival| self.resources.contains_key(rival));
        match extension {
            "txi" => rivals.any(|rival| Texture::embeds_txi(&rival)),
            _ => picture_rank(name).is_some() && rivals.next().is_some(),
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

/// Where a picture's kind comes among those of one place. Other files have no rank.
fn picture_rank(name: &str) -> Option<usize> {
    (TEXTURE_SUFFIXES.iter()).position(|suffix| name.ends_with(suffix))
}
