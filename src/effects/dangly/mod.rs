//! Hair, cloth and leaves that trail behind their node and sway in the wind. See [`Dangly`].

mod component;
mod springs;
mod sway;
#[cfg(test)]
mod tests;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_asset::{AssetId, Assets, Handle};
use bevy_camera::{
    primitives::{Aabb, MeshAabb},
    visibility::NoAutoAabb,
};
use bevy_ecs::prelude::*;
use bevy_mesh::{Mesh, Mesh3d, VertexAttributeValues};
use bevy_reflect::prelude::*;
use bevy_time::Time;
use bevy_transform::components::GlobalTransform;

pub use self::component::Dangly;
use self::{
    springs::{Springs, Tuning},
    sway::Sway,
};
use super::{Wind, placement::Placement, views::Views};
use crate::{MdlSystems, schedule::LateAssets};

/// Moves [`Dangly`] meshes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DanglyPlugin;

impl Plugin for DanglyPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<DanglySettings>()
            .register_required_components::<Dangly, Swaying>()
            .add_observer(make_rigid)
            .add_systems(
                PostUpdate,
                (
                    (start_and_stop, sway).chain().in_set(MdlSystems::Simulate),
                    reshape_meshes.in_set(MdlSystems::Draw),
                ),
            );
    }
}

/// Settings of the [`DanglyPlugin`].
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Clone, Debug, Default)]
#[non_exhaustive]
pub struct DanglySettings {
    /// A node that moves more metres than this in a frame has teleported, and its mesh is put at rest.
    pub teleport_distance: f32,
    /// Whether to move meshes that no camera sees, as an app without a renderer may want.
    pub simulate_unseen: bool,
}

impl Default for DanglySettings {
    fn default() -> Self {
        Self {
            teleport_distance: 5.0,
            simulate_unseen: false,
        }
    }
}

/// Empty while the mesh is unseen, so that it holds no memory.
#[derive(Component, Default)]
#[require(LastPlace)]
struct Swaying(Option<Box<Motion>>);

/// Where the mesh was a frame ago, so that it moves in the very frame that it comes into view.
#[derive(Component, Default)]
struct LastPlace(Option<GlobalTransform>);

struct Motion {
    sway: Sway,
    /// What all instances show until they move.
    rest: Handle<Mesh>,
    /// This instance's copy, made when it first moves.
    own: Option<AssetId<Mesh>>,
    needs_upload: bool,
}

impl Motion {
    fn shown(&self) -> AssetId<Mesh> {
        self.own.unwrap_or(self.rest.id())
    }
}

impl Swaying {
    fn stop(&mut self, mesh: &mut Mut<Mesh3d>) {
        if let Some(motion) = self.0.take()
            && motion.own == Some(mesh.id())
        {
            mesh.0 = motion.rest;
        }
    }
}

fn start_and_stop(
    mut commands: Commands,
    settings: Res<DanglySettings>,
    meshes: Res<Assets<Mesh>>,
    mut danglers: Query<(
        Entity,
        Ref<Dangly>,
        &mut Swaying,
        &mut Mesh3d,
        &GlobalTransform,
        &mut LastPlace,
    )>,
    mut views: Views,
) {
    let is_in_view = views.test();
    for (entity, dangly, mut swaying, mut mesh, transform, mut last_place) in &mut danglers {
        let before = last_place.0.replace(*transform).unwrap_or(*transform);
        let moves = settings.simulate_unseen || is_in_view(entity);
        if let Some(motion) = &swaying.0 {
            if moves && !dangly.is_changed() && motion.shown() == mesh.id() {
                continue;
            }
            swaying.stop(&mut mesh);
        }
        if moves
            && let Some(node) =
                Placement::new(before.affine()).or(Placement::new(transform.affine()))
            && let Some(rest) = meshes.get(&mesh.0)
            && let Ok(VertexAttributeValues::Float32x3(positions)) =
                rest.try_attribute(Mesh::ATTRIBUTE_POSITION)
            && let Some(mut bounds) = rest.compute_aabb()
        {
            let tuning = Tuning {
                displacement: dangly.displacement,
                tightness: dangly.tightness,
                period: dangly.period,
            };
            swaying.0 = Some(Box::new(Motion {
                sway: Sway::new(Springs::new(tuning, positions, &dangly.constraints), node),
                rest: mesh.0.clone(),
                own: None,
                needs_upload: false,
            }));
            // Bounds that hold every shape spare Bevy from measuring each one.
            bounds.half_extents += tuning.reach();
            commands.entity(entity).try_insert((bounds, NoAutoAabb));
        }
    }
}

fn sway(
    time: Res<Time>,
    settings: Res<DanglySettings>,
    wind: Option<Res<Wind>>,
    mut danglers: Query<(&mut Swaying, &GlobalTransform)>,
) {
    let calm = Wind::CALM;
    let wind = wind.as_deref().unwrap_or(&calm);
    let (seconds, teleport) = (time.delta_secs(), settings.teleport_distance);
    danglers
        .par_iter_mut()
        .for_each(|(mut swaying, transform)| {
            if let Some(motion) = &mut swaying.0
                && let Some(node) = Placement::new(transform.affine())
            {
                motion.needs_upload |= motion.sway.advance(node, seconds, wind, teleport);
            }
        });
}

fn reshape_meshes(mut meshes: LateAssets<Mesh>, mut danglers: Query<(&mut Swaying, &mut Mesh3d)>) {
    for (mut swaying, mut mesh) in &mut danglers {
        let Some(motion) = swaying.0.as_mut().filter(|motion| motion.needs_upload) else {
            continue;
        };
        motion.needs_upload = false;
        if motion.own.is_none()
            && let Some(copy) = meshes.get(&motion.rest).cloned()
        {
            mesh.0 = meshes.add(copy);
            motion.own = Some(mesh.id());
        }
        if let Some(own) = motion.own.and_then(|id| meshes.rewrite(id))
            && let Ok(VertexAttributeValues::Float32x3(positions)) =
                own.try_attribute_mut(Mesh::ATTRIBUTE_POSITION)
        {
            motion.sway.write_positions(positions);
        }
    }
}

fn make_rigid(
    removed: On<Remove, Dangly>,
    mut commands: Commands,
    mut danglers: Query<(&mut Swaying, &mut Mesh3d)>,
) {
    if let Ok((mut swaying, mut mesh)) = danglers.get_mut(removed.entity) {
        swaying.stop(&mut mesh);
        commands
            .entity(removed.entity)
            .try_remove::<(Aabb, NoAutoAabb)>();
    }
}
