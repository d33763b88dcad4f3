//! Files that belong to a model, and are no asset by themselves.

use std::{convert::Infallible, sync::LazyLock};

use bevy_app::App;
use bevy_asset::{
    Asset, AssetApp, AssetLoader, AssetPath, AssetServer, LoadContext, LoadedFolder,
    io::{Reader, VecReader},
};
use bevy_reflect::TypePath;

use super::extensions::{spellings, unclaimed};
use crate::format::{Cause, FormatError, kinds::KINDS};

/// Models use these whether or not the app has Bevy's features for them.
const PICTURES: [&str; 3] = ["tga", "jpg", "jpeg"];

pub(super) fn extensions() -> impl Iterator<Item = &'static str> {
    KINDS.iter().flat_map(|kind| kind.companions).copied()
}

pub(super) fn register(app: &mut App, server: &AssetServer) {
    static EXTENSIONS: LazyLock<Vec<String>> =
        LazyLock::new(|| spellings(extensions().chain(PICTURES)));
    app.init_asset::<Companion>()
        .register_asset_loader(CompanionLoader(unclaimed(server, &EXTENSIONS)));
}

/// Stands for a companion file, and holds nothing.
#[derive(Asset, TypePath)]
#[type_path = "bevy_mdl"]
struct Companion;

/// Without a loader, a file fails the folder that it is in, and the asset processor leaves it out.
#[derive(TypePath)]
#[type_path = "bevy_mdl"]
struct CompanionLoader(Vec<&'static str>);

impl AssetLoader for CompanionLoader {
    type Asset = Companion;
    type Settings = ();
    type Error = Infallible;

    async fn load(
        &self,
        _: &mut dyn Reader,
        _: &(),
        _: &mut LoadContext<'_>,
    ) -> Result<Companion, Infallible> {
        Ok(Companion)
    }

    fn extensions(&self) -> &[&str] {
        &self.0
    }
}

/// Makes the asset that is being loaded reload when the file at `path` changes.
pub(super) async fn watch(context: &mut LoadContext<'_>, path: AssetPath<'static>) {
    // Bevy learns of such a file only by loading it. With this reader that reads nothing.
    let mut nothing = VecReader::new(Vec::new());
    let load = context.load_builder();
    _ = load
        .load_value_from_reader::<Companion>(path, &mut nothing)
        .await;
}

/// Whether a file that failed as a model only shares the extension, and lies in a folder that the
/// app is loading. An error would fail that whole folder.
pub(super) fn is_passed_over(server: &AssetServer, path: &AssetPath, error: &FormatError) -> bool {
    let is_no_model = error.companion().is_none()
        && (matches!(error.cause(), Cause::Companion { .. })
            || error.cause().is_harmless_among_models());
    let mut folders = std::iter::successors(path.parent(), |folder| folder.parent());
    is_no_model && folders.any(|folder| server.get_handle::<LoadedFolder>(folder).is_some())
}
