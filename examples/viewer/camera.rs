//! A camera that frames the model, orbits it, or flies through an area.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::{
    camera::{ShadowLodOrigin, primitives::Aabb, visibility::VisibilitySystems},
    camera_controller::free_camera::{FreeCamera, FreeCameraPlugin, FreeCameraState},
    core_pipeline::tonemapping::Tonemapping,
    math::bounding::{Aabb3d, BoundingVolume},
    prelude::*,
};
use bevy_mdl::{area::Area, prelude::*};

use crate::{Arguments, subject::Subject};

const FIELD_OF_VIEW: f32 = 0.7;
/// At Bevy's default exposure, the lux at which a white surface looks white.
const WHITE_LUX: f32 = PI * 998.0;

/// Where the camera is, as seen from what it looks at.
#[derive(Component, Default)]
pub struct Orbit {
    /// The share of the picture's width and height that no panel covers.
    pub uncovered: Option<Vec2>,
    focus: Vec3,
    distance: f32,
    yaw: f32,
    pitch: f32,
}

impl Orbit {
    /// Goes round what it looks at, by a drag of so many points.
    pub fn turn(&mut self, drag: Vec2) {
        self.yaw -= drag.x * 0.006;
        self.pitch = (self.pitch - drag.y * 0.006).clamp(0.01 - FRAC_PI_2, FRAC_PI_2 - 0.01);
    }

    pub fn pan(&mut self, drag: Vec2) {
        self.focus += self.rotation() * Vec3::new(-drag.x, drag.y, 0.0) * self.distance * 0.001;
    }

    pub fn zoom(&mut self, factor: f32) {
        self.distance = (self.distance / factor).clamp(1e-3, 1e6);
    }

    fn rotation(&self) -> Quat {
        Quat::from_euler(EulerRot::YXZ, self.yaw, self.pitch, 0.0)
    }
}

/// On a subject whose scene has its own light and wants this view: the eye, and what it looks at.
#[derive(Component)]
pub struct Staged(pub Vec3, pub Vec3);

/// Points the camera at the subject.
#[derive(Event)]
pub struct Frame;

pub fn plugin(app: &mut App) {
    app.add_observer(choose_look)
        .add_systems(Startup, spawn)
        .add_systems(
            PostUpdate,
            frame_new_subject.after(VisibilitySystems::CheckVisibility),
        )
        .add_observer(frame);
}

pub fn controls(app: &mut App) {
    app.add_plugins(FreeCameraPlugin)
        .add_systems(Update, follow_orbit)
        .add_observer(choose_controls);
}

fn spawn(mut commands: Commands, arguments: Res<Arguments>) {
    let key_light = DirectionalLight {
        illuminance: 0.0,
        affects_lightmapped_mesh_diffuse: false,
        ..default()
    };
    let mut camera = commands.spawn((
        Camera3d::default(),
        Projection::from(PerspectiveProjection {
            fov: FIELD_OF_VIEW,
            ..default()
        }),
        // The games showed their colours as they are.
        Tonemapping::None,
        Orbit::default(),
        // Bevy picks a camera for this by itself only if it draws to a window.
        ShadowLodOrigin,
        children![(
            key_light,
            Visibility::Hidden,
            Transform::default().looking_to(Vec3::new(0.4, -0.5, -1.0), Vec3::Y)
        )],
    ));
    if !arguments.linear {
        camera.insert(GameLook::default());
    }
}

/// Source blends light, as Bevy does.
fn choose_look(
    ready: On<MdlReady>,
    mut commands: Commands,
    roots: Query<&MdlRoot, With<Subject>>,
    models: Res<Assets<Mdl>>,
    cameras: Query<Entity, With<Orbit>>,
    arguments: Res<Arguments>,
) {
    let Some(model) = roots
        .get(ready.entity)
        .ok()
        .and_then(|root| models.get(&root.0))
    else {
        return;
    };
    for camera in &cameras {
        match arguments.linear || model.format() == bevy_mdl::format::Format::Source {
            true => commands.entity(camera).remove::<GameLook>(),
            false => commands.entity(camera).insert(GameLook::default()),
        };
    }
}

/// Waits until Bevy has worked out the bounds. A hot reload leaves the camera where it is.
fn frame_new_subject(
    mut commands: Commands,
    subject: Single<(Entity, &MdlInstance), With<Subject>>,
    mut framed: Local<Option<Entity>>,
) {
    let (entity, instance) = *subject;
    if instance.is_ready() && framed.replace(entity) != Some(entity) {
        commands.trigger(Frame);
    }
}

fn frame(
    _: On<Frame>,
    subject: Single<(Entity, Option<&Staged>), With<Subject>>,
    camera: Single<(&mut Orbit, &mut Transform, &mut Projection, &Children)>,
    mut lights: Query<(&mut DirectionalLight, &mut Visibility)>,
    mut ambient: ResMut<GlobalAmbientLight>,
    children: Query<&Children>,
    parts: Query<(&GlobalTransform, &InheritedVisibility, Option<&Aabb>)>,
    arguments: Res<Arguments>,
) {
    let (subject, staged) = *subject;
    let (mut orbit, mut transform, mut projection, key_light) = camera.into_inner();
    let bounds = bounds(parts.iter_many(children.iter_descendants(subject)));
    let (centre, half_size) = (Vec3::from(bounds.center()), Vec3::from(bounds.half_size()));
    let Projection::Perspective(perspective) = &mut *projection else {
        return;
    };

    // Models face -Z.
    let needed = half_size.xy() / orbit.uncovered.unwrap_or(Vec2::ONE);
    let half_height = needed.y.max(needed.x / perspective.aspect_ratio);
    let in_front = Vec3::NEG_Z * (1.12 * half_height / (FIELD_OF_VIEW / 2.0).tan() + half_size.z);
    let focus = arguments
        .look_at
        .or(staged.map(|staged| staged.1))
        .unwrap_or(centre);
    let eye = arguments
        .eye
        .or(staged.map(|staged| staged.0))
        .unwrap_or(focus + in_front);
    *transform = Transform::from_translation(eye).looking_at(focus, Vec3::Y);
    let (yaw, pitch, _) = transform.rotation.to_euler(EulerRot::YXZ);
    *orbit = Orbit {
        focus,
        distance: eye.distance(focus).max(0.01),
        yaw,
        pitch,
        ..*orbit
    };
    perspective.near = (orbit.distance / 100.0).min(0.1);
    perspective.far = (4.0 * (orbit.distance + half_size.length())).max(1000.0);

    let (key, fill) = if staged.is_some() {
        (0.0, 0.04)
    } else {
        (0.75, 0.3)
    };
    ambient.brightness = fill * WHITE_LUX / PI;
    if let Ok((mut light, mut visibility)) = lights.get_mut(key_light[0]) {
        light.illuminance = key * WHITE_LUX;
        // WebGL2 has room for one directional light, which a scene may need for its own.
        *visibility = if key > 0.0 {
            Visibility::Inherited
        } else {
            Visibility::Hidden
        };
    }
}

/// The box round what is drawn, or else round the nodes, with room for their particles.
fn bounds<'a>(
    parts: impl Iterator<
        Item = (
            &'a GlobalTransform,
            &'a InheritedVisibility,
            Option<&'a Aabb>,
        ),
    >,
) -> Aabb3d {
    let (mut drawn, mut nodes) = (None::<Aabb3d>, None::<Aabb3d>);
    let grow = |all: &mut Option<Aabb3d>, part: Aabb3d| {
        if part.min.is_finite() && part.max.is_finite() {
            *all = Some(all.map_or(part, |all| all.merge(&part)));
        }
    };
    for (transform, visibility, aabb) in parts {
        let to_world = transform.affine();
        grow(&mut nodes, Aabb3d::new(to_world.translation, Vec3::ONE));
        if let Some(aabb) = aabb.filter(|_| visibility.get()) {
            let half_size = to_world.matrix3.abs() * aabb.half_extents;
            if half_size.max_element() > 0.0 {
                grow(
                    &mut drawn,
                    Aabb3d::new(to_world.transform_point3a(aabb.center), half_size),
                );
            }
        }
    }
    drawn
        .or(nodes)
        .unwrap_or(Aabb3d::new(Vec3::ZERO, Vec3::ONE))
}

/// An area is flown through, with WASD and the right button.
fn choose_controls(
    _: On<Frame>,
    mut commands: Commands,
    is_area: Single<Has<Area>, With<Subject>>,
    camera: Single<Entity, With<Orbit>>,
) {
    let mut camera = commands.entity(*camera);
    camera.remove::<(FreeCamera, FreeCameraState)>();
    if *is_area {
        camera.insert(FreeCamera::default());
    }
}

fn follow_orbit(camera: Single<(&Orbit, &mut Transform), Without<FreeCamera>>) {
    let (orbit, mut transform) = camera.into_inner();
    transform.rotation = orbit.rotation();
    transform.translation = orbit.focus + transform.back() * orbit.distance;
}
