//! Which file serves each name, and reading from it.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

use super::{InstallError, InstallFault};
use crate::format::{kotor::archive::Span, limits};

/// Where a resource's bytes are.
#[derive(Clone)]
pub(super) struct Location {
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
pub(super) type Place = BTreeMap<String, Location>;

/// The places so far, from the first in rank.
#[derive(Default)]
pub(super) struct Index {
    pub resources: Place,
    pub warnings: Vec<InstallError>,
}

impl Index {
    /// Adds what no earlier place shadows.
    pub fn add(&mut self, place: Place) {
        // Within a place the order is TXI, TGA, TPC: a TPC hides neither of the others there.
        let (texts, others): (Vec<_>, Vec<_>) = place
            .into_iter()
            .partition(|(name, _)| name.ends_with(".txi"));
        for (name, location) in texts.into_iter().chain(others) {
            let rival = match name.rsplit_once('.') {
                Some((stem, "tpc")) => Some(format!("{stem}.tga")),
                Some((stem, "tga" | "txi")) => Some(format!("{stem}.tpc")),
                _ => None,
            };
            if !rival.is_some_and(|rival| self.resources.contains_key(&rival)) {
                self.resources.entry(name).or_insert(location);
            }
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
