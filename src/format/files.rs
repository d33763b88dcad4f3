//! Finding a model's companion files, whatever holds them.
//!
//! Paths use `/` and count from the root of the [`Files`], which they never leave.

use std::{collections::HashMap, sync::Arc};

use super::limits::{NAME_BYTES, PATH_DEPTH};

/// A tree of files: an asset source, a [`Folder`](crate::vfs::Folder) on disk, or [`MemoryFiles`].
#[expect(
    async_fn_in_trait,
    reason = "the futures must not be `Send` on the web"
)]
pub trait Files {
    /// The content of the file at exactly this path.
    async fn read(&self, path: &str) -> Option<Vec<u8>>;

    /// Whether there is a file at exactly this path.
    async fn exists(&self, path: &str) -> bool;

    /// What a folder holds, or `None` if it is missing or cannot be listed. Worth caching.
    async fn list(&self, folder: &str) -> Option<Arc<Listing>>;

    /// A number that changes with a file's content, if that is known without reading the file again.
    /// It lets caches skip the read.
    async fn version(&self, _path: &str) -> Option<u64> {
        None
    }

    /// The real path of a file, found without regard to case.
    async fn find(&self, path: &str) -> Option<String> {
        if self.exists(path).await {
            return Some(path.to_owned());
        }
        // Not every platform can list folders.
        let (folder, name) = split(path);
        for guess in [child(folder, &name.to_lowercase()), path.to_lowercase()] {
            if guess != path && self.exists(&guess).await {
                return Some(guess);
            }
        }
        let (folder, listing) = self.find_folder(folder).await?;
        let found = child(&folder, listing.find(name)?);
        self.exists(&found).await.then_some(found)
    }

    /// The real path and the content of a folder, found without regard to case.
    async fn find_folder(&self, path: &str) -> Option<(String, Arc<Listing>)> {
        let (mut folder, mut below) = (path, Vec::new());
        let mut listing = loop {
            match self.list(folder).await {
                Some(listing) => break listing,
                None if folder.is_empty() => return None,
                None => {
                    let (parent, name) = split(folder);
                    below.push(name);
                    folder = parent;
                }
            }
        };
        let mut folder = folder.to_owned();
        while let Some(name) = below.pop() {
            folder = child(&folder, listing.find(name)?);
            listing = self.list(&folder).await?;
        }
        Some((folder, listing))
    }
}

/// The names of the files and folders in one folder.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// Each name in lower case and as it is spelt, sorted.
    names: Vec<(String, String)>,
}

impl Listing {
    /// The real spelling of a name. Of names that differ only in case, that is this very one or
    /// else the first.
    pub fn find(&self, name: &str) -> Option<&str> {
        let wanted = name.to_lowercase();
        let from = self.names.partition_point(|(lower, _)| *lower < wanted);
        let spellings = self.names[from..]
            .iter()
            .take_while(|(lower, _)| *lower == wanted);
        let mut spellings = spellings.map(|(_, spelt)| spelt.as_str());
        spellings
            .clone()
            .find(|&spelt| spelt == name)
            .or_else(|| spellings.next())
    }

    /// Every name, in alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|(_, spelt)| spelt.as_str())
    }
}

impl FromIterator<String> for Listing {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        let mut names = Vec::from_iter(names.into_iter().map(|name| (name.to_lowercase(), name)));
        names.sort_unstable();
        names.dedup();
        Self { names }
    }
}

/// Splits a path into its folder and its last name.
pub fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// Puts a path that a file names below `folder`, or refuses one that could lead elsewhere:
/// `..`, an absolute path, a drive, a device or `source://`, a `#label`. It also refuses a path
/// past the limits, since finding one takes a look into each of its folders.
pub fn join(folder: &str, untrusted: &str) -> Option<String> {
    NAME_BYTES.check(untrusted.len()).ok()?;
    let is_forbidden = |c: char| matches!(c, ':' | '#' | '?') || c.is_control();
    if untrusted.starts_with(['/', '\\']) || untrusted.contains(is_forbidden) {
        return None;
    }
    let names: Vec<&str> = untrusted
        .split(['/', '\\'])
        .filter(|name| !matches!(*name, "" | "."))
        .collect();
    PATH_DEPTH.check(names.len()).ok()?;
    let stays_below = !names.is_empty() && !names.iter().copied().any(leads_elsewhere);
    stays_below.then(|| child(folder, &names.join("/")))
}

/// Whether any platform takes this for something other than the name of a file or folder.
fn leads_elsewhere(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    // Windows ignores trailing dots and spaces, so `.. ` climbs too.
    let climbs = name.trim_matches(['.', ' ']).is_empty();
    // On the web a path is part of a URL, where these spell dots and slashes.
    let is_encoded = ["%2e", "%2f", "%5c"].iter().any(|code| name.contains(code));
    // Windows has its devices in every folder and under every extension.
    let stem = name.split('.').next().unwrap_or_default().trim_end();
    let is_device = matches!(stem, "con" | "conin$" | "conout$" | "prn" | "aux" | "nul")
        || matches!(
            stem.as_bytes(),
            [b'c', b'o', b'm', b'1'..=b'9'] | [b'l', b'p', b't', b'1'..=b'9']
        );
    climbs || is_encoded || is_device
}

/// Puts a trusted name below `folder`.
pub(crate) fn child(folder: &str, name: &str) -> String {
    if folder.is_empty() {
        name.to_owned()
    } else {
        format!("{folder}/{name}")
    }
}

/// Files held in memory, by path.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(HashMap<String, Vec<u8>>);

impl<P: Into<String>, B: Into<Vec<u8>>> FromIterator<(P, B)> for MemoryFiles {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        Self(
            files
                .into_iter()
                .map(|(path, bytes)| (path.into(), bytes.into()))
                .collect(),
        )
    }
}

impl Files for MemoryFiles {
    async fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.0.get(path).cloned()
    }

    async fn exists(&self, path: &str) -> bool {
        self.0.contains_key(path)
    }

    async fn list(&self, folder: &str) -> Option<Arc<Listing>> {
        let prefix = child(folder, "");
        let names = self
            .0
            .keys()
            .filter_map(|path| path.strip_prefix(&prefix)?.split('/').next());
        let listing: Listing = names.map(str::to_owned).collect();
        (!listing.names.is_empty()).then(|| Arc::new(listing))
    }
}

#[cfg(test)]
mod tests {
    use futures_lite::future::block_on;

    use super::*;

    #[test]
    fn folders_and_files_are_found_in_any_case() {
        let files = MemoryFiles::from_iter([("Models/Hero/Body.MDX", "")]);
        assert_eq!(
            block_on(files.find("models/HERO/body.mdx")).as_deref(),
            Some("Models/Hero/Body.MDX")
        );
        assert_eq!(block_on(files.find("models/hero/head.mdx")), None);
        assert_eq!(block_on(files.find("models/hero")), None);
    }

    #[test]
    fn of_names_that_differ_only_in_case_the_exact_one_wins() {
        let listing: Listing = ["a.mdx", "A.mdx", "b.mdx"]
            .map(String::from)
            .into_iter()
            .collect();
        let found = ["a.mdx", "A.mdx", "A.MDX"].map(|name| listing.find(name).unwrap());
        assert_eq!(found, ["a.mdx", "A.mdx", "A.mdx"]);
    }

    #[test]
    fn a_name_cannot_leave_its_folder() {
        for name in [
            "../a",
            "a/../../b",
            "..\\a",
            ".. /a",
            "/etc/a",
            "\\a",
            "c:a",
            "web://a",
            "a#b",
            "a?b",
            "%2E%2e/a",
            "a/CON.tga",
            "lpt1",
            "",
        ] {
            assert_eq!(join("models", name), None, "{name}");
        }
        assert_eq!(
            join("models", ".\\hero\\a.tga").as_deref(),
            Some("models/hero/a.tga")
        );
    }
}
