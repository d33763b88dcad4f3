//! Drawing distant meshes with fewer triangles: see [`DetailPlugin`].

use std::sync::Arc;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_asset::Handle;
use bevy_camera::{Camera, Camera3d};
use bevy_ecs::prelude::*;
use bevy_mesh::{Mesh, Mesh3d};
use bevy_reflect::prelude::*;
use bevy_transform::components::GlobalTransform;

use crate::{MdlSystems, asset::FrameMeshes};

/// On a mesh entity: meshes that fit its skin and material, nearest first. Each comes with the
/// distance, in the entity's own units, from which it is drawn.
#[derive(Component, Clone, Reflect)]
#[reflect(opaque, Component, Clone)]
#[type_path = "bevy_mdl::asset::detail"]
pub(crate) struct DetailLevels(pub Arc<[(f32, Handle<Mesh>)]>);

/// Gives each mesh the level of detail for its distance from the nearest active 3D camera.
///
/// Only models loaded with a
/// [`full_detail_distance`](crate::MdlLoaderSettings::full_detail_distance) have levels.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DetailPlugin;

impl Plugin for DetailPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(PostUpdate, choose_levels.in_set(MdlSystems::Draw));
    }
}

/// An entity for each level with a `VisibilityRange` would have Bevy work out the skinned bounds
/// of every level in every frame, which costs more than the levels save.
fn choose_levels(
    mut meshes: Query<(&DetailLevels, &GlobalTransform, &mut Mesh3d)>,
    mut framed: Query<(&mut FrameMeshes, &GlobalTransform)>,
    cameras: Query<(&Camera, &GlobalTransform), With<Camera3d>>,
) {
    let distance_to = |transform: &GlobalTransform| {
        let nearest = cameras
            .iter()
            .filter(|(camera, _)| camera.is_active)
            .map(|(_, eye)| eye.translation().distance(transform.translation()))
            .reduce(f32::min);
        nearest.unwrap_or(0.0) / transform.scale().abs().max_element()
    };
    // Their meshes change along with their weights, in the next frame.
    for (frames, transform) in framed.iter_mut().filter(|it| it.0.levels.len() > 1) {
        let distance = distance_to(transform);
        let level = frames.levels.iter().rposition(|it| it.distance <= distance);
        frames
            .map_unchanged(|it| &mut it.level)
            .set_if_neq(level.unwrap_or(0));
    }
    for (DetailLevels(levels), transform, mut mesh) in &mut meshes {
        let distance = distance_to(transform);
        if let Some((_, wanted)) = levels.iter().rfind(|(from, _)| *from <= distance)
            && mesh.0 != *wanted
            // A mesh that the user has put in its place stays.
            && levels.iter().any(|(_, level)| mesh.0 == *level)
        {
            mesh.0 = wanted.clone();
        }
    }
}
