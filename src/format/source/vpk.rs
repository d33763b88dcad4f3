//! The indexes of VPK archives of versions 1 and 2.

use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at, name},
    kotor::archive::Span,
    limits::{self, Limit},
};

/// The index names a folder once, but each path repeats it.
const PATH_BYTES: Limit = Limit::new("bytes in the paths of an archive", 96 << 20);

/// What a VPK starts with.
pub const MAGIC: [u8; 4] = [0x34, 0x12, 0xAA, 0x55];
/// In place of an archive's number, it stands for the file with the index.
const OWN_FILE: u16 = 0x7FFF;

/// A file in a VPK. Its content is its preload, and then the bytes of its span.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// As stored. It comes from the file, so it may lead anywhere.
    pub path: String,
    /// Its first bytes, which the index holds.
    pub preload: Vec<u8>,
    /// Where the rest is: 3 for `NAME_003.vpk` beside `NAME_dir.vpk`, or `None` for the file with the index.
    pub archive: Option<u16>,
    /// It counts from the start of that file, and need not be within it.
    pub span: Span,
}

/// How many bytes from the start of a VPK [`parse_index`] needs, given the first twelve.
pub fn index_bytes(opening: &[u8]) -> Result<u32, FormatError> {
    let [_, version, tree] = Bytes(opening).read::<[u32; 3]>(0, "the VPK header")?;
    match version {
        1 | 2 if opening.starts_with(&MAGIC) => {
            Ok(tree.saturating_add(if version == 1 { 12 } else { 28 }))
        }
        _ => Err(fault_at(
            0,
            Cause::Unexpected {
                expected: "a VPK of version 1 or 2",
                found: opening[..8].escape_ascii().to_string(),
            },
        )),
    }
}

/// The files of a VPK.
pub fn parse_index(bytes: &[u8]) -> Result<Vec<Entry>, FormatError> {
    // The index does not state its length. Counting first refuses a huge one before it is stored.
    let (mut count, mut path_bytes) = (0, 0);
    visit_records(bytes, |record| {
        count = limits::ARCHIVE_FILES.check(count + 1)?;
        path_bytes += record.folder.len() + record.stem.len() + record.extension.len();
        PATH_BYTES.check(path_bytes).map(drop)
    })?;
    let mut entries = Vec::with_capacity(count);
    visit_records(bytes, |record| {
        entries.push(record.into_entry());
        Ok(())
    })?;
    Ok(entries)
}

/// An [`Entry`] as the index holds it.
struct Record<'a> {
    folder: &'a str,
    stem: &'a [u8],
    extension: &'a str,
    preload: &'a [u8],
    archive: Option<u16>,
    span: Span,
}

impl Record<'_> {
    fn into_entry(self) -> Entry {
        // A single space stands for nothing.
        let slash = if self.folder == " " { "" } else { "/" };
        let dot = if self.extension == " " { "" } else { "." };
        let (folder, extension) = (self.folder.trim(), self.extension.trim());
        Entry {
            path: [folder, slash, &name(self.stem), dot, extension].concat(),
            preload: self.preload.to_vec(),
            archive: self.archive,
            span: self.span,
        }
    }
}

fn visit_records(
    bytes: &[u8],
    mut visit: impl FnMut(Record) -> Result<(), Cause>,
) -> Result<(), FormatError> {
    let end = index_bytes(bytes)?;
    let file = Bytes(Bytes(bytes).slice(0, end as usize, "the index")?);
    let mut at = if bytes[4] == 1 { 12 } else { 28 };
    while let Some(extension) = &word(file, &mut at)?.map(name) {
        while let Some(folder) = &word(file, &mut at)?.map(name) {
            while let Some(stem) = word(file, &mut at)? {
                let [preload, archive] = file.read::<[u16; 2]>(at + 4, "an entry")?;
                let Span { offset, size } = file.read(at + 8, "an entry")?;
                let preload = file.slice(at + 18, preload.into(), "a preload")?;
                at += 18 + preload.len();
                let archive = Some(archive).filter(|it| *it != OWN_FILE);
                let offset = offset.saturating_add(if archive.is_none() { end } else { 0 });
                visit(Record {
                    folder,
                    stem,
                    extension,
                    preload,
                    archive,
                    span: Span { offset, size },
                })
                .map_err(|cause| fault_at(at, cause))?;
            }
        }
    }
    Ok(())
}

/// The next name, or `None` for the empty one that ends a list.
fn word<'a>(file: Bytes<'a>, at: &mut usize) -> Result<Option<&'a [u8]>, FormatError> {
    file.slice(*at, 1, "a name")?;
    let rest = &file.0[*at..];
    let length = rest.iter().position(|&it| it == 0).unwrap_or(rest.len());
    limits::NAME_BYTES
        .check(length)
        .map_err(|cause| fault_at(*at, cause))?;
    *at += length + 1;
    Ok((length > 0).then(|| &rest[..length]))
}
