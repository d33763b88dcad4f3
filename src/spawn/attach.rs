//! Hanging one entity on a node of another's model.

use bevy_asset::AssetServer;
use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use super::{MdlInstance, MdlRoot, PartOf, Warnings};

/// Makes this entity a child of a named node of another entity's model, whenever that has loaded.
///
/// It stays attached when the host's model is swapped or reloaded, and is despawned with the host.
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

pub(super) fn seat(
    mut commands: Commands,
    waiting: Query<(Entity, &AttachedTo), Without<Seated>>,
    hosts: Query<(Option<&MdlRoot>, Option<&MdlInstance>)>,
    server: Res<AssetServer>,
    mut warnings: ResMut<Warnings>,
) {
    for (entity, attached) in &waiting {
        let parent = match hosts.get(attached.host) {
            Ok((_, Some(instance))) => instance.node(&attached.node).unwrap_or_else(|| {
                let (path, node) = (&instance.model.path, &attached.node);
                warnings.once(format!(
                    "{path} has no node {node:?}, so the attachment is at its origin"
                ));
                attached.host
            }),
            Ok((Some(root), None)) if !server.load_state(&root.0).is_failed() => continue,
            _ => attached.host,
        };
        commands.queue(move |world: &mut World| adopt(world, parent, entity));
    }
}

fn adopt(world: &mut World, parent: Entity, entity: Entity) {
    let upwards = |&entity: &Entity| world.get::<ChildOf>(entity).map(ChildOf::parent);
    let is_cycle = std::iter::successors(Some(parent), upwards).any(|ancestor| ancestor == entity);
    if is_cycle {
        tracing::warn!("{entity} cannot be attached to what is attached to it");
    }
    let has_parent = !is_cycle && world.get_entity(parent).is_ok();
    if let Ok(mut entity) = world.get_entity_mut(entity) {
        entity.insert(Seated);
        if has_parent {
            entity.insert(ChildOf(parent));
        }
    }
}

/// An attachment that is changed or removed leaves its node.
pub(super) fn unseat(
    discarded: On<Discard, AttachedTo>,
    seated: Query<(), With<Seated>>,
    mut commands: Commands,
) {
    if seated.contains(discarded.entity) {
        commands
            .entity(discarded.entity)
            .try_remove::<(Seated, ChildOf)>();
    }
}

/// Moves a host's attachments off its nodes, which are about to go.
pub(super) fn unseat_all(world: &mut World, host: Entity) {
    let attachments = world
        .get::<Attachments>(host)
        .map(|all| all.0.clone())
        .unwrap_or_default();
    for entity in attachments {
        if world.entity(entity).contains::<Seated>() {
            adopt(world, host, entity);
            world.entity_mut(entity).remove::<Seated>();
        }
    }
}

/// Below another model's node the space is that game's already, so a model there converts only
/// from its own game's axes to those.
pub(super) fn align_axes(
    moved: Query<
        Entity,
        (
            With<MdlInstance>,
            Or<(Changed<ChildOf>, Added<MdlInstance>)>,
        ),
    >,
    mut orphaned: RemovedComponents<ChildOf>,
    instances: Query<&MdlInstance>,
    parents: Query<&ChildOf>,
    parts: Query<&PartOf>,
    mut transforms: Query<&mut Transform>,
) {
    for entity in moved.iter().chain(orphaned.read()) {
        let Ok(instance) = instances.get(entity) else {
            continue;
        };
        let host = parents
            .iter_ancestors(entity)
            .find_map(|ancestor| instances.get(parts.get(ancestor).ok()?.root).ok());
        let own = instance.model.axes;
        let axes = match host.map(|host| host.model.axes) {
            None => own,
            Some(host) if host == own => Transform::IDENTITY,
            Some(host) => Transform::from_rotation(host.rotation.inverse() * own.rotation)
                .with_scale(own.scale / host.scale),
        };
        if let Ok(mut transform) = transforms.get_mut(instance.axes) {
            transform.set_if_neq(axes);
        }
    }
}
