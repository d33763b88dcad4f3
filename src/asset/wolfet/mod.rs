//! The importer for Enemy Territory.
//!
//! An animation group or an MDX becomes a model of bones and clips. A mesh has the same bones, and
//! that model as its supermodel.

mod clips;
mod geometry;
mod nodes;
mod skinning;

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::{FileRole, Import, MdlLoaderSettings, MdlWarning, axes};
use crate::format::{
    Cause, FormatError,
    wolfet::{Accessory, Animations, Body, Clip, Search, Warning},
};

/// On the root of an Enemy Territory mesh or character: the files that it was made from.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct WolfEtBody(Arc<Body>);

impl WolfEtBody {
    /// The models that the skin would attach. They are MD3 or MDC files, which are not loaded.
    pub fn accessories(&self) -> &[Accessory] {
        self.0.skin.as_ref().map_or(&[], |skin| &skin.accessories)
    }

    /// The parsed files: the character with its head and corpse, the mesh, the skin, the frames.
    pub fn files(&self) -> &Body {
        &self.0
    }
}

/// The row of an Enemy Territory animation, with its move speed and priority.
/// Get it with [`MdlAnimation::get`](crate::MdlAnimation::get).
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
pub struct WolfEtClip(pub Clip);

/// Imports an MDM or a `.char`.
pub(super) async fn import_body(
    import: &mut Import<'_, '_>,
    bytes: &[u8],
) -> Result<(), FormatError> {
    let (finder, search) = (import.finder, search(import.settings));
    let body = Body::load(
        finder.files(),
        &finder.path,
        bytes,
        &search,
        finder.skeletons(),
    )
    .await?;
    // Those of the animations are the supermodel's to give.
    pass_on(import, &body.warnings, FileRole::Texture);

    import.model.axes = axes::facing_x(import.settings);
    let skeleton = body.animations.skeleton();
    let bones = nodes::add_bones(import, skeleton);
    nodes::add_tags(import, &body.mesh.tags, &bones);
    geometry::add_surfaces(import, &body, &bones).await;

    let supermodel = finder.files().asset_path(&body.animations_path);
    let mut load = import.context.load_builder();
    if let Some(root) = search.game_root {
        load = load.with_settings(move |settings: &mut MdlLoaderSettings| {
            settings.game_root = Some(root.clone());
        });
    }
    import.model.supermodel = Some(load.load(supermodel));
    // This also keeps the frames alive until the supermodel shares them.
    import.model.extras.insert(WolfEtBody(Arc::new(body)));
    Ok(())
}

/// Imports an `.anim` or an MDX.
pub(super) async fn import_animations(
    import: &mut Import<'_, '_>,
    bytes: &[u8],
) -> Result<(), FormatError> {
    let (finder, search) = (import.finder, search(import.settings));
    let animations = Animations::load(
        finder.files(),
        &finder.path,
        bytes,
        &search,
        finder.skeletons(),
    )
    .await?;
    pass_on(import, &animations.warnings, FileRole::Animations);

    import.model.axes = axes::facing_x(import.settings);
    let bones = nodes::add_bones(import, animations.skeleton());
    Ok(clips::add_clips(import, &animations, &bones)?)
}

fn search(settings: &MdlLoaderSettings) -> Search {
    Search {
        game_root: settings.game_root.clone(),
        animations: settings.animations.clone(),
        skin: settings.skin.clone(),
    }
}

/// `role` is that of any file that the warnings miss.
fn pass_on(import: &mut Import, warnings: &[Warning], role: FileRole) {
    for warning in warnings {
        match warning.fault.cause() {
            Cause::MissingCompanion { tried, .. } if let Some(name) = tried.first() => {
                if role != FileRole::Texture || import.settings.loads_textures() {
                    import.warn_missing(role, name);
                }
            }
            _ => import.warn(MdlWarning::Repaired(warning.to_string())),
        }
    }
}
