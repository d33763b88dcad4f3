//! The indexes of PAK and PK3 archives, and unpacking what a PK3 has compressed.

use std::io::{self, Read, Seek, SeekFrom};

use flate2::{Crc, read::DeflateDecoder};
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};

use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at, name},
    kotor::archive::Span,
    limits,
};

/// Entries can share their bytes, and unpacking each of them anew would take minutes.
const MOST_USES_OF_A_BYTE: u64 = 4;
const PAK_ENTRY_BYTES: usize = 64;

/// A file in an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// As stored. It comes from the file, so it may lead anywhere.
    pub path: String,
    /// Where its bytes lie. They need not be within the archive.
    pub span: Span,
    /// What turns those bytes into its content.
    pub packing: Packing,
}

/// How an archive stores a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// As it is.
    #[default]
    Stored,
    /// Compressed with Deflate.
    Deflated {
        /// The size of the content.
        size: u64,
        /// Its CRC-32.
        checksum: u32,
    },
    /// Compressed in a way that the games cannot read either.
    Unknown,
}

impl Packing {
    /// The content of a file. No more is unpacked than the archive states and
    /// [`FILE_BYTES`](limits::FILE_BYTES) allows.
    pub fn unpack(self, stored: Vec<u8>) -> Result<Vec<u8>, FormatError> {
        let (size, checksum) = match self {
            Self::Stored => return Ok(stored),
            Self::Deflated { size, checksum } => (size, checksum),
            Self::Unknown => {
                return Err(unexpected(
                    "a stored or deflated file",
                    "another compression",
                ));
            }
        };
        limits::FILE_BYTES.check(size.try_into().unwrap_or(usize::MAX))?;
        let (mut content, mut crc) = (Vec::new(), Crc::new());
        let read = DeflateDecoder::new(&stored[..])
            .take(size + 1)
            .read_to_end(&mut content);
        read.map_err(|error| unexpected("deflated data", error))?;
        crc.update(&content);
        match content.len() as u64 == size && crc.sum() == checksum {
            true => Ok(content),
            false => Err(unexpected(
                "the size and checksum that the archive states",
                format!(
                    "{} bytes with the checksum {:08x}",
                    content.len(),
                    crc.sum()
                ),
            )),
        }
    }
}

fn unexpected(expected: &'static str, found: impl ToString) -> FormatError {
    Cause::Unexpected {
        expected,
        found: found.to_string(),
    }
    .into()
}

/// The files of a PAK or PK3, which is told by its content. Only its index is read.
pub fn parse_index(mut file: impl Read + Seek) -> Result<Vec<Entry>, FormatError> {
    let header = read_at(&mut file, 0, 12)?;
    match header.starts_with(b"PACK") {
        true => parse_pak(file, Bytes(&header).read(4, "the header")?),
        false => parse_zip(file),
    }
}

/// It gives fewer bytes if the file ends. The caller has checked `size` against a limit.
fn read_at(file: &mut (impl Read + Seek), offset: u32, size: u32) -> Result<Vec<u8>, FormatError> {
    let mut bytes = Vec::with_capacity(size as usize);
    let read = file
        .seek(SeekFrom::Start(offset.into()))
        .and_then(|_| file.take(size.into()).read_to_end(&mut bytes));
    read.map_err(|error: io::Error| unexpected("a file that can be read", error))?;
    Ok(bytes)
}

fn parse_pak(
    mut file: impl Read + Seek,
    Span { offset, size }: Span,
) -> Result<Vec<Entry>, FormatError> {
    limits::ARCHIVE_FILES
        .check(size as usize / PAK_ENTRY_BYTES)
        .map_err(|cause| fault_at(8, cause))?;
    let directory = read_at(&mut file, offset, size)?;
    if directory.len() < size as usize {
        let file_length = file.seek(SeekFrom::End(0)).unwrap_or(0) as usize;
        let cause = Cause::Truncated {
            what: "the directory",
            needed: size as usize,
            file_length,
        };
        return Err(fault_at(offset as usize, cause));
    }
    let entry = |record: &[u8; PAK_ENTRY_BYTES]| Entry {
        path: name(&record[..56]),
        span: bytemuck::pod_read_unaligned(&record[56..]),
        packing: Packing::Stored,
    };
    Ok(directory.as_chunks().0.iter().map(entry).collect())
}

fn parse_zip(file: impl Read + Seek) -> Result<Vec<Entry>, FormatError> {
    let damaged = |error| unexpected("a PAK or a sound zip archive", error);
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(file, &mut buffer).map_err(damaged)?;
    let (mut records, mut entries) = (archive.entries(&mut buffer), Vec::new());
    let mut packed = 0;
    while let Some(record) = records.next_entry().map_err(damaged)? {
        if record.is_dir() {
            continue;
        }
        limits::ARCHIVE_FILES.check(entries.len() + 1)?;
        let path = record.file_path();
        let at = usize::try_from(record.central_directory_offset()).unwrap_or(usize::MAX);
        (limits::NAME_BYTES.check(path.as_ref().len())).map_err(|cause| fault_at(at, cause))?;
        // A span past the end stands for an entry whose own header is damaged, so that the others still serve.
        let range = archive
            .get_entry(record.wayfinder())
            .map(|it| it.compressed_data_range());
        let (start, end) = range.unwrap_or((u32::MAX.into(), u64::MAX));
        if end <= archive.end_offset() {
            packed += end.saturating_sub(start);
        }
        if packed / MOST_USES_OF_A_BYTE > archive.end_offset() {
            let expected = "files that have bytes of their own";
            let found = name(path.as_ref());
            return Err(fault_at(at, Cause::Unexpected { expected, found }));
        }
        let [offset, size] =
            [start, end.saturating_sub(start)].map(|it| it.try_into().unwrap_or(u32::MAX));
        entries.push(Entry {
            path: name(path.as_ref()),
            span: Span { offset, size },
            packing: match record.compression_method() {
                CompressionMethod::STORE => Packing::Stored,
                CompressionMethod::DEFLATE => Packing::Deflated {
                    size: record.uncompressed_size_hint(),
                    checksum: record.crc32(),
                },
                _ => Packing::Unknown,
            },
        });
    }
    Ok(entries)
}
