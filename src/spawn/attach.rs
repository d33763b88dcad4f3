//! Hanging one entity on a node of another's model.

use bevy_asset::AssetServer;
use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;
use bevy_world_serialization::WorldAssetRoot;

use super::{MdlInstance, MdlRoot, Warnings};

/// Makes this entity a child of a named node of another entity's model, whenever that has loaded.
///
/// It is hidden until then. It stays attached when the host's model is swapped or reloaded, and is despawned with the host.
/// Its `Transform` is relative to the node, in the axes and units of the host's game. A KotOR head
/// also plays whatever its host plays.
#[derive(Component, Clone, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[relationship(relationship_target = Attachments)]
#[require(Transform, Visibility)]
pub struct AttachedTo {
    #[relationship]
    host: Entity,
    node: String,
}

impl AttachedTo {
    /// Attaches to the node of this name, in any case, of the model on `host`.
    pub fn new(host: Entity, node: impl Into<String>) -> Self {
        Self {
            host,
            node: node.into(),
        }
    }

    /// The entity with the [`MdlRoot`] that this is attached to.
    pub fn host(&self) -> Entity {
        self.host
    }

    /// The name of the node.
    pub fn node(&self) -> &str {
        &self.node
    }
}

/// The entities that are [`AttachedTo`] this one.
#[derive(Component, Debug, Reflect)]
#[reflect(Component, Debug)]
#[relationship_target(relationship = AttachedTo, linked_spawn)]
pub struct Attachments(Vec<Entity>);

/// The attachment is in its place.
#[derive(Component)]
pub(super) struct Seated;

/// The hidden parent of an attachment whose host is loading.
#[derive(Component)]
#[require(Transform, Visibility::Hidden)]
pub(super) struct Parking;

pub(super) fn seat(
    mut commands: Commands,
    waiting: Query<(Entity, &AttachedTo, Option<&ChildOf>), Without<Seated>>,
    scenes: Query<(&WorldAssetRoot, Option<&Children>)>,
    models: Query<(&MdlRoot, Option<&MdlInstance>)>,
    parkings: Query<(), With<Parking>>,
    server: Res<AssetServer>,
    mut warnings: ResMut<Warnings>,
) {
    for (entity, AttachedTo { host, node }, child_of) in &waiting {
        let scene = scenes.get(*host).ok();
        let in_scene = || models.iter_many(scene?.1?).next();
        let parent = match (models.get(*host).ok().or_else(in_scene), scene) {
            (Some((_, Some(instance))), _) => Some(instance.node(node).unwrap_or_else(|| {
                let path = &instance.model.path;
                warnings.once(format!(
                    "{path} has no node {node:?}, so the attachment is at its origin"
                ));
                *host
            })),
            (Some((root, None)), _) => server.load_state(&root.0).is_failed().then_some(*host),
            (None, Some((scene, None))) => server.load_state(&scene.0).is_failed().then_some(*host),
            (None, _) => Some(*host),
        };
        match parent {
            Some(parent) => commands.queue(move |world: &mut World| adopt(world, parent, entity)),
            None if child_of.is_some_and(|child_of| parkings.contains(child_of.parent())) => {}
            None => commands.queue(move |world: &mut World| park(world, entity)),
        }
    }
}

fn adopt(world: &mut World, parent: Entity, entity: Entity) {
    let upwards = |&entity: &Entity| world.get::<ChildOf>(entity).map(ChildOf::parent);
    let is_cycle = std::iter::successors(Some(parent), upwards).any(|ancestor| ancestor == entity);
    if is_cycle {
        tracing::warn!("{entity} cannot be attached to what is attached to it");
    }
    let has_parent = !is_cycle && world.get_entity(parent).is_ok();
    match world.get_entity_mut(entity) {
        Ok(mut entity) if has_parent => _ = entity.insert((Seated, ChildOf(parent))),
        Ok(mut entity) => _ = entity.insert(Seated).remove::<ChildOf>(),
        Err(_) => {}
    }
}

fn park(world: &mut World, entity: Entity) {
    let parking = world.spawn(Parking).id();
    if let Ok(mut entity) = world.get_entity_mut(entity) {
        entity.remove::<Seated>().insert(ChildOf(parking));
    }
}

pub(super) fn close_parkings(
    mut commands: Commands,
    empty: Query<Entity, (With<Parking>, Without<Children>)>,
) {
    for parking in &empty {
        commands.entity(parking).despawn();
    }
}

/// An attachment that is changed or removed leaves its place.
pub(super) fn unseat(discarded: On<Discard, AttachedTo>, mut commands: Commands) {
    commands
        .entity(discarded.entity)
        .try_remove::<(Seated, ChildOf)>();
}

pub(super) fn await_scene(inserted: On<Insert, WorldAssetRoot>, mut commands: Commands) {
    let host = inserted.entity;
    commands.queue(move |world: &mut World| unseat_all(world, host));
}

/// Makes what is attached to the model at `root` find its place anew.
pub(super) fn unseat_all(world: &mut World, root: Entity) {
    let parent = world.get::<ChildOf>(root).map(ChildOf::parent);
    let scene = parent.filter(|&parent| world.get::<WorldAssetRoot>(parent).is_some());
    let all = [Some(root), scene]
        .into_iter()
        .filter_map(|host| world.get::<Attachments>(host?));
    let seated = all
        .flat_map(Attachments::iter)
        .filter(|&entity| world.get::<Seated>(entity).is_some());
    for entity in Vec::from_iter(seated) {
        park(world, entity);
    }
}
