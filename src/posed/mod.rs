//! Asking where models are as they are posed. See [`PosedModels`].

mod ray;
mod vertices;

use bevy_asset::Assets;
use bevy_camera::{primitives::Aabb, visibility::Visibility};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_math::{Vec3A, bounding::Aabb3d};
use bevy_mesh::{
    Mesh, Mesh3d,
    morph::MeshMorphWeights,
    skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
};
use bevy_transform::components::GlobalTransform;

pub use self::ray::MdlHit;
use crate::{
    MdlInstance, PartOf,
    animation::Hitboxes,
    asset::{AnimatedProperties, MdlSurface},
    model::{Property, Tier},
};

/// A system parameter that measures models, and casts rays at them, as their animations have posed them.
///
/// It sees the pose of the last frame, or in `PostUpdate` that of the last propagation of transforms.
/// It needs no renderer. Meshes that are hidden or wholly clear, and backgrounds, do not count.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::gameplay::PosedModels;
/// # #[derive(Component)] struct Guard;
/// fn mark(posed: PosedModels, guard: Single<Entity, With<Guard>>, mut gizmos: Gizmos) {
///     if let Some(bounds) = posed.bounds(*guard) {
///         gizmos.line(bounds.min.into(), bounds.max.into(), Color::WHITE);
///     }
/// }
/// ```
#[derive(SystemParam)]
pub struct PosedModels<'w, 's> {
    instances: Query<'w, 's, (Entity, &'static MdlInstance)>,
    parts: Query<'w, 's, Part>,
    places: Query<'w, 's, &'static GlobalTransform>,
    visibilities: Query<'w, 's, &'static Visibility>,
    properties: Query<'w, 's, &'static AnimatedProperties>,
    hitboxes: Query<'w, 's, (Entity, &'static Hitboxes, &'static GlobalTransform)>,
    parents: Query<'w, 's, &'static ChildOf>,
    children: Query<'w, 's, &'static Children>,
    meshes: Res<'w, Assets<Mesh>>,
    bind_poses: Res<'w, Assets<SkinnedMeshInverseBindposes>>,
}

/// A mesh of a model.
#[derive(bevy_ecs::query::QueryData)]
struct Part {
    entity: Entity,
    of: &'static PartOf,
    node: &'static ChildOf,
    mesh: &'static Mesh3d,
    place: &'static GlobalTransform,
    skin: Option<&'static SkinnedMesh>,
    morph: Option<&'static MeshMorphWeights>,
    surface: Option<&'static MdlSurface>,
    bounds: Option<&'static Aabb>,
}

impl PosedModels<'_, '_> {
    /// The box round every vertex of the models at or below an entity, attachments included, in
    /// world space. It is `None` if they show nothing.
    ///
    /// It visits each vertex, so keep the result for a module.
    pub fn bounds(&self, root: Entity) -> Option<Aabb3d> {
        let (mut min, mut max) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
        let parts = self.parts.iter_many(self.children.iter_descendants(root));
        for part in parts.filter(|part| self.shows(part, Some(root))) {
            let vertices = self.vertices(&part).into_iter().flatten();
            for vertex in vertices.filter(|vertex| vertex.is_finite()) {
                (min, max) = (min.min(vertex), max.max(vertex));
            }
        }
        min.is_finite().then_some(Aabb3d { min, max })
    }

    /// Whether a mesh can be seen, if `top` can.
    fn shows(&self, part: &PartItem, top: Option<Entity>) -> bool {
        let surface = part.surface.map(MdlSurface::get);
        let keyed = self.properties.get(part.node.parent()).ok();
        let alpha = keyed.and_then(|it| it.get(Property::Alpha)).map(|it| it.x);
        let is_clear = alpha
            .or(surface.map(|it| it.alpha))
            .is_some_and(|it| it <= 0.0);
        let is_nothing = part.skin.is_none() && part.place.affine().matrix3.determinant() == 0.0;
        !(is_clear || is_nothing || surface.is_some_and(|it| it.tier == Tier::Background))
            && self.is_visible(part.entity, top)
    }

    /// Works without Bevy's visibility systems, which a server lacks.
    pub(crate) fn is_visible(&self, entity: Entity, top: Option<Entity>) -> bool {
        let line = std::iter::once(entity).chain(self.parents.iter_ancestors(entity));
        let mut set = self
            .visibilities
            .iter_many(line.take_while(|&it| Some(it) != top));
        set.find(|&it| it != Visibility::Inherited) != Some(&Visibility::Hidden)
    }
}
