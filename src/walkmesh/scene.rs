//! Queries against every walkmesh in the world.

use std::sync::OnceLock;

use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_math::{Affine3A, Dir3, Ray3d, Vec3, bounding::Aabb3d};
use bevy_transform::components::GlobalTransform;

use super::{
    Obstacle, SurfaceFlags, SurfaceMaterial, SurfaceTable, Walkmesh, WalkmeshFace, WalkmeshHit,
    mesh::world_to_local,
    walking::{Floor, Footprint},
};

/// A system parameter that queries every [`Walkmesh`], hidden ones included, in world space.
///
/// It sees them as they stood when transforms were last propagated, or a model was last ready. It reads no component, so it
/// goes with any `Query`. Without the [`WalkmeshPlugin`](super::WalkmeshPlugin) it finds nothing.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::walkmesh::Walkmeshes;
/// # #[derive(Component)] struct Player;
/// fn stand(walkmeshes: Walkmeshes, mut player: Single<&mut Transform, With<Player>>) {
///     if let Some((_, ground)) = walkmeshes.ground(player.translation + Vec3::Y * 0.5) {
///         player.translation = ground.point;
///     }
/// }
/// ```
#[derive(SystemParam)]
pub struct Walkmeshes<'w> {
    placements: Option<Res<'w, Placements>>,
    table: Option<Res<'w, SurfaceTable>>,
}

impl Walkmeshes<'_> {
    /// The nearest hit within `max_distance` on a face whose material passes `filter`, and the
    /// entity that has the walkmesh. [`SurfaceTable::having`] makes filters.
    pub fn cast_ray(
        &self,
        ray: Ray3d,
        max_distance: f32,
        filter: impl Fn(SurfaceMaterial) -> bool,
    ) -> Option<(Entity, WalkmeshHit)> {
        self.nearest(|_| true, ray, max_distance, |hit| filter(hit.material))
    }

    /// The nearest [ground](Walkmesh::ground) below `from`, and the entity that has the walkmesh.
    pub fn ground(&self, from: Vec3) -> Option<(Entity, WalkmeshHit)> {
        self.ground_among(|_| true, from, f32::MAX)
    }

    /// The nearest face below `from` that a character may stand on: it points up, its material is
    /// walkable, and it is not part of an [`Obstacle`].
    pub fn floor(&self, from: Vec3) -> Option<(Entity, WalkmeshHit)> {
        let is_walkable = self.table().having(SurfaceFlags::WALKABLE);
        let accepts = |hit: &WalkmeshHit| hit.normal.y > 0.0 && is_walkable(hit.material);
        self.nearest(
            |it| !it.is_obstacle,
            Ray3d::new(from, Dir3::NEG_Y),
            f32::MAX,
            accepts,
        )
    }

    /// The faces whose bounds overlap a box, each with the entity that has its walkmesh.
    pub fn faces_in_box(&self, bounds: Aabb3d) -> impl Iterator<Item = (Entity, WalkmeshFace)> {
        self.all().flat_map(move |placed| {
            let faces = placed.walkmesh.faces_in_box(&placed.transform, bounds);
            faces.map(|face| (placed.entity, face))
        })
    }

    /// The app's table of materials.
    pub fn table(&self) -> &SurfaceTable {
        static EMPTY: SurfaceTable = SurfaceTable::empty();
        self.table.as_deref().unwrap_or(&EMPTY)
    }

    /// Whether there is no walkmesh.
    pub fn is_empty(&self) -> bool {
        self.all().next().is_none()
    }

    /// The nearest ground among the walkmeshes of some entities.
    pub(crate) fn ground_among(
        &self,
        includes: impl Fn(Entity) -> bool,
        from: Vec3,
        max_distance: f32,
    ) -> Option<(Entity, WalkmeshHit)> {
        let ray = Ray3d::new(from, Dir3::NEG_Y);
        self.nearest(
            |it| includes(it.entity),
            ray,
            max_distance,
            |hit| hit.is_ground(self.table()),
        )
    }

    fn nearest(
        &self,
        includes: impl Fn(&Placed) -> bool,
        ray: Ray3d,
        max_distance: f32,
        accepts: impl Fn(&WalkmeshHit) -> bool,
    ) -> Option<(Entity, WalkmeshHit)> {
        let candidates = self.all().filter(|placed| includes(placed));
        candidates.fold(None, |nearest, placed| {
            let reach = nearest.map_or(max_distance, |(_, hit): (_, WalkmeshHit)| hit.distance);
            let hit = placed
                .walkmesh
                .nearest(&placed.to_local, ray, reach, &accepts);
            hit.map(|hit| (placed.entity, hit)).or(nearest)
        })
    }

    /// The nearest face of a room that a ray meets from above and that can be walked on.
    #[cfg(feature = "picking")]
    pub(crate) fn pick(
        &self,
        includes: impl Fn(Entity) -> bool,
        ray: Ray3d,
    ) -> Option<(Entity, WalkmeshHit)> {
        let is_walkable = self.table().having(SurfaceFlags::WALKABLE);
        let accepts = |hit: &WalkmeshHit| {
            hit.normal.y > 0.0 && hit.normal.dot(*ray.direction) < 0.0 && is_walkable(hit.material)
        };
        self.nearest(
            |it| !it.is_obstacle && includes(it.entity),
            ray,
            f32::MAX,
            accepts,
        )
    }

    /// What walking needs. It is worked out when it is first asked for.
    pub(super) fn terrain(&self) -> Option<(&Floor, &[Footprint])> {
        let Placements { rooms, obstacles } = self.placements.as_deref()?;
        let floor = (rooms.derived).get_or_init(|| Floor::new(&rooms.placed, self.table()));
        let footprints = || obstacles.placed.iter().map(Footprint::new).collect();
        Some((floor, obstacles.derived.get_or_init(footprints)))
    }

    fn all(&self) -> impl Iterator<Item = &Placed> {
        (self.placements.iter()).flat_map(|it| it.rooms.placed.iter().chain(&it.obstacles.placed))
    }
}

/// Every walkmesh with its inverse transform, which is too slow to work out for each ray.
#[derive(Resource, Default)]
pub(crate) struct Placements {
    rooms: Group<Floor>,
    obstacles: Group<Vec<Footprint>>,
}

/// Some walkmeshes, and what is derived from them for as long as none changes.
struct Group<T> {
    placed: Vec<Placed>,
    derived: OnceLock<T>,
}

impl<T> Default for Group<T> {
    fn default() -> Self {
        Self {
            placed: Vec::new(),
            derived: OnceLock::new(),
        }
    }
}

impl<T> Group<T> {
    fn update(&mut self, mut placed: Vec<Placed>) {
        placed.sort_by_key(|it| it.entity);
        if self.placed != placed {
            *self = Self {
                placed,
                derived: OnceLock::new(),
            };
        }
    }
}

pub(super) struct Placed {
    pub entity: Entity,
    pub walkmesh: Walkmesh,
    pub transform: GlobalTransform,
    pub to_local: Affine3A,
    is_obstacle: bool,
}

impl PartialEq for Placed {
    fn eq(&self, other: &Self) -> bool {
        (self.entity, self.transform) == (other.entity, other.transform)
            && self.walkmesh.is_clone_of(&other.walkmesh)
    }
}

pub(crate) fn place_walkmeshes(
    walkmeshes: Query<(Entity, &Walkmesh, &GlobalTransform, Has<Obstacle>)>,
    table: Option<Res<SurfaceTable>>,
    mut placements: ResMut<Placements>,
) {
    let placed = walkmeshes
        .iter()
        .filter_map(|(entity, walkmesh, transform, is_obstacle)| {
            Some(Placed {
                entity,
                walkmesh: walkmesh.clone(),
                transform: *transform,
                to_local: world_to_local(transform)?,
                is_obstacle,
            })
        });
    let (obstacles, rooms) = placed.partition(|it| it.is_obstacle);
    placements.obstacles.update(obstacles);
    placements.rooms.update(rooms);
    if table.is_some_and(|it| it.is_changed()) {
        placements.rooms.derived.take();
    }
}
