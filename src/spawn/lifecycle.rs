//! Keeping each instance in step with its asset: load, swap and hot reload.

use std::sync::Arc;

use bevy_asset::{AssetServer, Assets};
use bevy_ecs::{
    lifecycle::HookContext, prelude::*, relationship::RelationshipHookMode, world::DeferredWorld,
};

use super::{
    MdlInstance, MdlRoot,
    build::{build, tear_down},
    reference, supermodels,
};
use crate::Mdl;

/// A loaded model need not wait for [`follow_assets`].
///
/// A root that is being cloned or restored does wait, for the copies of its nodes may follow it.
pub(super) fn build_at_once(mut world: DeferredWorld, context: HookContext) {
    let is_part_of_a_copy = !matches!(context.relationship_hook_mode, RelationshipHookMode::Run);
    if is_part_of_a_copy || !world.contains_resource::<super::Warnings>() {
        return;
    }
    let root = context.entity;
    world.commands().queue(move |world: &mut World| {
        let mut children = world.get::<Children>(root).into_iter().flatten();
        if children.all(|&child| world.get_entity(child).is_ok()) {
            rebuild_if_stale(world, root);
        }
    });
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

pub(super) fn rebuild_if_stale(world: &mut World, entity: Entity) {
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
        build(world, entity, model, chain);
    }
}
