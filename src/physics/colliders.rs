//! Static bodies for walkmeshes, and sensors for hitboxes.

use std::marker::PhantomData;

use avian3d::prelude::{Collider, RigidBody, Sensor, TrimeshFlags};
use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_transform::components::{GlobalTransform, Transform};

use crate::{
    PartOf,
    animation::{Hitbox, Hitboxes},
    spawn::spawn_helper,
    walkmesh::{Obstacle, SurfaceFlags, SurfaceTable, Walkmesh},
};

/// Most placeables have only a flat outline, which is raised by this many metres.
const OBSTACLE_HEIGHT: f32 = 1.0;

/// On the sensor of a hitbox, which is a child of its bone.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HitboxSensor {
    /// The entity with the [`MdlRoot`](crate::MdlRoot).
    pub root: Entity,
    /// The box, with its group.
    pub hitbox: Hitbox,
}

/// The colliders that were made from this entity's `C`.
#[derive(Component)]
pub(super) struct Made<C>(Vec<Entity>, PhantomData<C>);

fn replace<C: Component>(
    commands: &mut Commands,
    owner: Entity,
    old: Option<&Made<C>>,
    new: Vec<Entity>,
) {
    for &collider in old.into_iter().flat_map(|old| &old.0) {
        commands.entity(collider).try_despawn();
    }
    commands
        .entity(owner)
        .try_insert(Made::<C>(new, PhantomData));
}

pub(super) fn remove<C: Component>(
    removed: On<Remove, C>,
    mut commands: Commands,
    made: Query<&Made<C>>,
) {
    replace(
        &mut commands,
        removed.entity,
        made.get(removed.entity).ok(),
        Vec::new(),
    );
}

pub(super) fn follow_walkmeshes(
    mut commands: Commands,
    walkmeshes: Query<(
        Entity,
        Ref<Walkmesh>,
        Has<Obstacle>,
        &GlobalTransform,
        Option<&Made<Walkmesh>>,
    )>,
    table: Res<SurfaceTable>,
) {
    for (entity, walkmesh, is_obstacle, place, old) in &walkmeshes {
        if !(walkmesh.is_changed() || table.is_changed() || old.is_none()) {
            continue;
        }
        let blocks = table.having(SurfaceFlags::BLOCKS_MOVEMENT);
        let faces = (walkmesh.faces(&GlobalTransform::IDENTITY))
            .filter(|it| is_obstacle || blocks(it.material));
        let mut corners = Vec::from_iter(faces.flat_map(|face| face.triangle.vertices));
        if is_obstacle {
            raise_if_flat(&mut corners);
        }
        let triangles = (0..corners.len() as u32)
            .step_by(3)
            .map(|it| [it, it + 1, it + 2])
            .collect();
        let collider = Collider::try_trimesh_with_config(
            corners,
            triangles,
            TrimeshFlags::MERGE_DUPLICATE_VERTICES,
        );
        let body = collider.map(|collider| {
            let parts = (Name::new("Collider"), RigidBody::Static, collider);
            spawn_helper(&mut commands, entity, *place)
                .insert(parts)
                .id()
        });
        replace(&mut commands, entity, old, body.into_iter().collect());
    }
}

/// Makes a prism of each triangle, if all lie in one plane that is level in the game's axes.
fn raise_if_flat(corners: &mut Vec<Vec3>) {
    if corners
        .iter()
        .all(|corner| (corner.z - corners[0].z).abs() < 0.1)
    {
        let up = Vec3::Z * OBSTACLE_HEIGHT;
        for &[a, b, c] in corners.clone().as_chunks().0 {
            corners.extend([a + up, b + up, c + up]);
            for [from, to] in [[a, b], [b, c], [c, a]] {
                corners.extend([from, to, to + up, from, to + up, from + up]);
            }
        }
    }
}

pub(super) fn follow_hitboxes(
    mut commands: Commands,
    bones: Query<
        (
            Entity,
            &Hitboxes,
            &PartOf,
            &GlobalTransform,
            Option<&Made<Hitboxes>>,
        ),
        Changed<Hitboxes>,
    >,
) {
    for (bone, hitboxes, part, place, old) in &bones {
        let sensors = hitboxes.0.iter().filter_map(|&hitbox| {
            let size = Some((hitbox.max - hitbox.min).abs()).filter(|it| it.is_finite())?;
            let center = Transform::from_translation(hitbox.min.midpoint(hitbox.max));
            let shape = (center, Collider::cuboid(size.x, size.y, size.z), Sensor);
            let sensor = HitboxSensor {
                root: part.root(),
                hitbox,
            };
            let mut entity = spawn_helper(&mut commands, bone, *place * center);
            Some(entity.insert((Name::new("Hitbox"), shape, sensor)).id())
        });
        let sensors = sensors.collect();
        replace(&mut commands, bone, old, sensors);
    }
}
