//! Bevy's asset sources as one tree of files.

mod files;
pub(super) mod paths;
mod read;

use std::{
    path::Path,
    sync::{Arc, Mutex, Weak},
};

use async_lock::OnceCell;
use bevy_asset::{AssetPath, AssetServer, UnapprovedPathMode, io::AssetSourceId};
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;

pub(super) use self::files::SourceFiles;
pub(crate) use self::read::read_file;
use super::{cache::WeakCache, graph::AcyclicGraph};
use crate::{
    format::files::Listing,
    vfs::{Content, Holder},
};

/// The sources that are game installs.
#[derive(Resource, Clone, Default)]
pub(super) struct Installs(pub HashMap<AssetSourceId<'static>, Arc<dyn Install>>);

/// A source whose content is known, and never changes.
pub(super) trait Install: Send + Sync {
    fn list(&self, folder: &Path) -> Option<Arc<Listing>>;
    /// See [`Tree::outranks_module`](crate::vfs::Tree::outranks_module).
    fn outranks_module(&self, name: &str, holder: Holder) -> bool;
}

/// What all loads know of the asset sources.
pub(super) struct Sources {
    server: AssetServer,
    mode: UnapprovedPathMode,
    search_folders: Vec<String>,
    /// The sources that can list their folders on the web.
    listable: Vec<AssetSourceId<'static>>,
    installs: Installs,
    /// A listing lives only while a load holds it, so none is stale for long.
    listings: WeakCache<String, SharedListing>,
    records: WeakCache<String, Record>,
    /// Which files reload when which others change. Bevy would follow a cycle for ever.
    watchers: AcyclicGraph,
}

type SharedListing = OnceCell<Result<Option<Arc<Listing>>, read::Fault>>;

/// What reading a file has shown. The assets made from the file keep this, so that later loads can
/// share their work without reading it again.
pub(super) struct Record {
    /// A hash of the content. `None` if there is no such file.
    version: Option<u64>,
    /// Some servers answer every path with their home page.
    is_web_page: bool,
    /// The content, while a load holds it.
    content: Mutex<Weak<Vec<u8>>>,
    /// The content of a small file, such as a script, is cheaper to keep than to fetch again.
    _small_content: Option<Content>,
}

/// The files that something was made from, by path, in order.
pub(super) type Ingredients = Vec<(String, Arc<Record>)>;

impl Sources {
    pub fn new(
        server: &AssetServer,
        mode: UnapprovedPathMode,
        search_folders: &[AssetPath<'static>],
        listable: &[AssetSourceId<'static>],
        installs: Installs,
    ) -> Self {
        let is_searched = |folder: &&AssetPath| {
            let is_forbidden = folder.is_unapproved() && matches!(mode, UnapprovedPathMode::Forbid);
            if is_forbidden {
                tracing::warn!(
                    "the folder {folder} is not searched, because it is outside its asset source; \
                     see `AssetPlugin::unapproved_path_mode`"
                );
            }
            !is_forbidden
        };
        let search_folders = search_folders.iter().filter(is_searched);
        Self {
            server: server.clone(),
            search_folders: search_folders.map(paths::spell_folder).collect(),
            mode,
            listable: listable.to_vec(),
            installs,
            listings: WeakCache::default(),
            records: WeakCache::default(),
            watchers: AcyclicGraph::default(),
        }
    }

    /// Whether Bevy would load this path without an override.
    pub fn approves(&self, path: &AssetPath) -> bool {
        matches!(self.mode, UnapprovedPathMode::Allow) || !path.is_unapproved()
    }

    /// Bevy's reader for the web cannot list, and logs an error when asked to.
    fn may_list(&self, folder: &AssetPath<'static>) -> bool {
        !cfg!(target_family = "wasm") || self.listable.contains(folder.source())
    }

    /// Whether reading this path opens a file, as far as is known.
    pub fn opens_files(&self, path: &AssetPath<'static>) -> bool {
        !self.installs.0.contains_key(path.source())
    }
}
