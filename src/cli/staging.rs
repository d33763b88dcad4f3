//! Writing files so that a failure leaves none of them partial.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use super::{
    Failure,
    target::{blame, folder_of},
};

/// Puts no file in place before every one has been written in full. The first is the main one.
pub fn write_all(files: &[(PathBuf, &[u8])], force: bool) -> Result<(), Failure> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        staged.push((path, stage(path, bytes).map_err(|it| blame(path, it))?));
    }
    // The main file goes last, because a program that watches the folder then reloads the model.
    for (path, file) in staged.into_iter().rev() {
        let placed = if force {
            file.persist(path)
        } else {
            file.persist_noclobber(path)
        };
        placed.map_err(|failure| blame(path, failure.error))?;
    }
    Ok(())
}

/// A temporary file beside `path`, with the permissions that `path` has or would get.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix(".mdl-")
        .make_in(folder_of(path), |temporary| fs::File::create_new(temporary))?;
    file.write_all(bytes)?;
    if let Ok(existing) = path.metadata() {
        // Otherwise a power cut could lose both the old content and the new.
        file.as_file().sync_all()?;
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}
