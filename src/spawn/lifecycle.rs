//! Keeping each instance in step with its asset: load, swap and hot reload.

use std::sync::Arc;

use bevy_asset::Assets;
use bevy_ecs::{
    lifecycle::HookContext, prelude::*, relationship::RelationshipHookMode, world::DeferredWorld,
};

use super::{
    MdlInstance, MdlRoot, StandIn,
    build::{build, tear_down},
    reference,
    stand_in::shown,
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
    roots: Query<
        (
            Entity,
            Option<&MdlRoot>,
            Option<&StandIn>,
            Option<&MdlInstance>,
        ),
        Or<(With<MdlRoot>, With<MdlInstance>)>,
    >,
    assets: Res<Assets<Mdl>>,
) {
    for (entity, root, stand_in, instance) in &roots {
        if is_stale(shown(root, stand_in, &assets), instance) {
            commands.queue(move |world: &mut World| rebuild_if_stale(world, entity));
        }
    }
}

fn is_stale(asset: Option<&Mdl>, instance: Option<&MdlInstance>) -> bool {
    asset.map(|mdl| Arc::as_ptr(&mdl.model)) != instance.map(|it| Arc::as_ptr(&it.model))
}

pub(super) fn rebuild_if_stale(world: &mut World, entity: Entity) {
    let assets = world.resource::<Assets<Mdl>>();
    let asset = shown(world.get(entity), world.get(entity), assets);
    if !is_stale(asset, world.get(entity)) {
        return;
    }
    let loaded = asset.map(|mdl| (mdl.model.clone(), mdl.supermodels.clone()));
    tear_down(world, entity);
    if let Some((model, supermodels)) = loaded
        && reference::admit(world, entity, &model)
    {
        build(world, entity, model, supermodels);
    }
}
