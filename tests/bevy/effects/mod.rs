//! Dangly meshes, lights, flares and lightsabers, without a renderer.

mod appearing;
mod corpus;
mod dangly;
mod flares;
mod lights;
pub mod models;
mod sabers;

use bevy::prelude::*;

use crate::support::TestApp;

/// Every entity with a `C`.
fn all<C: Component>(app: &mut TestApp) -> Vec<Entity> {
    let world = app.world_mut();
    world
        .query_filtered::<Entity, With<C>>()
        .iter(world)
        .collect()
}

#[track_caller]
fn only<C: Component>(app: &mut TestApp) -> Entity {
    let found = all::<C>(app);
    assert_eq!(found.len(), 1, "{}", std::any::type_name::<C>());
    found[0]
}

fn set(app: &mut TestApp, entity: Entity, bundle: impl Bundle) {
    app.world_mut().entity_mut(entity).insert(bundle);
}

/// The vertices of an entity's mesh, in the world.
fn vertices(app: &TestApp, entity: Entity) -> Vec<Vec3> {
    let mesh = app.asset(&app.get::<Mesh3d>(entity).0);
    let positions = mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap();
    let transform = app.get::<GlobalTransform>(entity);
    let in_world = |&position| transform.transform_point(Vec3::from_array(position));
    positions
        .as_float3()
        .unwrap()
        .iter()
        .map(in_world)
        .collect()
}

/// Runs a frame, and counts the meshes that a renderer would upload for it.
fn uploads(app: &mut TestApp, seconds: f32) -> usize {
    let mut cursor = app
        .world()
        .resource::<Messages<AssetEvent<Mesh>>>()
        .get_cursor_current();
    app.step(seconds);
    let changed = cursor
        .read(app.world().resource())
        .filter_map(|event| match event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => Some(*id),
            _ => None,
        });
    changed.collect::<std::collections::HashSet<_>>().len()
}
