//! One walkmesh and its queries.

use std::{cell::Cell, sync::Arc};

use bevy_ecs::prelude::*;
use bevy_math::{
    Affine3A, Dir3, Ray3d, Vec3, Vec3A,
    bounding::{Aabb3d, BoundingVolume, IntersectsVolume},
    primitives::Triangle3d,
};
use bevy_reflect::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{SurfaceFlags, SurfaceMaterial, SurfaceTable, tree::Tree};

/// How far outside a face a ray still hits, as a share of its size. It seals the edges between faces.
const EDGE_TOLERANCE: f32 = 1e-5;

/// Triangles to collide with, which are never drawn. A room's AABB node has one.
///
/// Queries are in world space, and take the entity's [`GlobalTransform`]. To ask every walkmesh at
/// once, use [`Walkmeshes`](super::Walkmeshes). Clones share their data.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(opaque, Component, Clone, Debug, Serialize, Deserialize)]
#[require(Transform)]
pub struct Walkmesh(Arc<Geometry>);

#[derive(Debug)]
struct Geometry {
    positions: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
    materials: Vec<SurfaceMaterial>,
    tree: Tree,
}

/// Saved as the arguments of [`Walkmesh::new`].
impl Serialize for Walkmesh {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.positions(), self.triangles(), self.materials()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Walkmesh {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (positions, triangles, materials) = Deserialize::deserialize(deserializer)?;
        Self::new(positions, triangles, materials)
            .ok_or_else(|| D::Error::custom("the lists of a walkmesh do not fit together"))
    }
}

/// One triangle of a [`Walkmesh`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WalkmeshFace {
    /// Its place in [`Walkmesh::triangles`].
    pub index: usize,
    /// Its corners in world space.
    pub triangle: Triangle3d,
    /// What it is made of.
    pub material: SurfaceMaterial,
}

/// Where a ray meets a [`Walkmesh`], in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WalkmeshHit {
    /// From the ray's origin.
    pub distance: f32,
    /// The point on the face.
    pub point: Vec3,
    /// The way the face points, whichever side was hit.
    pub normal: Dir3,
    /// The face's place in [`Walkmesh::triangles`].
    pub face: usize,
    /// What the face is made of.
    pub material: SurfaceMaterial,
}

impl Walkmesh {
    /// Builds a walkmesh from counter-clockwise triangles, with a material for each.
    ///
    /// Gives `None` if an index is out of range or the materials are not as many as the triangles.
    /// Queries skip faces that have no area or a corner that is not finite.
    pub fn new(
        positions: Vec<Vec3>,
        triangles: Vec<[u32; 3]>,
        materials: Vec<SurfaceMaterial>,
    ) -> Option<Self> {
        let in_range = |&index: &u32| (index as usize) < positions.len();
        if materials.len() != triangles.len() || !triangles.as_flattened().iter().all(in_range) {
            return None;
        }
        let faces = (0..).zip(&triangles).filter_map(|(face, triangle)| {
            let [a, b, c] = triangle.map(|index| positions[index as usize]);
            (b - a).cross(c - a).try_normalize()?;
            Some((face, [a, b, c]))
        });
        let tree = Tree::new(faces);
        Some(Self(Arc::new(Geometry {
            positions,
            triangles,
            materials,
            tree,
        })))
    }

    /// The vertices, in the entity's own space. With [`triangles`](Self::triangles) they make the
    /// triangle mesh collider of a physics crate, to be put on the same entity.
    pub fn positions(&self) -> &[Vec3] {
        &self.0.positions
    }

    /// Indices into the [`positions`](Self::positions), in the file's order.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.0.triangles
    }

    /// What each triangle is made of.
    pub fn materials(&self) -> &[SurfaceMaterial] {
        &self.0.materials
    }

    /// Every face that has an area, in world space and in no particular order.
    pub fn faces(
        &self,
        transform: &GlobalTransform,
    ) -> impl Iterator<Item = WalkmeshFace> + use<'_> {
        let to_world = transform.affine();
        self.0
            .tree
            .faces()
            .map(move |index| self.face(index, &to_world))
    }

    /// The nearest hit within `max_distance`, on either side of a face whose material passes `filter`.
    pub fn cast_ray(
        &self,
        transform: &GlobalTransform,
        ray: Ray3d,
        max_distance: f32,
        filter: impl Fn(SurfaceMaterial) -> bool,
    ) -> Option<WalkmeshHit> {
        self.nearest(&world_to_local(transform)?, ray, max_distance, |hit| {
            filter(hit.material)
        })
    }

    /// The first face below `from` that points up and blocks movement. Start a step's height above
    /// the feet. The spot can be stood on if its material is [`SurfaceFlags::WALKABLE`].
    pub fn ground(
        &self,
        transform: &GlobalTransform,
        from: Vec3,
        table: &SurfaceTable,
    ) -> Option<WalkmeshHit> {
        let ray = Ray3d::new(from, Dir3::NEG_Y);
        self.nearest(&world_to_local(transform)?, ray, f32::MAX, |hit| {
            hit.is_ground(table)
        })
    }

    /// The faces whose bounds overlap a box in world space.
    pub fn faces_in_box(
        &self,
        transform: &GlobalTransform,
        bounds: Aabb3d,
    ) -> impl Iterator<Item = WalkmeshFace> + use<'_> {
        let to_world = transform.affine();
        let enters = move |node: &Aabb3d| {
            let center = to_world.transform_point3a(node.center());
            Aabb3d::new(center, to_world.matrix3.abs() * node.half_size()).intersects(&bounds)
        };
        (self.0.tree.search(enters))
            .map(move |index| self.face(index, &to_world))
            .filter(move |face| bounds_of(face.triangle.vertices).intersects(&bounds))
    }

    pub(super) fn nearest(
        &self,
        to_local: &Affine3A,
        ray: Ray3d,
        max_distance: f32,
        accepts: impl Fn(&WalkmeshHit) -> bool,
    ) -> Option<WalkmeshHit> {
        let local = LocalRay::new(ray, to_local);
        let reach = Cell::new(max_distance);
        let mut nearest = None;
        for face in self
            .0
            .tree
            .search(|bounds| local.enters(bounds, reach.get()))
        {
            let [a, b, c] = self.corners(face).map(Vec3A::from);
            let Some(distance) = local.distance_to(a, b, c).filter(|&at| at <= reach.get()) else {
                continue;
            };
            let normal = to_local.matrix3.transpose() * (b - a).cross(c - a).normalize();
            let hit = Dir3::new(normal.into()).ok().map(|normal| WalkmeshHit {
                distance,
                point: ray.get_point(distance),
                normal,
                face,
                material: self.0.materials[face],
            });
            if hit.as_ref().is_some_and(&accepts) {
                reach.set(distance);
                nearest = hit;
            }
        }
        nearest
    }

    pub(super) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn corners(&self, face: usize) -> [Vec3; 3] {
        self.0.triangles[face].map(|index| self.0.positions[index as usize])
    }

    fn face(&self, index: usize, to_world: &Affine3A) -> WalkmeshFace {
        let vertices = self
            .corners(index)
            .map(|corner| to_world.transform_point3(corner));
        WalkmeshFace {
            index,
            triangle: Triangle3d { vertices },
            material: self.0.materials[index],
        }
    }
}

impl WalkmeshHit {
    /// Faces that point down are no ground: some rooms have a lid.
    pub(super) fn is_ground(&self, table: &SurfaceTable) -> bool {
        self.normal.y > 0.0
            && table
                .flags(self.material)
                .contains(SurfaceFlags::BLOCKS_MOVEMENT)
    }
}

fn bounds_of([a, b, c]: [Vec3; 3]) -> Aabb3d {
    Aabb3d {
        min: a.min(b).min(c).into(),
        max: a.max(b).max(c).into(),
    }
}

/// From the world to a walkmesh's space, or `None` for one that is scaled to nothing.
pub(super) fn world_to_local(transform: &GlobalTransform) -> Option<Affine3A> {
    let to_world = transform.affine();
    let is_invertible = to_world.matrix3.determinant().is_normal();
    is_invertible
        .then(|| to_world.inverse())
        .filter(Affine3A::is_finite)
}

/// A ray in a walkmesh's space. Its direction keeps the scale, so that distances stay the world's.
struct LocalRay {
    origin: Vec3A,
    direction: Vec3A,
    reciprocal: Vec3A,
}

impl LocalRay {
    fn new(ray: Ray3d, to_local: &Affine3A) -> Self {
        let direction = to_local.transform_vector3a((*ray.direction).into());
        Self {
            origin: to_local.transform_point3a(ray.origin.into()),
            direction,
            // Finite, since zero times infinity would spoil the test of a box's side.
            reciprocal: direction.recip().clamp(Vec3A::MIN, Vec3A::MAX),
        }
    }

    fn enters(&self, bounds: &Aabb3d, reach: f32) -> bool {
        let to_min = (bounds.min - self.origin) * self.reciprocal;
        let to_max = (bounds.max - self.origin) * self.reciprocal;
        to_min.min(to_max).max_element().max(0.0) <= to_min.max(to_max).min_element().min(reach)
    }

    /// Möller and Trumbore's test. A ray along the face divides by zero, and fails the comparisons.
    fn distance_to(&self, a: Vec3A, b: Vec3A, c: Vec3A) -> Option<f32> {
        let (ab, ac, from_a) = (b - a, c - a, self.origin - a);
        let (p, q) = (self.direction.cross(ac), from_a.cross(ab));
        let weights = Vec3A::new(from_a.dot(p), self.direction.dot(q), ac.dot(q)) / ab.dot(p);
        let [u, v, distance] = weights.to_array();
        let inside = u >= -EDGE_TOLERANCE && v >= -EDGE_TOLERANCE && u + v <= 1.0 + EDGE_TOLERANCE;
        (inside && distance >= 0.0).then_some(distance)
    }
}
