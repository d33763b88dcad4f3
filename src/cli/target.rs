//! A file on disk, in an archive or in the install.

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Failure, package::Package};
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
    /// The name of a file in an archive.
    Packed(Arc<Package>, String),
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
            Self::Packed(package, name) => {
                let location = package.locate(name).ok_or("the archive has no such file")?;
                Ok(location.read()?)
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
            Self::Packed(package, name) => Self::Packed(package.clone(), name.to_lowercase()),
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
            Self::Packed(package, name) => write!(f, "{}/{name}", package.path.display()),
        }
    }
}

/// The folder that a path names, which for a bare name is the current one.
pub fn folder_of(file: &Path) -> &Path {
    let named = file.parent().filter(|folder| *folder != Path::new(""));
    named.unwrap_or(Path::new("."))
}

/// A failure with the name of a file on disk before it.
pub fn blame(path: &Path, fault: impl fmt::Display) -> Failure {
    Target::Loose(path.into()).blame(fault)
}
