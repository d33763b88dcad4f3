//! What `viewer` and `pose` share: opening models anywhere on disk, or in a game install.

mod disk;
pub mod game;

#[allow(unused_imports, reason = "only the viewer watches folders")]
pub use disk::{FolderChanges, asset_path, mount_disk};
