//! Looking for a model's companions in a list of folders.

use std::sync::Arc;

use super::{Content, ModuleFolder, Tree};
use crate::format::files::{child, join, split};

/// Looks for the companions of one file: beside it, and then in each search folder.
pub(crate) struct Search<'a, F> {
    pub files: &'a F,
    /// The file's own path.
    pub path: &'a str,
    pub search_folders: &'a [String],
    /// The KotOR module that the file is used in, which comes before all else.
    pub module: Option<Arc<ModuleFolder>>,
}

impl<'a, F: Tree> Search<'a, F> {
    /// The same search, for the companions of another file.
    pub fn beside<'b>(&self, path: &'b str) -> Search<'b, F>
    where
        'a: 'b,
    {
        Search {
            files: self.files,
            path,
            search_folders: self.search_folders,
            module: self.module.clone(),
        }
    }

    /// The folders, in the order in which they are searched.
    pub fn folders(&self) -> Vec<&str> {
        let of_module = self.module.iter().flat_map(|module| module.folders());
        let others = self.search_folders.iter().map(String::as_str);
        let mut folders = Vec::new();
        for folder in of_module.chain([split(self.path).0]).chain(others) {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        folders
    }

    /// The content of a file that was found, or the reason why it cannot be had.
    pub async fn fetch(&self, path: &str) -> Result<Content, String> {
        match self.module.as_ref().and_then(|module| module.fetch(path)) {
            Some(content) => Ok(content),
            None => self.files.fetch(path).await,
        }
    }

    /// A number that changes with the content of a file that was found, if that is known.
    pub async fn version(&self, path: &str) -> Option<u64> {
        match self.module.as_ref().and_then(|module| module.version(path)) {
            None => self.files.version(path).await,
            version => version,
        }
    }

    async fn find_path(&self, folder: &str, path: &str) -> Option<String> {
        match self
            .module
            .as_ref()
            .filter(|module| module.path() == folder)
        {
            Some(module) => module.find(&path[folder.len() + 1..]),
            None => self.files.find(path).await,
        }
    }

    /// The real path of `name` in one folder. The name may come from a file.
    pub async fn find_in(&self, folder: &str, name: &str) -> Option<String> {
        self.find_path(folder, &join(folder, name)?).await
    }

    /// Finds `name` with one of the `suffixes`, trying all of them in each folder in turn.
    /// Gives the folder that it was found from, and its real path.
    pub async fn find_with_folder(&self, name: &str, suffixes: &[&str]) -> Option<(&str, String)> {
        for folder in self.folders() {
            for suffix in suffixes {
                if let Some(path) = self.find_in(folder, &format!("{name}{suffix}")).await {
                    return Some((folder, path));
                }
            }
        }
        None
    }

    /// The real path of `name` with one of the `suffixes`.
    pub async fn find(&self, name: &str, suffixes: &[&str]) -> Option<String> {
        Some(self.find_with_folder(name, suffixes).await?.1)
    }

    /// Finds the file that has this one's name with another extension. If there is none, the error
    /// is the path that it would have beside this one.
    pub async fn find_sibling(&self, extension: &str) -> Result<String, String> {
        let (own_folder, name) = split(self.path);
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        // The app chose this name, so it may hold what a name from a file may not.
        let name = format!("{stem}.{extension}");
        for folder in self.folders() {
            if let Some(path) = self.find_path(folder, &child(folder, &name)).await {
                return Ok(path);
            }
        }
        Err(child(own_folder, &name))
    }
}
