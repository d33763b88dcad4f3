//! An asset source for the files, folders and archives that the user gives while the viewer runs.
//!
//! It holds only where each file is, so a whole game can be put on it. Paths ignore case.

mod archives;

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    ops::Range,
    path::{Path, PathBuf},
    sync::{Arc, RwLock},
};

use bevy::{
    asset::{
        AssetPath,
        io::{AssetReader, AssetReaderError, AssetSourceBuilder, PathStream, VecReader},
    },
    prelude::*,
    tasks::futures_lite::stream,
};
use bevy_mdl::{
    MdlAssetPlugin,
    format::{limits, quake::archive::Packing},
};

#[cfg(not(target_family = "wasm"))]
pub use self::archives::is_archive;
use crate::{
    catalog::{Catalog, Listed},
    inbox::Inbox,
    platform::{self, Blob},
    problems::{Begin, Notice, Reload, Task},
    subject::Open,
};

pub const SOURCE: &str = "shelf";

/// By lower-case path.
type Files = BTreeMap<String, Stored>;

#[derive(Resource, Clone, Default)]
struct Shelf(Arc<RwLock<Files>>);

/// Where a file's content is.
#[derive(Clone)]
struct Stored {
    blob: Blob,
    range: Range<u64>,
    packing: Packing,
    /// The first bytes, which a VPK keeps in its index.
    opening: Vec<u8>,
}

impl Stored {
    fn at(blob: &Blob, range: Range<u64>) -> Self {
        Self {
            blob: blob.clone(),
            range,
            packing: Packing::Stored,
            opening: Vec::new(),
        }
    }

    /// Of a file that is too large, this reads just enough for the loader to say so.
    async fn read(self) -> io::Result<Vec<u8>> {
        let Range { start, end } = self.range;
        let end = end.min(start + limits::FILE_BYTES.max as u64 + 1);
        let stored = self.blob.read(start..end).await?;
        let rest = self.packing.unpack(stored).map_err(io::Error::other)?;
        Ok([self.opening, rest].concat())
    }
}

/// Puts files on the shelf, each by its path. Archives are opened where they lie.
#[derive(Event)]
pub struct Shelve {
    files: Vec<(String, Blob)>,
    /// What follows, in place of showing the files to the user.
    then: Option<fn(&Inbox)>,
}

impl Shelve {
    pub fn chosen(files: Vec<(String, Blob)>) -> Self {
        Self { files, then: None }
    }

    #[cfg(target_family = "wasm")]
    pub fn then(files: Vec<(String, Blob)>, then: fn(&Inbox)) -> Self {
        let then = Some(then);
        Self { files, then }
    }
}

/// Add this before `AssetPlugin`.
pub fn plugin(app: &mut App) {
    let shelf = Shelf::default();
    app.insert_resource(shelf.clone())
        .register_asset_source(
            SOURCE,
            AssetSourceBuilder::new(move || Box::new(shelf.clone())),
        )
        .add_observer(shelve);
}

/// Lets models take what they lack from the shelf.
pub fn searched(plugin: MdlAssetPlugin) -> MdlAssetPlugin {
    plugin
        .search_in(format!("{SOURCE}://"))
        .with_listable_source(SOURCE)
}

fn shelve(mut event: On<Shelve>, shelf: Res<Shelf>, inbox: Res<Inbox>) {
    let (shelf, inbox) = (shelf.clone(), inbox.clone());
    let (given, then) = (std::mem::take(&mut event.files), event.then);
    inbox.trigger(Begin(Task::Shelving));
    platform::spawn(async move || {
        let given = BTreeMap::from_iter(
            given
                .into_iter()
                .map(|(path, blob)| (path.to_lowercase(), blob)),
        );
        let (files, faults) = archives::unpack(&given).await;
        let models = Vec::from_iter(files.keys().filter(|it| Catalog::can_open(it)).cloned());
        shelf.0.write().unwrap().extend(files);

        let named = models
            .iter()
            .find(|it| !it.contains('/') && given.contains_key(*it));
        match (then, named.or(models.first().filter(|_| models.len() == 1))) {
            (Some(then), _) => return then(&inbox),
            (_, Some(model)) => inbox.trigger(Open(
                AssetPath::from_path_buf(model.into()).with_source(SOURCE),
            )),
            (_, None) => inbox.trigger(Reload::Everything),
        }
        inbox.trigger(Listed(SOURCE, models));
        faults
            .into_iter()
            .for_each(|fault| inbox.trigger(Notice::error(Task::Shelving, fault)));
    });
}

fn key(path: &Path) -> String {
    path.to_string_lossy().to_lowercase().replace('\\', "/")
}

impl Shelf {
    /// The names of the files and folders in a folder.
    fn list(&self, folder: &Path) -> BTreeSet<String> {
        let prefix = match key(folder) {
            folder if folder.is_empty() => folder,
            folder => folder + "/",
        };
        let files = self.0.read().unwrap();
        let below = files
            .range(prefix.clone()..)
            .map_while(|(path, _)| path.strip_prefix(&prefix));
        below
            .filter_map(|path| Some(path.split('/').next()?.to_owned()))
            .collect()
    }
}

impl AssetReader for Shelf {
    async fn read<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        let stored = self.0.read().unwrap().get(&key(path)).cloned();
        let stored = stored.ok_or_else(|| AssetReaderError::NotFound(path.into()))?;
        Ok(VecReader::new(stored.read().await?))
    }

    async fn read_meta<'a>(&'a self, path: &'a Path) -> Result<VecReader, AssetReaderError> {
        Err(AssetReaderError::NotFound(path.into()))
    }

    async fn read_directory<'a>(
        &'a self,
        path: &'a Path,
    ) -> Result<Box<PathStream>, AssetReaderError> {
        let paths: Vec<PathBuf> = self.list(path).iter().map(|name| path.join(name)).collect();
        Ok(Box::new(stream::iter(paths)))
    }

    async fn is_directory<'a>(&'a self, path: &'a Path) -> Result<bool, AssetReaderError> {
        let is_file = self.0.read().unwrap().contains_key(&key(path));
        Ok(!is_file && !self.list(path).is_empty())
    }
}
