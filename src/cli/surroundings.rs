//! The files that a model can draw on.

use std::sync::Arc;

use super::{identity::Identity, package::Package, target::Target};
use crate::{
    format::{
        files::{Files, Listing},
        kotor::{MODEL_SUFFIXES, TEXTURE_SUFFIXES, texture::Texture},
    },
    vfs::{Content, Folder, Holder, ModuleFolder, Search, Tree, install::GameInstall},
};

/// An archive laid over a folder on disk, laid over the install, as one tree.
#[derive(Clone)]
pub struct Surroundings<'a> {
    pub package: Option<Arc<Package>>,
    pub disk: Option<Folder>,
    pub install: Option<&'a GameInstall>,
    /// The module that a search tries first.
    pub module: Option<Arc<ModuleFolder>>,
}

impl Surroundings<'_> {
    /// The search for the companions of the file at `path`.
    pub fn search<'a>(&'a self, path: &'a str) -> Search<'a, Self> {
        Search {
            files: self,
            path,
            search_folders: &[],
            module: self.module.clone(),
        }
    }

    /// The file at a path that was found here.
    pub async fn target(&self, path: &str) -> Target {
        if let Some(package) = self.package.as_ref().filter(|it| it.locate(path).is_some()) {
            return Target::Packed(package.clone(), path.into());
        }
        match &self.disk {
            Some(disk) if disk.exists(path).await => Target::Loose(disk.locate(path)),
            _ => Target::Installed(path.into()),
        }
    }

    /// Which file a search with `module` has found at `path`.
    pub async fn identity(&self, module: Option<&ModuleFolder>, path: &str) -> Identity {
        match module.filter(|module| module.get(path).is_some()) {
            Some(module) => Identity::InModule(self.target(module.path()).await, path.into()),
            None => Identity::Shared(self.target(path).await),
        }
    }

    /// The name of every file at the top, in lower case. The nearer places come first.
    pub async fn names(&self) -> Vec<String> {
        let packed = self.package.iter().flat_map(|it| it.names());
        let listing = match &self.disk {
            Some(disk) => disk.list("").await,
            None => None,
        };
        let mut loose = Vec::from_iter(
            listing
                .iter()
                .flat_map(|it| it.names())
                .map(str::to_lowercase),
        );
        loose.sort_unstable();
        let installed = self.install.into_iter().flat_map(GameInstall::names);
        packed
            .chain(loose)
            .chain(installed.map(str::to_owned))
            .collect()
    }

    async fn find_loose(&self, path: &str) -> Option<String> {
        if self
            .package
            .as_ref()
            .is_some_and(|it| it.locate(path).is_some())
        {
            return Some(path.to_lowercase());
        }
        self.disk.as_ref()?.find(path).await
    }

    async fn find_installed(&self, path: &str) -> Option<String> {
        self.install?.origin(path)?;
        let name = path.to_lowercase();
        for rival in rivals(&name) {
            if self.find_loose(&rival).await.is_some() {
                return None;
            }
        }
        Some(name)
    }
}

/// The loose files that hide the install's file of this name, which is in lower case. A model or a
/// texture is one name whatever its ending, and a TPC brings its own TXI.
fn rivals(name: &str) -> Vec<String> {
    let with_each = |stem: &str, suffixes: &[&str]| {
        Vec::from_iter(suffixes.iter().map(|suffix| format!("{stem}{suffix}")))
    };
    if let Some(stem) = name.strip_suffix(".txi") {
        let mut pictures = with_each(stem, TEXTURE_SUFFIXES);
        pictures.retain(|picture| Texture::embeds_txi(picture));
        return pictures;
    }
    let of_kind = |suffixes: &[&str]| {
        let stem = suffixes.iter().find_map(|it| name.strip_suffix(it))?;
        Some(with_each(stem, suffixes))
    };
    (of_kind(MODEL_SUFFIXES).or_else(|| of_kind(TEXTURE_SUFFIXES))).unwrap_or_default()
}

impl Files for Surroundings<'_> {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.target(path).await.read(self.install).ok()
    }

    async fn exists(&self, path: &str) -> bool {
        self.find(path).await.is_some_and(|found| found == path)
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        let packed = self.package.as_ref().and_then(|it| it.list(folder));
        match &self.disk {
            Some(disk) if folder.is_empty() => disk.list(folder).await,
            _ if packed.is_some() => packed,
            Some(disk) => disk.list(folder).await,
            None => self.install?.list(folder).await,
        }
    }

    /// A loose file wins, even if only the install's matches in case.
    async fn find(&self, path: &str) -> Option<String> {
        match self.find_loose(path).await {
            None => self.find_installed(path).await,
            loose => loose,
        }
    }
}

impl Tree for Surroundings<'_> {
    async fn fetch(&self, path: &str) -> Result<Content, String> {
        let read = self.target(path).await.read(self.install);
        read.map(Arc::new).map_err(|cause| cause.to_string())
    }

    fn outranks_module(&self, _: &str, name: &str, holder: Holder) -> bool {
        (self.install).is_some_and(|install| install.outranks_module(name, holder))
    }
}
