//! The glare of bright lights in each camera. See [`LensFlare`].

mod layout;
mod material;
mod quads;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_asset::{AssetApp, embedded_asset};
use bevy_camera::{
    Camera, Camera3d, CameraUpdateSystems,
    visibility::{RenderLayers, VisibilitySystems},
};
use bevy_ecs::prelude::*;
use bevy_math::{Dir3, Ray3d};
use bevy_mesh::mark_3d_meshes_as_changed_if_their_assets_changed;
use bevy_pbr::MaterialPlugin;
use bevy_reflect::prelude::*;
use bevy_render::RenderApp;
use bevy_time::Time;
use bevy_transform::components::GlobalTransform;
use glam::{Vec2, Vec3};

use self::{layout::Glare, material::FlareMaterial};
use super::{
    light::current_color,
    placement::mean_scale,
    shared::{approach, load_shader_libraries},
};
use crate::{
    MdlSystems,
    asset::AnimatedProperties,
    effects::{LensFlare, MdlLight},
    material::Fades,
    walkmesh::{RayPurpose, RayQuery},
};

/// A surface within this many metres of a light is its mounting, and does not hide it.
const MOUNTING: f32 = 0.05;

/// Draws each [`LensFlare`], unless the [`RayQuery`] finds something in the way.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FlarePlugin;

impl Plugin for FlarePlugin {
    fn build(&self, app: &mut App) {
        if app.get_sub_app(RenderApp).is_some() {
            load_shader_libraries(app);
            embedded_asset!(app, "flare.wgsl");
            app.add_plugins(MaterialPlugin::<FlareMaterial>::default());
        } else {
            app.init_asset::<FlareMaterial>();
        }
        app.init_resource::<FlareSettings>()
            .register_required_components::<LensFlare, Sightings>()
            .add_observer(quads::remove_quads)
            .add_systems(
                PostUpdate,
                (
                    // Inside the stages, these would put cameras before visibility in every app.
                    (sight_flares, quads::update_quads)
                        .chain()
                        .after(CameraUpdateSystems)
                        .after(VisibilitySystems::VisibilityPropagate)
                        .after(MdlSystems::Draw)
                        .before(mark_3d_meshes_as_changed_if_their_assets_changed)
                        .before(VisibilitySystems::CheckVisibility),
                    quads::hide_from_other_cameras
                        .after(MdlSystems::Draw)
                        .after(VisibilitySystems::CheckVisibility),
                ),
            );
    }
}

/// Settings of the [`FlarePlugin`].
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Clone, Debug, Default)]
#[non_exhaustive]
pub struct FlareSettings {
    /// The share of the view's height that an element of size 1 covers.
    pub size: f32,
    /// The [`position`](crate::effects::FlareElement::position) that lies on the light. One less is the centre
    /// of the view.
    pub position_on_light: f32,
    /// The seconds in which a flare fades when its light is covered or leaves the view.
    pub fade_seconds: f32,
}

impl Default for FlareSettings {
    fn default() -> Self {
        Self {
            size: 0.02,
            position_on_light: 1.0,
            fade_seconds: 0.2,
        }
    }
}

/// How each camera sees a flare.
#[derive(Component, Default)]
#[require(quads::Quads)]
struct Sightings(Vec<Sighting>);

struct Sighting {
    camera: Entity,
    visibility: f32,
    glare: Option<Glare>,
}

fn sight_flares(
    time: Res<Time>,
    settings: Res<FlareSettings>,
    rays: RayQuery,
    fades: Fades,
    cameras: Query<(Entity, &Camera, &GlobalTransform, Option<&RenderLayers>), With<Camera3d>>,
    mut flares: Query<(
        Entity,
        (&LensFlare, &MdlLight, Option<&AnimatedProperties>),
        &GlobalTransform,
        Option<&RenderLayers>,
        &mut Sightings,
    )>,
) {
    for (entity, (flare, light, animated), transform, layers, mut sightings) in &mut flares {
        let position = transform.translation();
        let radius = flare.radius * mean_scale(transform.affine());
        let watching = cameras.iter().filter(|(_, camera, _, camera_layers)| {
            camera.is_active
                && camera_layers
                    .unwrap_or_default()
                    .intersects(layers.unwrap_or_default())
        });

        let sightings = &mut sightings.0;
        let earlier = sightings.len();
        for (id, camera, eye, _) in watching {
            let in_front = layout::strength(eye.translation().distance(position), radius)
                .and_then(|strength| Some((strength, project(camera, eye, position)?)));
            let clear = in_front.is_some_and(|(_, on_screen)| {
                on_screen.abs().max_element() <= 1.0
                    && !is_blocked(&rays, camera, eye, on_screen, position)
            });
            let before = sightings[..earlier].iter().find(|it| it.camera == id);
            let before = before.map(|it| it.visibility);
            let visibility = approach(before, clear, time.delta_secs(), settings.fade_seconds);
            let projection = camera.clip_from_view();
            let glare = in_front
                .filter(|_| visibility > 0.0)
                .map(|(strength, on_screen)| Glare {
                    on_screen,
                    aspect: (projection.y_axis.y / projection.x_axis.x).abs(),
                    strength,
                    visibility: visibility * fades.of(entity),
                    color: current_color(light, animated),
                });
            sightings.push(Sighting {
                camera: id,
                visibility,
                glare,
            });
        }
        sightings.drain(..earlier);
    }
}

/// Where a point is in the view or beside it, unless it is behind the camera.
fn project(camera: &Camera, eye: &GlobalTransform, point: Vec3) -> Option<Vec2> {
    let projected: Vec3 = camera.world_to_ndc(eye, point)?;
    (0.0..=1.0)
        .contains(&projected.z)
        .then(|| projected.truncate())
}

/// The ray starts on the near plane, which also suits an orthographic camera.
fn is_blocked(
    rays: &RayQuery,
    camera: &Camera,
    eye: &GlobalTransform,
    on_screen: Vec2,
    light: Vec3,
) -> bool {
    let start: Option<Vec3> = camera.ndc_to_world(eye, on_screen.extend(1.0));
    start.is_some_and(|start| {
        Dir3::new_and_length(light - start).is_ok_and(|(direction, distance)| {
            let ray = Ray3d::new(start, direction);
            distance > MOUNTING
                && rays
                    .cast(ray, distance - MOUNTING, RayPurpose::Sight)
                    .is_some()
        })
    })
}
