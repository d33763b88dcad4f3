//! A KotOR 1 or 2 install, read as one flat folder. See [`GameInstall`].

#[cfg(feature = "bevy")]
pub use crate::loader::install::{GameInstallPlugin, GameInstalls};
pub use crate::vfs::install::{GameInstall, InstallError, InstallFault};
