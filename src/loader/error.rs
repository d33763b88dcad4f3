//! Why a load failed.

use std::io;

use bevy_asset::AssetPath;
use thiserror::Error;

use crate::format::FormatError;

/// Why a file could not be loaded.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum MdlError {
    /// The file is broken, or of a kind that is not read.
    #[error("{path}: {error}")]
    #[non_exhaustive]
    Format {
        /// The file.
        path: AssetPath<'static>,
        /// The place and the cause.
        error: FormatError,
    },
    /// The asset source failed.
    #[error("{path}: {error}")]
    #[non_exhaustive]
    Io {
        /// The file, which may be a companion of the one that was asked for.
        path: AssetPath<'static>,
        /// The cause.
        error: io::Error,
    },
}

impl MdlError {
    pub(crate) fn io(path: &AssetPath<'static>, error: io::Error) -> Self {
        let path = path.clone();
        Self::Io { path, error }
    }

    pub(crate) fn format(path: &AssetPath<'static>, error: FormatError) -> Self {
        let path = path.clone();
        Self::Format { path, error }
    }
}
