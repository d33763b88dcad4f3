//! What the cameras will see in this frame.

use bevy_camera::{
    Camera, Projection,
    primitives::{Aabb, Frustum},
    visibility::{RenderLayers, ViewVisibility, Visibility},
};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_transform::components::GlobalTransform;

/// Bevy works out what is visible after effects have been simulated. An effect that went by that
/// alone would start a frame after it came into view.
#[derive(SystemParam)]
pub(super) struct Views<'w, 's> {
    cameras: Query<
        'w,
        's,
        (
            &'static Camera,
            &'static Projection,
            &'static GlobalTransform,
            Option<&'static RenderLayers>,
        ),
    >,
    meshes: Query<
        'w,
        's,
        (
            &'static ViewVisibility,
            &'static GlobalTransform,
            Option<&'static Aabb>,
            Option<&'static RenderLayers>,
        ),
    >,
    visibilities: Query<'w, 's, (&'static Visibility, Option<&'static ChildOf>)>,
    frusta: Local<'s, Vec<(Frustum, RenderLayers)>>,
}

impl Views<'_, '_> {
    /// Returns a test of whether a mesh is in view now, or was in the last frame.
    pub fn test(&mut self) -> impl Fn(Entity) -> bool {
        self.frusta.clear();
        let active = self.cameras.iter().filter(|(camera, ..)| camera.is_active);
        self.frusta
            .extend(active.map(|(_, projection, eye, layers)| {
                let layers = layers.cloned().unwrap_or_default();
                (projection.compute_frustum(eye), layers)
            }));
        |entity| self.sees(entity)
    }

    fn sees(&self, entity: Entity) -> bool {
        let Ok((was_seen, place, bounds, layers)) = self.meshes.get(entity) else {
            return false;
        };
        let is_in = |(frustum, seen_layers): &(Frustum, RenderLayers)| {
            // A new mesh has no bounds yet.
            seen_layers.intersects(layers.unwrap_or_default())
                && bounds.is_none_or(|it| frustum.intersects_obb(it, &place.affine(), true, false))
        };
        was_seen.get() || (self.frusta.iter().any(is_in) && !self.is_hidden(entity))
    }

    fn is_hidden(&self, mut entity: Entity) -> bool {
        loop {
            match self.visibilities.get(entity) {
                Ok((Visibility::Inherited, Some(child_of))) => entity = child_of.parent(),
                Ok((Visibility::Hidden, _)) => return true,
                _ => return false,
            }
        }
    }
}
