//! What `viewer` and `pose` share: opening models anywhere on disk, or in a game install.

mod disk;
pub mod game;

pub use disk::{asset_path, mount_disk};
