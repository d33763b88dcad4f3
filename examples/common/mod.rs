//! What `viewer` and `pose` share: opening models anywhere on disk.

pub mod game;

use std::path::{Component, Path, PathBuf};

use bevy::{
    asset::{
        AssetPath,
        io::{AssetSourceBuilder, file::FileAssetReader},
    },
    prelude::*,
};

const DISK: &str = "disk";

/// Makes the whole disk an asset source, so that a game's root may lie above a model's folder.
/// Call it before adding `AssetPlugin`.
pub fn mount_disk(app: &mut App, near: &Path) {
    let root = absolute(near)
        .ancestors()
        .last()
        .map(Path::to_owned)
        .unwrap_or_default();
    app.register_asset_source(
        DISK,
        AssetSourceBuilder::new(move || Box::new(FileAssetReader::new(&root))),
    );
}

/// The asset path of a file on the disk.
pub fn asset_path(file: &Path) -> AssetPath<'static> {
    let file = absolute(file);
    let below_root = file
        .components()
        .filter(|part| matches!(part, Component::Normal(_)));
    AssetPath::from_path_buf(below_root.collect()).with_source(DISK)
}

/// Resolves the folder alone: companions lie beside a link, not beside what it points at.
fn absolute(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let resolved = file
        .parent()
        .and_then(|folder| Some(folder.canonicalize().ok()?.join(file.file_name()?)));
    resolved.unwrap_or(file)
}
