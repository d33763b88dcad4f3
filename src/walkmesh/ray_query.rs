//! The one ray query that effects ask, and how an app replaces it.

use std::fmt;

use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_math::{Dir3, Ray3d, Vec3};

use super::{SurfaceFlags, Walkmeshes};

/// A system parameter that casts rays into the scene, as bouncing particles and lens flares do.
///
/// It asks the [`CustomRayQuery`] if there is one, and the [`Walkmeshes`] otherwise. It reads no
/// component, and can be shared by the threads of a parallel query.
#[derive(SystemParam)]
pub struct RayQuery<'w> {
    custom: Option<Res<'w, CustomRayQuery>>,
    walkmeshes: Walkmeshes<'w>,
}

impl RayQuery<'_> {
    /// The nearest hit within `max_distance`, in world space.
    pub fn cast(&self, ray: Ray3d, max_distance: f32, purpose: RayPurpose) -> Option<RayHit> {
        if let Some(custom) = &self.custom {
            let hit = custom.0(ray, max_distance, purpose);
            return hit.filter(|hit| (0.0..=max_distance).contains(&hit.distance));
        }
        let blocks = self.walkmeshes.table().having(match purpose {
            RayPurpose::Bounce => SurfaceFlags::BLOCKS_MOVEMENT,
            RayPurpose::Sight => SurfaceFlags::BLOCKS_SIGHT,
        });
        let (_, hit) = self.walkmeshes.cast_ray(ray, max_distance, blocks)?;
        Some(RayHit::new(ray, hit.distance, *hit.normal))
    }

    /// Whether no ray can hit anything: there is no custom query and no walkmesh.
    pub fn is_empty(&self) -> bool {
        self.custom.is_none() && self.walkmeshes.is_empty()
    }
}

/// Why a ray is cast, which decides what stops it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RayPurpose {
    /// The step of a particle, which whatever blocks movement stops.
    Bounce,
    /// The line from a camera to a lens flare, which whatever blocks sight stops.
    Sight,
}

/// Where a ray of the [`RayQuery`] stops, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// From the ray's origin.
    pub distance: f32,
    /// The point on the surface.
    pub point: Vec3,
    /// Of unit length, on the side that the ray came from.
    pub normal: Vec3,
}

impl RayHit {
    /// A hit at `distance` along `ray`. The normal may have any length, and point either way.
    pub fn new(ray: Ray3d, distance: f32, normal: Vec3) -> Self {
        let normal = *Dir3::new(normal).unwrap_or(-ray.direction);
        Self {
            distance,
            point: ray.get_point(distance),
            normal: if normal.dot(*ray.direction) > 0.0 {
                -normal
            } else {
                normal
            },
        }
    }
}

/// Insert this resource to answer the [`RayQuery`] yourself, in place of the walkmeshes.
///
/// The function runs on many threads at once. To ask a physics engine, give it a shared snapshot of
/// the colliders.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::walkmesh::{CustomRayQuery, RayHit};
/// // Level ground at y = 0.
/// App::new().insert_resource(CustomRayQuery::new(|ray, _max_distance, _purpose| {
///     let distance = ray.intersect_plane(Vec3::ZERO, InfinitePlane3d::new(Vec3::Y))?;
///     Some(RayHit::new(ray, distance, Vec3::Y))
/// }));
/// ```
#[derive(Resource)]
pub struct CustomRayQuery(Box<dyn Fn(Ray3d, f32, RayPurpose) -> Option<RayHit> + Send + Sync>);

impl CustomRayQuery {
    /// `cast` takes a ray, the greatest distance and the purpose, and gives the nearest hit.
    /// A hit beyond that distance is ignored.
    pub fn new(
        cast: impl Fn(Ray3d, f32, RayPurpose) -> Option<RayHit> + Send + Sync + 'static,
    ) -> Self {
        Self(Box::new(cast))
    }
}

impl fmt::Debug for CustomRayQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CustomRayQuery").finish_non_exhaustive()
    }
}
