//! A folder on disk as a tree of [`Files`].

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use bevy_mdl::format::{
    files::{Files, Listing, split},
    limits,
};

/// What each folder held when it was first asked for.
#[derive(Default)]
pub struct Listings(Mutex<HashMap<PathBuf, Option<Arc<Listing>>>>);

impl Listings {
    pub fn of(&self, folder: &Path) -> Option<Arc<Listing>> {
        let list = || {
            let entries = fs::read_dir(folder).ok()?.flatten();
            let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
            Some(Arc::new(names.collect()))
        };
        let mut listings = self.0.lock().ok()?;
        listings.entry(folder.into()).or_insert_with(list).clone()
    }
}

pub struct Disk<'a> {
    pub root: PathBuf,
    pub listings: &'a Listings,
}

impl Disk<'_> {
    /// Where a path of the tree is. The tree spells names that are not Unicode lossily.
    pub fn locate(&self, path: &str) -> PathBuf {
        let mut located = self.root.clone();
        for name in path.split('/') {
            let is_lossy = name.contains(char::REPLACEMENT_CHARACTER);
            let entries = is_lossy.then(|| fs::read_dir(&located).ok()).flatten();
            let mut real_names = entries
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.file_name());
            let real_name = real_names.find(|real| real.to_string_lossy() == name);
            located.push(real_name.unwrap_or_else(|| name.into()));
        }
        located
    }
}

impl Files for Disk<'_> {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        read_bounded(&self.locate(path)).ok()
    }

    async fn exists(&self, path: &str) -> bool {
        // Most names that are asked for are missing, which the listing tells without a system call.
        let (folder, name) = split(path);
        let listing = self.list(folder).await;
        listing.is_none_or(|listing| listing.find(name).is_some()) && self.locate(path).is_file()
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        self.listings.of(&self.locate(folder))
    }
}

/// Reads a regular file, but no more of it than a parser needs to refuse it as too large.
pub fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        // Opening a pipe would wait for ever.
        return Err(io::Error::other("not a file"));
    }
    let length = metadata.len().min(limits::FILE_BYTES.max as u64 + 1);
    let mut bytes = Vec::with_capacity(length as usize);
    File::open(path)?.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}
