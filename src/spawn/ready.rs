//! Completing instances, and telling the app when they are complete.

use bevy_asset::{AssetServer, Assets, LoadState};
use bevy_camera::visibility::Visibility;
use bevy_ecs::{prelude::*, schedule::ScheduleLabel};
use bevy_reflect::prelude::*;
use bevy_transform::{helper::TransformHelper, prelude::*};

use super::{Awaits, MdlInstance, MdlRoot, StandIn};
use crate::{Mdl, format::limits, schedule::Dress};

/// Each level of references takes a round, and so does each model that an observer spawns.
/// What is left after this many waits for the next frame.
const MOST_ROUNDS: usize = 2 * limits::CHAIN.max;

/// Triggered on an [`MdlRoot`] when its nodes, inherited animations and referenced models are all
/// there, and again after each swap or hot reload.
///
/// The nodes have their `GlobalTransform`s for the rest pose, the meshes have their materials, and
/// [`Walkmeshes`](crate::walkmesh::Walkmeshes) includes the model. Whatever an observer changes shows
/// in the same frame.
#[derive(Clone, Copy, Debug, EntityEvent, Reflect)]
#[reflect(Event, Clone, Debug)]
#[type_path = "bevy_mdl::spawn::root"]
#[non_exhaustive]
pub struct MdlReady {
    /// The entity with the [`MdlRoot`].
    pub entity: Entity,
}

/// New nodes have been given their `GlobalTransform`s ahead of Bevy's propagation.
#[derive(Event)]
pub(crate) struct NodesPlaced;

/// Builds, seats and reveals what can be.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Assemble;

/// The stages of [`Assemble`], in order.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AssembleSystems {
    /// Plugins set each [`StandIn`].
    Choose,
    Build,
    /// Plugins add to new instances what they must have when they are ready.
    Complete,
}

/// The instances that are due an [`MdlReady`]: each root, and the `axes` that tell its build.
#[derive(Resource, Default)]
pub(super) struct Complete(Vec<(Entity, Entity)>);

/// Takes every instance as far as it can go in this frame, with all that observers add on the way.
pub(crate) fn settle(world: &mut World) {
    for _ in 0..MOST_ROUNDS {
        // An effect's plugin can be used without the one that spawns models.
        if world.try_run_schedule(Assemble).is_err() {
            return;
        }
        let complete = std::mem::take(&mut world.resource_mut::<Complete>().0);
        if complete.is_empty() {
            return;
        }
        // Without an observer, nobody can look before the rest of the frame has done this.
        if is_observed(world) {
            let _ = world.run_system_cached(place_new_nodes);
            world.trigger(NodesPlaced);
            world.flush();
            world.run_schedule(Dress);
        }
        for (entity, axes) in complete {
            // An observer of an earlier one may have swapped or despawned it.
            let instance = world.get_mut::<MdlInstance>(entity);
            if let Some(mut instance) = instance.filter(|instance| instance.axes == axes) {
                instance.is_ready = true;
                world.trigger(MdlReady { entity });
                world.flush();
            }
        }
    }
}

fn is_observed(world: &World) -> bool {
    let key = world.event_key::<MdlReady>();
    key.is_some_and(|key| world.observers().try_get_observers(key).is_some())
}

/// Shows the models that have been built, and lists those that are complete.
pub(super) fn reveal(
    mut instances: Query<(Entity, &mut MdlInstance)>,
    roots: Query<(&MdlRoot, Has<StandIn>)>,
    awaited: Query<&Awaits>,
    assets: Res<Assets<Mdl>>,
    mut visibilities: Query<&mut Visibility>,
    server: Res<AssetServer>,
    mut complete: ResMut<Complete>,
) {
    let is_settled = |reference: &Entity| match (instances.get(*reference), roots.get(*reference)) {
        (Ok((_, instance)), _) => instance.is_ready,
        (_, Ok((_, true))) => false,
        (_, Ok((root, false))) => match server.load_state(&root.0) {
            LoadState::Failed(_) | LoadState::NotLoaded => true,
            // Without the plugin that gives it a stand-in, a blueprint never shows.
            _ => assets
                .get(&root.0)
                .is_some_and(|mdl| mdl.model.is_blueprint),
        },
        _ => true,
    };
    complete.0.extend(
        (instances.iter())
            .filter(|(_, instance)| !instance.is_ready)
            .filter(|(_, instance)| instance.references.iter().all(is_settled))
            .filter(|&(entity, _)| {
                awaited
                    .iter_many([entity])
                    .flat_map(|it| &it.0)
                    .all(is_settled)
            })
            .map(|(entity, instance)| (entity, instance.axes)),
    );
    for (_, mut instance) in &mut instances {
        if !instance.is_shown
            && let Ok(mut visibility) = visibilities.get_mut(instance.axes)
        {
            instance.is_shown = true;
            *visibility = Visibility::Inherited;
        }
    }
}

/// Propagates transforms through every instance that is not yet ready.
fn place_new_nodes(
    instances: Query<(Entity, &MdlInstance)>,
    helper: TransformHelper,
    mut transforms: Query<(&Transform, &mut GlobalTransform, Option<&Children>)>,
) {
    let mut pending = Vec::from_iter(
        (instances.iter())
            .filter(|(_, instance)| !instance.is_ready)
            .filter_map(|(root, _)| Some((root, helper.compute_global_transform(root).ok()?))),
    );
    while let Some((entity, place)) = pending.pop() {
        if let Ok((_, mut global, _)) = transforms.get_mut(entity) {
            *global = place;
        }
        let children = transforms.get(entity).ok().and_then(|(.., all)| all);
        pending.extend(children.into_iter().flatten().filter_map(|&child| {
            let (local, ..) = transforms.get(child).ok()?;
            Some((child, place * *local))
        }));
    }
}
