//! The places where a model's companions are looked for.

use std::sync::Arc;

use bevy_asset::{AssetPath, AssetServer, LoadContext};

use super::{Sources, TextureCache, sources::SourceFiles};
use crate::format::{
    files::{self, Files},
    wolfet::MdxCache,
};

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

    /// Finds a file that is named after this one, and whose `path` is therefore trusted.
    pub async fn find_companion(&self, path: &str) -> Option<Found<'_>> {
        let name = files::split(path).1;
        for place in &self.places {
            if let Some(path) = place.files.find(&files::child(&place.folder, name)).await {
                return Some(Found { place, path });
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
            companions.extend(files.files_read());
        }
        for companion in self.sources.watch(context.path(), companions) {
            // Reading is the only way to declare the dependency. A file that has gone is none.
            let _ = context.read_asset_bytes(companion).await;
        }
    }
}
