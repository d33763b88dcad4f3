//! Answers the effects' ray query from Avian's colliders.

use avian3d::{
    collider_tree::ColliderTrees,
    prelude::{Collider, Position, Rotation, Sensor},
};
use bevy_ecs::{entity::EntityHashMap, prelude::*};

use crate::{
    effects::{LensFlare, ParticleEmitter},
    walkmesh::{CustomRayQuery, RayHit},
};

/// The query runs on many threads and cannot borrow the world, so it gets a copy of Avian's trees.
/// The colliders' shapes are shared and not copied.
pub(super) fn share_colliders(
    mut commands: Commands,
    trees: Option<Res<ColliderTrees>>,
    colliders: Query<(Entity, &Position, &Rotation, &Collider), Without<Sensor>>,
    emitters: Query<&ParticleEmitter>,
    flares: Query<(), With<LensFlare>>,
) {
    let is_asked = !flares.is_empty() || emitters.iter().any(|it| it.bounces || it.splats);
    let Some(trees) = trees.filter(|_| is_asked).map(|trees| trees.clone()) else {
        return;
    };
    let colliders: EntityHashMap<_> = (colliders.iter())
        .map(|(entity, &position, &rotation, collider)| {
            (entity, (position, rotation, collider.clone()))
        })
        .collect();
    commands.insert_resource(CustomRayQuery::new(move |ray, mut reach, _| {
        let mut nearest = None;
        for tree in trees.iter_trees() {
            tree.ray_traverse_closest(ray, reach, |id| {
                let found = tree
                    .get_proxy(id)
                    .and_then(|it| colliders.get(&it.collider));
                let hit = found.and_then(|(position, rotation, collider)| {
                    collider.cast_ray(
                        *position,
                        *rotation,
                        ray.origin,
                        *ray.direction,
                        reach,
                        false,
                    )
                });
                hit.map_or(f32::MAX, |(distance, normal)| {
                    (reach, nearest) = (distance, Some(RayHit::new(ray, distance, normal)));
                    distance
                })
            });
        }
        nearest
    }));
}
