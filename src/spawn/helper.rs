//! Entities that an effect spawns to show itself with, such as a lamp or a trail.

use bevy_camera::visibility::Visibility;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_reflect::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};

/// On an entity that an effect made and keeps track of.
///
/// A cloned or restored effect makes its own, so copies of this entity are despawned.
#[derive(Component, Clone, Reflect)]
#[reflect(Component, Clone)]
pub(crate) struct Helper {
    /// In a copy, this is not the entity that holds it.
    #[reflect(ignore, clone)]
    original: Option<Entity>,
}

impl Helper {
    pub fn new(entity: Entity) -> Self {
        Self {
            original: Some(entity),
        }
    }
}

/// Spawns a [`Helper`] below `parent`. Transforms may have been propagated already, so it is told
/// its `place` in the world.
pub(crate) fn spawn_helper<'a>(
    commands: &'a mut Commands,
    parent: Entity,
    place: GlobalTransform,
) -> EntityCommands<'a> {
    let mut helper = commands.spawn((
        ChildOf(parent),
        Transform::IDENTITY,
        place,
        Visibility::Inherited,
    ));
    let entity = helper.id();
    helper.insert(Helper::new(entity));
    helper
}

pub(super) fn despawn_copies(
    mut commands: Commands,
    helpers: Query<(Entity, &Helper), (Added<Helper>, Allow<Disabled>)>,
) {
    for (entity, helper) in &helpers {
        if helper.original != Some(entity) {
            commands.entity(entity).try_despawn();
        }
    }
}
