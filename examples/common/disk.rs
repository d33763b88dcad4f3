//! The whole disk as an asset source, so that a game's root may lie above a model's folder.

use std::{
    collections::HashMap,
    path::{Component, Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, SystemTime},
};

use bevy::{
    asset::{
        AssetPath,
        io::{
            AssetReader, AssetReaderError, AssetSourceBuilder, AssetSourceEvent, AssetWatcher,
            PathStream, Reader, file::FileAssetReader,
        },
    },
    prelude::*,
};

const SOURCE: &str = "disk";
const POLL: Duration = Duration::from_millis(300);

/// Tells when a folder that a load has looked into gains or loses a file.
#[derive(Resource, Clone, Default)]
pub struct FolderChanges(Arc<AtomicBool>);

impl FolderChanges {
    /// Whether one has since the last call.
    #[allow(dead_code, reason = "only the viewer watches folders")]
    pub fn take(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}

/// Mounts the disk that holds `near`. Call it before adding `AssetPlugin`.
pub fn mount_disk(app: &mut App, near: &Path) {
    let root = absolute(near)
        .ancestors()
        .last()
        .map(Path::to_owned)
        .unwrap_or_default();
    let disk = Disk {
        files: Arc::new(FileAssetReader::new(root)),
        opened: default(),
    };
    let watched = disk.clone();
    let changes = app
        .world_mut()
        .get_resource_or_init::<FolderChanges>()
        .clone();
    let source =
        AssetSourceBuilder::new(move || Box::new(disk.clone())).with_watcher(move |events| {
            let (disk, changes) = (watched.clone(), changes.clone());
            std::thread::spawn(move || {
                while !events.is_closed() {
                    std::thread::sleep(POLL);
                    for path in disk.changed_files() {
                        if disk.files.root_path().join(&path).is_dir() {
                            changes.0.store(true, Ordering::Relaxed);
                        } else {
                            _ = events.try_send(AssetSourceEvent::ModifiedAsset(path));
                        }
                    }
                }
            });
            Some(Box::new(watched.clone()))
        });
    app.register_asset_source(SOURCE, source);
}

/// The asset path of a file on the disk.
pub fn asset_path(file: &Path) -> AssetPath<'static> {
    let file = absolute(file);
    let below_root = file
        .components()
        .filter(|part| matches!(part, Component::Normal(_)));
    AssetPath::from_path_buf(below_root.collect()).with_source(SOURCE)
}

/// Resolves the folder alone: companions lie beside a link, not beside what it points at.
fn absolute(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let resolved = file
        .parent()
        .and_then(|folder| Some(folder.canonicalize().ok()?.join(file.file_name()?)));
    resolved.unwrap_or(file)
}

/// Bevy's watcher would watch every folder of the disk. This polls what was opened or listed.
#[derive(Clone)]
struct Disk {
    files: Arc<FileAssetReader>,
    opened: Arc<Mutex<HashMap<PathBuf, Option<SystemTime>>>>,
}

impl Disk {
    fn modified(&self, path: &Path) -> Option<SystemTime> {
        self.files
            .root_path()
            .join(path)
            .metadata()
            .ok()?
            .modified()
            .ok()
    }

    fn watch(&self, path: &Path) {
        let mut opened = self.opened.lock().unwrap();
        opened
            .entry(path.to_owned())
            .or_insert_with(|| self.modified(path));
    }

    fn changed_files(&self) -> Vec<PathBuf> {
        let mut opened = self.opened.lock().unwrap();
        let changed = opened.iter_mut().filter_map(|(path, known)| {
            let now = self.modified(path)?;
            (known.replace(now) != Some(now)).then(|| path.clone())
        });
        changed.collect()
    }
}

impl AssetWatcher for Disk {}

impl AssetReader for Disk {
    async fn read<'a>(&'a self, path: &'a Path) -> Result<impl Reader + 'a, AssetReaderError> {
        self.watch(path);
        self.files.read(path).await
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> Result<impl Reader + 'a, AssetReaderError> {
        self.files.read_meta(path).await
    }

    async fn read_directory<'a>(
        &'a self,
        path: &'a Path,
    ) -> Result<Box<PathStream>, AssetReaderError> {
        self.watch(path);
        self.files.read_directory(path).await
    }

    async fn is_directory<'a>(&'a self, path: &'a Path) -> Result<bool, AssetReaderError> {
        self.files.is_directory(path).await
    }
}
