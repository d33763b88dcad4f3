//! Asking Bevy's readers, and telling a missing file from a failure.

use std::{
    io::{self, ErrorKind, SeekFrom},
    sync::Arc,
};

use bevy_asset::{
    AssetPath, AssetServer, AssetServerMode,
    io::{AssetReaderError, ErasedAssetReader, Reader},
};
use futures_lite::{AsyncReadExt, AsyncSeekExt, StreamExt};

use crate::{
    format::{files::Listing, limits},
    loader::error::MdlError,
};

/// A failure to read something that may well exist.
pub(super) type Fault = Arc<io::Error>;

fn reader<'a>(server: &'a AssetServer, path: &AssetPath) -> Option<&'a dyn ErasedAssetReader> {
    let source = server.get_source(path.source()).ok()?;
    match server.mode() {
        AssetServerMode::Unprocessed => Some(source.reader()),
        AssetServerMode::Processed => source.processed_reader().ok(),
    }
}

/// `None` for an error that only says that there is no such file.
fn fault(error: AssetReaderError) -> Option<Fault> {
    use ErrorKind::{InvalidFilename, IsADirectory, NotADirectory, NotFound};
    match error {
        // Some hosts answer 403 for what they do not have.
        AssetReaderError::NotFound(_) | AssetReaderError::HttpError(403 | 404 | 410) => None,
        AssetReaderError::Io(error) => match error.kind() {
            NotFound | IsADirectory | NotADirectory | InvalidFilename => None,
            _ => Some(error),
        },
        AssetReaderError::HttpError(_) => Some(Arc::new(io::Error::other(error))),
    }
}

/// The content of a file, or `None` if it is missing.
pub(super) async fn file(
    server: &AssetServer,
    path: &AssetPath<'_>,
) -> Result<Option<Vec<u8>>, Fault> {
    let Some(reader) = reader(server, path) else {
        return Ok(None);
    };
    let read = async { Ok(read_bounded(&mut *reader.read(path.path()).await?).await?) };
    match read.await {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) => fault(error).map_or(Ok(None), Err),
    }
}

pub(super) async fn is_folder(server: &AssetServer, path: &AssetPath<'_>) -> bool {
    match reader(server, path) {
        Some(reader) => reader.is_directory(path.path()).await.unwrap_or(false),
        None => false,
    }
}

/// What a folder holds, or `None` if it is missing or its source cannot list.
pub(super) async fn listing(
    server: &AssetServer,
    folder: &AssetPath<'_>,
) -> Result<Option<Arc<Listing>>, Fault> {
    let Some(reader) = reader(server, folder) else {
        return Ok(None);
    };
    // Bevy's reader for files panics when it lists a folder by an absolute path.
    #[cfg(not(target_family = "wasm"))]
    if is_absolute(folder) {
        let folder = folder.path().to_owned();
        let listing = blocking::unblock(move || crate::vfs::folder::list(&folder)).await;
        return Ok(listing.ok().map(Arc::new));
    }
    let entries = match reader.read_directory(folder.path()).await {
        Ok(entries) => entries,
        // A source that cannot list may say so with any error, but not with one of the system's.
        Err(error) => {
            let fault = fault(error).filter(|fault| fault.raw_os_error().is_some());
            return fault.map_or(Ok(None), Err);
        }
    };
    let names = entries.filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()));
    let names: Vec<String> = names.collect().await;
    // Some sources that cannot list answer with nothing.
    Ok((!names.is_empty()).then(|| Arc::new(names.into_iter().collect())))
}

pub(super) fn is_absolute(path: &AssetPath) -> bool {
    path.path().has_root()
}

pub(super) fn is_web_page(bytes: &[u8]) -> bool {
    const OPENINGS: [&str; 6] = ["<!doctype html", "<html", "<head", "<body", "<!--", "<?xml"];
    let text = (bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).trim_ascii_start();
    OPENINGS.iter().any(|opening| {
        (text.get(..opening.len())).is_some_and(|it| it.eq_ignore_ascii_case(opening.as_bytes()))
    })
}

/// Reads the file that Bevy has opened for a loader. An error names `path`.
pub(crate) async fn read_file(
    reader: &mut dyn Reader,
    path: &AssetPath<'static>,
) -> Result<Vec<u8>, MdlError> {
    let bytes = read_bounded(reader).await;
    bytes.map_err(|error| MdlError::io(path, error))
}

/// Reads a whole file, or enough of it for a parser to see that it is past the limit.
async fn read_bounded(reader: &mut dyn Reader) -> io::Result<Vec<u8>> {
    let most = limits::FILE_BYTES.max as u64 + 1;
    let mut length = most;
    if let Ok(seekable) = reader.seekable() {
        length = seekable.seek(SeekFrom::End(0)).await?;
        seekable.seek(SeekFrom::Start(0)).await?;
    }
    let mut bytes = Vec::new();
    if length < most {
        bytes.reserve_exact(length as usize);
        Reader::read_to_end(reader, &mut bytes).await?;
    } else {
        reader.take(most).read_to_end(&mut bytes).await?;
    }
    Ok(bytes)
}
