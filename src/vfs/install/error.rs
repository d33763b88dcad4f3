//! What can be wrong with an install.

use std::{io, path::PathBuf};

use thiserror::Error;

use crate::format::{Cause, FormatError};

/// A fault in one file or folder of an install.
#[derive(Debug, Error)]
#[error("{}: {fault}", path.display())]
#[non_exhaustive]
pub struct InstallError {
    /// The file or folder.
    pub path: PathBuf,
    /// What is wrong with it.
    pub fault: InstallFault,
}

/// What is wrong with a file or folder of an install.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum InstallFault {
    /// The folder holds nothing that an install does.
    #[error("not a KotOR install: looked for {}", looked_for.join(", "))]
    NotAnInstall {
        /// The paths that would have made it one.
        looked_for: Vec<String>,
    },
    /// The folder lacks a chosen module, `chitin.key`, or a BIF that the key lists.
    #[error("found no {}", looked_for.join(" or "))]
    Missing {
        /// The paths that were tried.
        looked_for: Vec<String>,
    },
    /// The system could not read it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Its content is damaged.
    #[error(transparent)]
    Damaged(#[from] FormatError),
}

impl InstallFault {
    pub(super) fn at(self, path: impl Into<PathBuf>) -> InstallError {
        InstallError {
            path: path.into(),
            fault: self,
        }
    }
}

impl From<Cause> for InstallFault {
    fn from(cause: Cause) -> Self {
        Self::Damaged(cause.into())
    }
}
