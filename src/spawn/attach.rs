//! Hanging one entity on a node of another's model.

use bevy_app::App;
use bevy_asset::AssetServer;
use bevy_camera::visibility::Visibility;
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;
use bevy_world_serialization::WorldAssetRoot;

use super::{MdlInstance, MdlRoot, SceneContent, Scenes, Warnings, nearest_names};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<Parking>()
        .add_observer(await_scene)
        .add_observer(outlive_scene)
        .add_observer(despawn_with_host);
}

/// Makes this entity a child of a named node of another entity's model, whenever that has loaded.
///
/// It is hidden until then. It stays attached when the host's model is swapped or reloaded, and is
/// despawned with the host. The host has an [`MdlRoot`] or a `WorldAssetRoot`.
///
/// Its `Transform` is relative to the node, in the axes and units of the host's game. A KotOR head
/// also plays whatever its host plays. Remove this component to drop the entity where it is.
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
// They are its descendants too, so with `linked_spawn` a clone would get each of them twice.
#[derive(Component, Debug, Reflect)]
#[reflect(Component, Debug)]
#[relationship_target(relationship = AttachedTo)]
pub struct Attachments(Vec<Entity>);

/// The attachment is in its place, below this entity.
#[derive(Component)]
pub(super) struct Seated(pub Entity);

/// The hidden parent of an attachment whose host is loading. It is a child of that host.
#[derive(Component, Reflect)]
#[reflect(Component)]
#[require(Transform, Visibility::Hidden)]
pub(super) struct Parking;

/// Finds the entity that an attachment belongs below.
#[derive(SystemParam)]
pub(super) struct Seats<'w, 's> {
    models: Query<'w, 's, (&'static MdlRoot, Option<&'static MdlInstance>), Allow<Disabled>>,
    scenes: Scenes<'w, 's>,
    children: Query<'w, 's, &'static Children, Allow<Disabled>>,
    names: Query<'w, 's, (Entity, &'static Name), Allow<Disabled>>,
    server: Res<'w, AssetServer>,
    warnings: ResMut<'w, Warnings>,
}

impl Seats<'_, '_> {
    /// `None` while the host is loading.
    fn find(&mut self, &AttachedTo { host, ref node }: &AttachedTo) -> Option<Entity> {
        let root = match self.scenes.content(host) {
            _ if self.models.contains(host) => host,
            None => return Some(host),
            Some(SceneContent::Loading) => return None,
            Some(SceneContent::Model(root)) => root,
            Some(SceneContent::Other) => return Some(self.find_by_name(host, node)),
        };
        let (root, instance) = self.models.get(root).ok()?;
        let Some(instance) = instance else {
            return self.server.load_state(&root.0).is_failed().then_some(host);
        };
        Some(instance.node(node).unwrap_or_else(|| {
            let names = instance.model.nodes.iter().map(|node| node.name());
            warn_of_unknown(&mut self.warnings, &instance.model.path, node, names);
            host
        }))
    }

    /// Searches a scene that is not one of ours, such as a glTF scene.
    fn find_by_name(&mut self, host: Entity, node: &str) -> Entity {
        let named = || self.names.iter_many(self.children.iter_descendants(host));
        let found = named().find(|(_, name)| name.eq_ignore_ascii_case(node));
        found.map(|(entity, _)| entity).unwrap_or_else(|| {
            let names = named().map(|(_, name)| name.as_str());
            warn_of_unknown(&mut self.warnings, "the scene", node, names);
            host
        })
    }
}

fn warn_of_unknown<'a>(
    warnings: &mut Warnings,
    host: impl std::fmt::Display,
    node: &str,
    names: impl Iterator<Item = &'a str>,
) {
    warnings.once_with(format!("{host} has no node {node:?}"), || {
        let nearest = nearest_names(names, node);
        format!("{nearest}. The attachment is at its origin")
    });
}

pub(super) fn seat(
    mut commands: Commands,
    waiting: Query<(Entity, &AttachedTo, Option<&ChildOf>), Without<Seated>>,
    parkings: Query<(), With<Parking>>,
    mut seats: Seats,
) {
    for (entity, attached, child_of) in &waiting {
        match seats.find(attached) {
            Some(parent) => commands.queue(move |world: &mut World| adopt(world, parent, entity)),
            None if child_of.is_some_and(|child_of| parkings.contains(child_of.parent())) => {}
            None => commands.queue(move |world: &mut World| park(world, entity)),
        }
    }
}

fn is_at_or_above(world: &World, entity: Entity, other: Entity) -> bool {
    let upwards = |&entity: &Entity| world.get::<ChildOf>(entity).map(ChildOf::parent);
    std::iter::successors(Some(other), upwards).any(|ancestor| ancestor == entity)
}

fn adopt(world: &mut World, parent: Entity, entity: Entity) {
    let is_cycle = is_at_or_above(world, entity, parent);
    if is_cycle {
        tracing::warn!("{entity} cannot be attached to what is attached to it");
    }
    let has_parent = !is_cycle && world.get_entity(parent).is_ok();
    match world.get_entity_mut(entity) {
        Ok(mut entity) if has_parent => _ = entity.insert((Seated(parent), ChildOf(parent))),
        Ok(mut entity) => _ = entity.insert(Seated(parent)).remove::<ChildOf>(),
        Err(_) => {}
    }
}

fn park(world: &mut World, entity: Entity) {
    let Some(host) = world.get::<AttachedTo>(entity).map(AttachedTo::host) else {
        return;
    };
    let fits = world.get_entity(host).is_ok() && !is_at_or_above(world, entity, host);
    let mut parking = world.spawn(Parking);
    if fits {
        parking.insert(ChildOf(host));
    }
    let parking = parking.id();
    (world.entity_mut(entity).remove::<Seated>()).insert(ChildOf(parking));
}

/// This reaches an attachment that is not seated yet, or that the app has given another parent.
fn despawn_with_host(
    despawned: On<Despawn, Attachments>,
    mut commands: Commands,
    hosts: Query<&Attachments, Allow<Disabled>>,
) {
    for attached in hosts
        .iter_many([despawned.entity])
        .flat_map(Attachments::iter)
    {
        commands.entity(attached).try_despawn();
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

fn await_scene(inserted: On<Insert, WorldAssetRoot>, mut commands: Commands) {
    let host = inserted.entity;
    commands.queue(move |world: &mut World| unseat_all(world, host));
}

/// Bevy reloads a scene by despawning it, which would take what hangs on its nodes along.
fn outlive_scene(
    despawned: On<Despawn, MdlInstance>,
    mut commands: Commands,
    parents: Query<&ChildOf, Allow<Disabled>>,
    scenes: Query<(), (With<WorldAssetRoot>, Allow<Disabled>)>,
) {
    if let Ok(host) = parents.get(despawned.entity).map(ChildOf::parent)
        && scenes.contains(host)
    {
        commands.queue(move |world: &mut World| unseat_all(world, host));
    }
}

/// Makes what is attached to the model at `root` find its place anew.
pub(super) fn unseat_all(world: &mut World, root: Entity) {
    let parent = world.get::<ChildOf>(root).map(ChildOf::parent);
    let scene = parent.filter(|&parent| world.get::<WorldAssetRoot>(parent).is_some());
    let all = [Some(root), scene]
        .into_iter()
        .filter_map(|host| world.get::<Attachments>(host?));
    // A cloned or restored attachment has a parent before it is seated.
    let placed = all.flat_map(Attachments::iter).filter(|&entity| {
        let parent = world.get::<ChildOf>(entity).map(ChildOf::parent);
        parent.is_none_or(|parent| world.get::<Parking>(parent).is_none())
    });
    for entity in Vec::from_iter(placed) {
        park(world, entity);
    }
}
