//! A file on disk or in the install.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use super::Failure;
use crate::{
    format::limits,
    vfs::{folder::read_bounded, install::GameInstall},
};

/// A file that the user asks for, or that a model names.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Loose(PathBuf),
    /// The name of a resource of the install.
    Installed(String),
}

impl Target {
    pub fn read(&self, install: Option<&GameInstall>) -> Result<Vec<u8>, Failure> {
        match self {
            Self::Loose(file) => {
                let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
                limits::FILE_BYTES.check(length)?;
                Ok(read_bounded(file)?)
            }
            Self::Installed(name) => {
                let read = install.and_then(|install| install.read_file(name));
                Ok(read.ok_or("there is no such file here or in the install")??)
            }
        }
    }

    /// The same file in a spelling that is the same however it was reached.
    pub fn canonical(&self) -> Self {
        match self {
            Self::Loose(file) => match (folder_of(file).canonicalize(), file.file_name()) {
                (Ok(folder), Some(name)) => Self::Loose(folder.join(name)),
                _ => self.clone(),
            },
            Self::Installed(name) => Self::Installed(name.to_lowercase()),
        }
    }

    /// A failure with the name of this file before it.
    pub fn blame(&self, failure: impl fmt::Display) -> Failure {
        format!("{self}: {failure}").into()
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Loose(path) => path.display().fmt(f),
            Self::Installed(name) => name.fmt(f),
        }
    }
}

/// The folder that a path names, which for a bare name is the current one.
pub fn folder_of(file: &Path) -> &Path {
    let named = file.parent().filter(|folder| *folder != Path::new(""));
    named.unwrap_or(Path::new("."))
}
