//! Asset sources as [`Files`], and the places where companions are looked for.

use std::{
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
};

use async_lock::OnceCell;
use bevy_asset::{
    AssetPath, AssetServer, AssetServerMode, LoadContext,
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
///
/// Such a source opens a name in any case. Only its listing tells the one spelling under which
/// all models must load a file, if they are to share it.
#[derive(Resource, Clone, Default)]
pub(crate) struct FixedListings(pub HashMap<AssetSourceId<'static>, Arc<Listing>>);

type SharedListing = OnceCell<Option<Arc<Listing>>>;

pub(crate) struct Sources {
    pub server: AssetServer,
    pub textures: TextureCache,
    search_folders: Vec<AssetPath<'static>>,
    fixed_listings: FixedListings,
    /// A listing lives only while a load holds it, so none is stale for long.
    listings: Mutex<HashMap<AssetPath<'static>, Weak<SharedListing>>>,
    skeletons: MdxCache,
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
    fn watch(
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
    fn new(sources: &Arc<Sources>, source: &AssetSourceId) -> Self {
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
        let entries = self
            .reader()?
            .read_directory(Path::new(folder))
            .await
            .ok()?;
        let names: Vec<String> = entries
            .filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()))
            .collect()
            .await;
        // Sources that cannot list, such as the web, answer with nothing.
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
        if let Some(listing) = self.fixed_listing() {
            return listing.find(path) == Some(path);
        }
        let (folder, name) = files::split(path);
        let listing = lock(&self.listings)
            .get(folder)
            .and_then(|cell| cell.get().cloned())
            .flatten();
        if listing.is_some_and(|listing| listing.find(name).is_none()) {
            return false;
        }
        // A folder opens on some systems, but cannot be read.
        self.peek(path, 1).await.is_some()
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        if let Some(listing) = self.fixed_listing() {
            return folder.is_empty().then(|| listing.clone());
        }
        let cell = lock(&self.listings)
            .entry_ref(folder)
            .or_insert_with(|| self.sources.listing(self.asset_path(folder)))
            .clone();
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

/// A folder in which companions are looked for.
pub(crate) struct Place {
    pub files: SourceFiles,
    pub folder: String,
}

impl Place {
    /// The real path of `name` in this folder. The name may come from a file.
    pub async fn find(&self, name: &str) -> Option<String> {
        self.files.find(&files::join(&self.folder, name)?).await
    }
}

/// A file that a [`Finder`] found.
#[derive(Clone)]
pub(crate) struct Found<'a> {
    pub place: &'a Place,
    pub path: String,
}

impl Found<'_> {
    pub fn asset_path(&self) -> AssetPath<'static> {
        self.place.files.asset_path(&self.path)
    }

    pub async fn read(&self) -> Option<Vec<u8>> {
        self.place.files.read(&self.path).await
    }
}

/// Looks for the companions of one file: beside it, and then in the search folders.
pub(crate) struct Finder {
    sources: Arc<Sources>,
    /// The file's own path within its source.
    pub path: String,
    /// Its own folder comes first.
    pub places: Vec<Place>,
}

impl Finder {
    pub fn new(sources: Arc<Sources>, file: &AssetPath) -> Self {
        let slashed = |path: &AssetPath| {
            path.path()
                .to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/")
        };
        let place = |source, folder: &str| Place {
            files: SourceFiles::new(&sources, source),
            folder: folder.trim_end_matches('/').to_owned(),
        };
        let path = slashed(file);
        let mut places = vec![place(file.source(), files::split(&path).0)];
        places.extend(
            sources
                .search_folders
                .iter()
                .map(|folder| place(folder.source(), &slashed(folder))),
        );
        Self {
            sources,
            path,
            places,
        }
    }

    /// A finder for the companions of another file.
    pub fn for_file(&self, file: &AssetPath) -> Self {
        Self::new(self.sources.clone(), file)
    }

    pub fn server(&self) -> &AssetServer {
        &self.sources.server
    }

    pub fn textures(&self) -> &TextureCache {
        &self.sources.textures
    }

    /// The Enemy Territory skeletons that all loads share.
    pub fn skeletons(&self) -> &MdxCache {
        &self.sources.skeletons
    }

    /// The source that holds the file.
    pub fn files(&self) -> &SourceFiles {
        &self.places[0].files
    }

    /// Finds `name` with one of the `suffixes`, trying all of them in each place in turn.
    pub async fn find(&self, name: &str, suffixes: &[&str]) -> Option<Found<'_>> {
        for place in &self.places {
            for suffix in suffixes {
                if let Some(path) = place.find(&format!("{name}{suffix}")).await {
                    return Some(Found { place, path });
                }
            }
        }
        None
    }

    /// Makes the asset reload when any file that was read through this finder changes.
    pub async fn watch_files_read(&self, context: &mut LoadContext<'_>) {
        if !self.server().watching_for_changes() {
            return;
        }
        let mut companions = Vec::new();
        for Place { files, .. } in &self.places {
            companions.extend(
                lock(&files.files_read)
                    .iter()
                    .map(|path| files.asset_path(path)),
            );
        }
        for companion in self.sources.watch(context.path(), companions) {
            // Reading is the only way to declare the dependency. A file that has gone is none.
            let _ = context.read_asset_bytes(companion).await;
        }
    }
}
