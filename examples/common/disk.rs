//! The whole disk as an asset source, so that a game's root may lie above a model's folder.

use std::{
    collections::HashMap,
    path::{Component, Path, PathBuf},
    sync::{Arc, Mutex},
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
    let source =
        AssetSourceBuilder::new(move || Box::new(disk.clone())).with_watcher(move |events| {
            let disk = watched.clone();
            std::thread::spawn(move || {
                while !events.is_closed() {
                    std::thread::sleep(POLL);
                    for path in disk.changed_files() {
                        _ = events.try_send(AssetSourceEvent::ModifiedAsset(path));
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

/// Bevy's watcher would watch every folder of the disk. This polls the files that were opened.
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
        let reader = self.files.read(path).await?;
        self.opened
            .lock()
            .unwrap()
            .entry(path.to_owned())
            .or_insert_with(|| self.modified(path));
        Ok(reader)
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> Result<impl Reader + 'a, AssetReaderError> {
        self.files.read_meta(path).await
    }

    async fn read_directory<'a>(
        &'a self,
        path: &'a Path,
    ) -> Result<Box<PathStream>, AssetReaderError> {
        self.files.read_directory(path).await
    }

    async fn is_directory<'a>(&'a self, path: &'a Path) -> Result<bool, AssetReaderError> {
        self.files.is_directory(path).await
    }
}
