//! Asset sources as [`Files`], and what all loads from them share.

use std::{
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
};

use async_lock::OnceCell;
use bevy_asset::{
    AssetPath, AssetServer, AssetServerMode,
    io::{AssetSourceId, ErasedAssetReader, Reader},
};
use bevy_ecs::prelude::*;
use bevy_platform::collections::{HashMap, HashSet};
use futures_lite::{AsyncReadExt, AsyncSeekExt, StreamExt};

use super::TextureCache;
use crate::format::{
    files::{self, Files, Listing},
    limits,
    wolfet::MdxCache,
};

/// What all loads share. Loaders hold it weakly, since the server holds them.
#[derive(Resource)]
pub(crate) struct SharedSources(pub Arc<Sources>);

/// The content of the sources that are one flat folder which never changes, as a game install is.
#[derive(Resource, Clone, Default)]
pub(crate) struct FixedListings(pub HashMap<AssetSourceId<'static>, Arc<Listing>>);

/// A file can name any number of folders. Past this many, its names are tried only as spelled and
/// in lower case.
const MOST_FOLDERS: usize = 1_024;

type SharedListing = OnceCell<Option<Arc<Listing>>>;

pub(crate) struct Sources {
    pub server: AssetServer,
    pub textures: TextureCache,
    pub search_folders: Vec<AssetPath<'static>>,
    fixed_listings: FixedListings,
    /// A listing lives only while a load holds it, so none is stale for long.
    listings: Mutex<HashMap<AssetPath<'static>, Weak<SharedListing>>>,
    pub skeletons: MdxCache,
    /// Which files reload when which others change.
    watched: Mutex<HashMap<AssetPath<'static>, Vec<AssetPath<'static>>>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Sources {
    pub fn new(
        server: AssetServer,
        search_folders: Vec<AssetPath<'static>>,
        fixed_listings: FixedListings,
    ) -> Self {
        Self {
            server,
            textures: TextureCache::default(),
            search_folders,
            fixed_listings,
            listings: Mutex::default(),
            skeletons: MdxCache::default(),
            watched: Mutex::default(),
        }
    }

    fn listing(&self, folder: AssetPath<'static>) -> Arc<SharedListing> {
        let mut listings = lock(&self.listings);
        if let Some(listing) = listings.get(&folder).and_then(Weak::upgrade) {
            return listing;
        }
        listings.retain(|_, listing| listing.strong_count() > 0);
        let listing = Arc::new(OnceCell::new());
        listings.insert(folder, Arc::downgrade(&listing));
        listing
    }

    /// Drops the companions that watch `model` in turn: Bevy follows such a cycle for ever.
    pub fn watch(
        &self,
        model: &AssetPath<'static>,
        mut companions: Vec<AssetPath<'static>>,
    ) -> Vec<AssetPath<'static>> {
        let mut watched = lock(&self.watched);
        companions.retain(|companion| {
            let (mut seen, mut open) = (HashSet::new(), vec![companion]);
            while let Some(path) = open.pop() {
                if seen.insert(path) {
                    open.extend(watched.get(path).into_iter().flatten());
                }
            }
            !seen.contains(model)
        });
        watched.insert(model.clone(), companions.clone());
        companions
    }
}

/// One asset source, for the length of one load.
pub(crate) struct SourceFiles {
    sources: Arc<Sources>,
    source: AssetSourceId<'static>,
    listings: Mutex<HashMap<String, Arc<SharedListing>>>,
    files_read: Mutex<HashSet<String>>,
}

impl SourceFiles {
    pub fn new(sources: &Arc<Sources>, source: &AssetSourceId) -> Self {
        Self {
            sources: sources.clone(),
            source: source.clone_owned(),
            listings: Mutex::default(),
            files_read: Mutex::default(),
        }
    }

    /// The asset path of one of these files.
    pub fn asset_path(&self, path: &str) -> AssetPath<'static> {
        AssetPath::from_path_buf(path.into()).with_source(self.source.clone())
    }

    /// What has been read through [`Files::read`].
    pub fn files_read(&self) -> Vec<AssetPath<'static>> {
        lock(&self.files_read)
            .iter()
            .map(|path| self.asset_path(path))
            .collect()
    }

    fn reader(&self) -> Option<&dyn ErasedAssetReader> {
        let server = &self.sources.server;
        let source = server.get_source(&self.source).ok()?;
        match server.mode() {
            AssetServerMode::Unprocessed => Some(source.reader()),
            AssetServerMode::Processed => source.processed_reader().ok(),
        }
    }

    /// The first bytes of a file. The model does not reload when they change.
    pub async fn peek(&self, path: &str, length: usize) -> Option<Vec<u8>> {
        let mut reader = self.reader()?.read(Path::new(path)).await.ok()?;
        read_up_to(&mut *reader, length).await.ok()
    }

    fn fixed_listing(&self) -> Option<&Arc<Listing>> {
        self.sources.fixed_listings.0.get(&self.source)
    }

    async fn read_listing(&self, folder: &str) -> Option<Arc<Listing>> {
        // Bevy's reader for the web cannot list, and logs an error when asked to.
        if cfg!(target_family = "wasm") {
            return None;
        }
        let entries = self
            .reader()?
            .read_directory(Path::new(folder))
            .await
            .ok()?;
        let names: Vec<String> = entries
            .filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()))
            .collect()
            .await;
        // Some sources that cannot list answer with nothing.
        (!names.is_empty()).then(|| Arc::new(names.into_iter().collect()))
    }
}

impl Files for SourceFiles {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        let mut reader = self.reader()?.read(Path::new(path)).await.ok()?;
        let bytes = read_file(&mut *reader).await.ok()?;
        lock(&self.files_read).insert(path.to_owned());
        Some(bytes)
    }

    async fn exists(&self, path: &str) -> bool {
        // Some sources open a name in any case. Only the listing tells the one spelling under
        // which all models must load a file, if they are to share it and see it change.
        let (folder, name) = files::split(path);
        let is_listed = self
            .list(folder)
            .await
            .map(|listing| listing.find(name) == Some(name));
        if is_listed == Some(false) || self.fixed_listing().is_some() {
            return is_listed == Some(true);
        }
        // A folder opens on some systems, but cannot be read.
        self.peek(path, 1).await.is_some()
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        if let Some(listing) = self.fixed_listing() {
            return folder.is_empty().then(|| listing.clone());
        }
        let cell = {
            let mut listings = lock(&self.listings);
            if listings.len() >= MOST_FOLDERS && !listings.contains_key(folder) {
                return None;
            }
            let new = || self.sources.listing(self.asset_path(folder));
            listings.entry_ref(folder).or_insert_with(new).clone()
        };
        cell.get_or_init(|| self.read_listing(folder)).await.clone()
    }
}

/// Reads a whole file, or enough of it for a parser to see that it is past the limit.
pub(crate) async fn read_file(reader: &mut dyn Reader) -> std::io::Result<Vec<u8>> {
    let most = limits::FILE_BYTES.max + 1;
    let Ok(seekable) = reader.seekable() else {
        return read_up_to(reader, most).await;
    };
    let length = seekable.seek(std::io::SeekFrom::End(0)).await?;
    seekable.seek(std::io::SeekFrom::Start(0)).await?;
    if length >= most as u64 {
        return read_up_to(reader, most).await;
    }
    let mut bytes = Vec::with_capacity(length as usize);
    Reader::read_to_end(reader, &mut bytes).await?;
    Ok(bytes)
}

async fn read_up_to(reader: &mut dyn Reader, length: usize) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(length as u64).read_to_end(&mut bytes).await?;
    Ok(bytes)
}
