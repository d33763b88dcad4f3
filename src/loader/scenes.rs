//! Keeping a model loaded while only its scene is in use.
//!
//! Bevy drops a file's own asset when only labelled ones are held, and with it the list of files
//! whose changes reload it. The scene cannot hold that asset, because the asset holds the scene.

use std::sync::{Arc, Mutex, Weak};

use bevy_asset::{AssetId, Handle, LoadContext, StrongHandle, UntypedHandle};
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;

use super::shared::{Shared, SharedByLoads};
use crate::{Mdl, MdlAssetLabel, sync::lock};

/// The label of the copy of the model that its scenes spawn.
const MODEL: &str = "Model";
/// The label that a glTF file's scene has.
const SCENE_0: &str = "Scene0";

/// The models that have scenes.
#[derive(Default)]
pub(super) struct SceneOwners(Mutex<HashMap<AssetId<Mdl>, Owner>>);

struct Owner {
    model: Weak<StrongHandle>,
    /// Its labelled assets, each with how many handles to it the file's own assets hold.
    parts: [(Weak<StrongHandle>, usize); 3],
    held: Option<Arc<StrongHandle>>,
    /// Alive while the result of its latest load is. `None` once that has arrived or been dropped.
    arriving: Option<Weak<()>>,
}

/// Adds a model's scenes.
pub(super) fn add(shared: &Shared, context: &mut LoadContext, mdl: &mut Mdl) {
    let copy = context.add_labeled_asset(MODEL, mdl.clone());
    let [scene, scene_0] = [MdlAssetLabel::Scene.to_string(), SCENE_0.into()].map(|label| {
        let mut inner = context.begin_labeled_asset();
        let scene = crate::spawn::scene(inner.get_label_handle(MODEL));
        let loaded = inner.finish(scene);
        context.add_loaded_labeled_asset(label, loaded)
    });
    let parts = [
        (downgrade(copy.untyped()), 2),
        (downgrade(scene.clone().untyped()), 1),
        (downgrade(scene_0.clone().untyped()), 1),
    ];
    mdl.scene = Some(scene);
    mdl.kept.push(Arc::new(scene_0));
    let token = Arc::new(());
    mdl.kept.push(token.clone());

    if let Some(Handle::Strong(own)) = shared.server.get_handle::<Mdl>(context.path()) {
        let owner = Owner {
            model: Arc::downgrade(&own),
            parts,
            held: Some(own.clone()),
            arriving: Some(Arc::downgrade(&token)),
        };
        lock(&shared.scene_owners.0).insert(Handle::Strong(own).id(), owner);
    }
}

fn downgrade(handle: UntypedHandle) -> Weak<StrongHandle> {
    match handle {
        UntypedHandle::Strong(handle) => Arc::downgrade(&handle),
        UntypedHandle::Uuid { .. } => Weak::new(),
    }
}

pub(super) fn hold_owners_of_used_scenes(shared: Res<SharedByLoads>) {
    lock(&shared.0.scene_owners.0).retain(|_, owner| {
        let is_used = (owner.parts.iter()).any(|(part, own)| part.strong_count() > *own);
        owner.held = owner.model.upgrade().filter(|_| is_used);
        owner.model.strong_count() > 0
    });
}

/// When a label is asked for that the file does not have, Bevy drops all that it has loaded and
/// leaves the model `Loading` for ever. A saved scene of a model that has changed does just that.
pub(super) fn repeat_dropped_loads(shared: Res<SharedByLoads>) {
    let (server, mut dropped) = (&shared.0.server, Vec::new());
    for (&id, owner) in lock(&shared.0.scene_owners.0).iter_mut() {
        let is_loading = || server.load_state(id).is_loading();
        let ended = (owner.arriving).take_if(|result| result.strong_count() == 0 || !is_loading());
        dropped.extend(
            ended
                .filter(|_| is_loading())
                .and_then(|_| server.get_path(id)),
        );
    }
    // Without threads the loader runs within this call, and it takes the lock too.
    dropped.into_iter().for_each(|path| server.reload(path));
}
