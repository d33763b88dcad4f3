//! A folder on disk as a tree of [`Files`].

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use crate::{
    format::{
        files::{Files, Listing, split},
        limits,
    },
    sync::lock,
};

/// The files below a folder on disk, for the `load` functions of [`format`](crate::format).
///
/// It lists each folder once and remembers the answer, so make a new one to see new files. Reads
/// block the thread, which suits tools rather than async tasks.
///
/// ```
/// use bevy_mdl::{format::{files::Files, kotor}, vfs::Folder};
///
/// # futures_lite::future::block_on(async {
/// let files = Folder::new("assets");
/// let path = files.find("Showcase/HERO.mdl").await.expect("names are found in any case");
/// let bytes = files.read(&path).await.expect("the file can be read");
/// let model = kotor::load(&files, &path, &bytes).await?;
/// assert_eq!(model.name, "hero");
/// # Ok::<(), bevy_mdl::format::FormatError>(())
/// # }).unwrap();
/// ```
#[derive(Clone, Debug)]
pub struct Folder {
    root: PathBuf,
    listings: Arc<Mutex<HashMap<PathBuf, Option<Arc<Listing>>>>>,
}

impl Folder {
    /// The files below `root`.
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self {
            root: root.into(),
            listings: Arc::default(),
        }
    }

    /// Where a path of the tree is on disk.
    pub fn locate(&self, path: &str) -> PathBuf {
        let mut located = self.root.clone();
        for name in path.split('/') {
            // Listings spell a name that is not Unicode lossily.
            let is_lossy = name.contains(char::REPLACEMENT_CHARACTER);
            let entries = is_lossy.then(|| fs::read_dir(&located).ok()).flatten();
            let mut real_names = (entries.into_iter().flatten().flatten()).map(|it| it.file_name());
            let real_name = real_names.find(|real| real.to_string_lossy() == name);
            located.push(real_name.unwrap_or_else(|| name.into()));
        }
        located
    }

    /// Another folder, which shares what this one has listed.
    #[cfg(feature = "cli")]
    pub(crate) fn with_root(&self, root: impl Into<PathBuf>) -> Self {
        Self {
            root: root.into(),
            listings: self.listings.clone(),
        }
    }
}

impl Files for Folder {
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
        let mut listings = lock(&self.listings);
        let entry = listings.entry(self.locate(folder));
        (entry.or_insert_with_key(|folder| list(folder).ok().map(Arc::new))).clone()
    }
}

pub(crate) fn list(folder: &Path) -> io::Result<Listing> {
    let entries = fs::read_dir(folder)?.flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    Ok(names.collect())
}

/// Reads a regular file, but no more of it than a parser needs to refuse it as too large.
pub(crate) fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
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
