//! Rays at posed meshes and hitboxes.

use bevy_ecs::prelude::*;
use bevy_math::{
    Dir3, Dir3A, FloatOrd, Ray3d, Vec3, Vec3A,
    bounding::{Aabb3d, RayCast3d},
};
use bevy_transform::components::GlobalTransform;

use super::{PartItem, PosedModels, vertices::influences};
use crate::{
    MdlInstance,
    animation::Hitbox,
    model::{Opacity, Tier},
};

/// Where a ray meets a model, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MdlHit {
    /// The entity with the [`MdlRoot`](crate::MdlRoot). For a head or a weapon, that is its own.
    pub root: Entity,
    /// The mesh that was hit.
    pub mesh: Entity,
    /// The node that moves that spot: the mesh's own, or for a skin the bone that weighs most there.
    pub node: Entity,
    /// The first of the model's hitboxes along the ray, and the bone that has it.
    pub hitbox: Option<(Entity, Hitbox)>,
    /// From the ray's origin.
    pub distance: f32,
    /// The point on the mesh.
    pub point: Vec3,
    /// The face's normal, on the side that the ray came from.
    pub normal: Dir3,
}

impl PosedModels<'_, '_> {
    /// The nearest hit on each model whose root passes `filter`, nearest first.
    ///
    /// The ray passes through the backs of faces that are drawn from one side, and through additive
    /// surfaces other than blades. It does not look at textures, so the holes in a fence stop it.
    pub fn cast_ray(&self, ray: Ray3d, filter: impl Fn(Entity) -> bool) -> Vec<MdlHit> {
        let instances = self.instances.iter().filter(|&(root, _)| filter(root));
        let mut hits = Vec::from_iter(instances.filter_map(|(_, instance)| {
            let parts = self.parts.iter_many(instance.meshes());
            let hits = parts.filter_map(|part| self.hit_part(&part, ray));
            let hit = hits.min_by_key(|hit| FloatOrd(hit.distance))?;
            let hitbox = self.first_hitbox(instance, ray);
            Some(MdlHit { hitbox, ..hit })
        }));
        hits.sort_by_key(|hit| FloatOrd(hit.distance));
        hits
    }

    fn hit_part(&self, part: &PartItem, ray: Ray3d) -> Option<MdlHit> {
        if let Some(bounds) = part.bounds {
            // A flat mesh still needs a box that a ray can enter.
            let half_size = (bounds.half_extents * 1.001).max(Vec3A::splat(1e-4));
            enter(ray, Aabb3d::new(bounds.center, half_size), part.place)?;
        }
        let surface = part.surface.map(|it| it.get());
        let is_glow = surface
            .is_some_and(|it| it.texture.opacity == Opacity::Additive && it.tier != Tier::Blade);
        if is_glow || !self.shows(part, None) {
            return None;
        }
        let two_sided = surface.is_some_and(|it| it.two_sided || it.texture.decal);
        let (mesh, vertices) = (self.meshes.get(part.mesh)?, self.vertices(part)?);
        let mut indices = mesh.try_indices().ok()?.iter();
        let triangles =
            std::iter::from_fn(|| Some([indices.next()?, indices.next()?, indices.next()?]));
        let hits = triangles.filter_map(|corners| {
            let [a, b, c] = corners.map(|corner| vertices.get(corner).copied());
            let (distance, weights, normal) = hit_triangle(ray, [a?, b?, c?], two_sided)?;
            Some((distance, corners[weights.max_position()], normal))
        });
        let (distance, corner, normal) = hits.min_by_key(|hit| FloatOrd(hit.0))?;

        let bone = part
            .skin
            .zip(influences(mesh))
            .and_then(|(skin, (joints, weights))| {
                let heaviest = bevy_math::Vec4::from(*weights.get(corner)?).max_position();
                skin.joints.get(usize::from(joints.get(corner)?[heaviest]))
            });
        Some(MdlHit {
            root: part.of.root(),
            mesh: part.entity,
            node: bone.copied().unwrap_or(part.node.parent()),
            hitbox: None,
            distance,
            point: ray.get_point(distance),
            normal: Dir3::new(normal.into()).unwrap_or(-ray.direction),
        })
    }

    fn first_hitbox(&self, instance: &MdlInstance, ray: Ray3d) -> Option<(Entity, Hitbox)> {
        let bones = self.hitboxes.iter_many(instance.nodes());
        let hits = bones.flat_map(|(bone, hitboxes, place)| {
            hitboxes.0.iter().filter_map(move |&hitbox| {
                let (min, max) = (hitbox.min.min(hitbox.max), hitbox.min.max(hitbox.max));
                Some((
                    enter(ray, Aabb3d::from_min_max(min, max), place)?,
                    (bone, hitbox),
                ))
            })
        });
        Some(hits.min_by_key(|hit| FloatOrd(hit.0))?.1)
    }
}

/// How far along a ray it enters a box that has this place in the world.
fn enter(ray: Ray3d, bounds: Aabb3d, place: &GlobalTransform) -> Option<f32> {
    let to_local = place.affine().inverse();
    let direction = to_local.transform_vector3a((*ray.direction).into());
    let (direction, scale) = Dir3A::new_and_length(direction).ok()?;
    let local = RayCast3d::new(to_local.transform_point3(ray.origin), direction, f32::MAX);
    Some(local.aabb_intersection_at(&bounds)? / scale)
}

/// Möller and Trumbore's test. Gives the distance, the corners' weights and the normal.
fn hit_triangle(ray: Ray3d, [a, b, c]: [Vec3A; 3], two_sided: bool) -> Option<(f32, Vec3A, Vec3A)> {
    let (direction, from_a) = (Vec3A::from(*ray.direction), Vec3A::from(ray.origin) - a);
    let normal = (b - a).cross(c - a);
    let facing = -direction.dot(normal);
    let across = from_a.cross(direction);
    let (u, v) = ((c - a).dot(across) / facing, -(b - a).dot(across) / facing);
    let (distance, weights) = (from_a.dot(normal) / facing, Vec3A::new(1.0 - u - v, u, v));
    let is_hit =
        weights.cmpge(Vec3A::splat(-1e-5)).all() && (0.0..f32::INFINITY).contains(&distance);
    (is_hit && (two_sided || facing > 0.0)).then(|| (distance, weights, normal * facing.signum()))
}
