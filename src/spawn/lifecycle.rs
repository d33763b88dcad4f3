//! Keeping each instance in step with its asset: load, swap, hot reload, and readiness.

use std::sync::Arc;

use bevy_asset::{AssetServer, Assets};
use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;

use super::{
    MdlInstance, MdlReady, MdlRoot,
    build::{build, tear_down},
    reference, supermodels,
};
use crate::Mdl;

/// A loaded model need not wait for [`follow_assets`], so a scene is whole when Bevy says it is.
pub(super) fn build_at_once(inserted: On<Insert, MdlRoot>, mut commands: Commands) {
    let root = inserted.entity;
    commands.queue(move |world: &mut World| rebuild_if_stale(world, root));
}

/// Compares instead of reading asset events, which come a frame after the meshes have changed.
pub(super) fn follow_assets(
    mut commands: Commands,
    mut roots: Query<
        (Entity, Option<&MdlRoot>, Option<&mut MdlInstance>),
        Or<(With<MdlRoot>, With<MdlInstance>)>,
    >,
    assets: Res<Assets<Mdl>>,
    server: Res<AssetServer>,
) {
    for (entity, root, instance) in &mut roots {
        if is_stale(root, instance.as_deref(), &assets, &server) {
            commands.queue(move |world: &mut World| rebuild_if_stale(world, entity));
        } else if let Some(mut instance) =
            instance.filter(|instance| instance.supermodels.is_none())
        {
            instance.supermodels = supermodels(&instance.model, &assets, &server)
                .map(|link| link.cloned())
                .collect();
        }
    }
}

fn is_stale(
    root: Option<&MdlRoot>,
    instance: Option<&MdlInstance>,
    assets: &Assets<Mdl>,
    server: &AssetServer,
) -> bool {
    match (root.and_then(|root| assets.get(&root.0)), instance) {
        (None, None) => false,
        (Some(mdl), Some(instance)) if Arc::ptr_eq(&mdl.model, &instance.model) => {
            instance.supermodels.as_ref().is_some_and(|known| {
                let current =
                    supermodels(&mdl.model, assets, server).map(|link| link.map(Arc::as_ptr));
                !current.eq(known.iter().map(|link| Some(Arc::as_ptr(link))))
            })
        }
        _ => true,
    }
}

fn rebuild_if_stale(world: &mut World, entity: Entity) {
    let (assets, server) = (
        world.resource::<Assets<Mdl>>(),
        world.resource::<AssetServer>(),
    );
    let root = world.get::<MdlRoot>(entity);
    if !is_stale(root, world.get(entity), assets, server) {
        return;
    }
    let loaded = root.and_then(|root| assets.get(&root.0)).map(|mdl| {
        let chain = supermodels(&mdl.model, assets, server)
            .map(|link| link.cloned())
            .collect();
        (mdl.model.clone(), chain)
    });
    tear_down(world, entity);
    if let Some((model, chain)) = loaded
        && reference::admit(world, entity, &model)
    {
        build(world, entity, model);
        if let Some(mut instance) = world.get_mut::<MdlInstance>(entity) {
            instance.supermodels = chain;
        }
    }
}

/// Shows a model once it can be posed, and announces it once it is complete.
pub(super) fn reveal(
    mut commands: Commands,
    mut instances: Query<(Entity, &mut MdlInstance)>,
    roots: Query<&MdlRoot>,
    mut visibilities: Query<&mut Visibility>,
    server: Res<AssetServer>,
) {
    let is_settled = |reference: &Entity| match (instances.get(*reference), roots.get(*reference)) {
        (Ok((_, instance)), _) => instance.is_ready,
        (_, Ok(root)) => server.load_state(&root.0).is_failed(),
        _ => true,
    };
    let complete: Vec<Entity> = (instances.iter())
        .filter(|(_, instance)| !instance.is_ready && instance.supermodels.is_some())
        .filter(|(_, instance)| instance.references.iter().all(is_settled))
        .map(|(entity, ..)| entity)
        .collect();
    for entity in complete {
        if let Ok((_, mut instance)) = instances.get_mut(entity) {
            instance.is_ready = true;
            commands.trigger(MdlReady { entity });
        }
    }

    for (_, mut instance) in &mut instances {
        if !instance.is_shown
            && instance.supermodels.is_some()
            && let Ok(mut visibility) = visibilities.get_mut(instance.axes)
        {
            instance.is_shown = true;
            *visibility = Visibility::Inherited;
        }
    }
}
