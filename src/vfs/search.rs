//! Looking for a model's companions in a list of folders.

use crate::format::files::{Files, child, join, split};

/// Looks for the companions of one file: beside it, and then in each search folder.
pub(crate) struct Search<'a, F> {
    pub files: &'a F,
    /// The file's own path.
    pub path: &'a str,
    pub search_folders: &'a [String],
}

impl<'a, F: Files> Search<'a, F> {
    /// The same search, for the companions of another file.
    pub fn beside<'b>(&self, path: &'b str) -> Search<'b, F>
    where
        'a: 'b,
    {
        Search {
            files: self.files,
            path,
            search_folders: self.search_folders,
        }
    }

    /// The folders, in the order in which they are searched.
    pub fn folders(&self) -> Vec<&'a str> {
        let own = split(self.path).0;
        let others = self.search_folders.iter().map(String::as_str);
        Vec::from_iter(std::iter::once(own).chain(others.filter(|&it| it != own)))
    }

    /// The real path of `name` in one folder. The name may come from a file.
    pub async fn find_in(&self, folder: &str, name: &str) -> Option<String> {
        self.files.find(&join(folder, name)?).await
    }

    /// Finds `name` with one of the `suffixes`, trying all of them in each folder in turn.
    /// Gives the folder that it was found from, and its real path.
    pub async fn find_with_folder(
        &self,
        name: &str,
        suffixes: &[&str],
    ) -> Option<(&'a str, String)> {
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
            if let Some(path) = self.files.find(&child(folder, &name)).await {
                return Ok(path);
            }
        }
        Err(child(own_folder, &name))
    }
}
