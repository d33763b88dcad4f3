//! The `particles` row: a frame of 100 fountains of 1,000 particles, against `bevy_firework`.
//!
//! Each side is an app of nothing but its simulation. Particles are born in a cone, fall, run
//! through three-point ramps of colour, alpha and size, and die.

use std::time::Duration;

use bevy::{
    camera::{CameraProjection, primitives::Frustum},
    prelude::*,
    time::{TimePlugin, TimeUpdateStrategy},
};
use bevy_mdl::{
    effects::{EmitterParticles, ParticleEmitter, ParticlePlugin},
    format::kotor::{EmitterProperty::*, EmitterValues},
};

const EMITTERS: usize = 100;
const BIRTHRATE: f32 = 500.0;
const LIFE: f32 = 2.0;
const SPEED: f32 = 8.0;
const SPREAD: f32 = 0.6;
const SIZES: [f32; 3] = [0.1, 0.3, 0.2];
const ALPHAS: [f32; 3] = [0.5, 1.0, 0.1];
const COLORS: [Vec3; 3] = [
    Vec3::ONE,
    Vec3::new(1.0, 0.5, 0.0),
    Vec3::new(0.3, 0.0, 0.0),
];

/// Ours and the baseline. Each call is one frame.
#[cfg(feature = "bench-firework")]
pub fn sides() -> (impl FnMut(), impl FnMut()) {
    frames(ours(), firework())
}

/// Our frame in front of a camera, which also builds every particle's quad, and with no camera.
pub fn quads() -> (impl FnMut(), impl FnMut()) {
    frames(with_camera(50.0), ours())
}

/// Twenty of our frames behind a camera, and twenty with no camera. An unseen emitter does its
/// work in one frame out of many, which timing single frames would miss.
pub fn unseen() -> (impl FnMut(), impl FnMut()) {
    let (mut unseen, mut headless) = frames(with_camera(-500.0), ours());
    (
        move || (0..20).for_each(|_| unseen()),
        move || (0..20).for_each(|_| headless()),
    )
}

fn frames(mut first: App, mut second: App) -> (impl FnMut(), impl FnMut()) {
    (move || first.update(), move || second.update())
}

/// Our app with a camera on the Z axis that looks along -Z.
fn with_camera(z: f32) -> App {
    let mut app = ours();
    let frustum: Frustum =
        PerspectiveProjection::default().compute_frustum(&GlobalTransform::from_xyz(0.0, 0.0, z));
    app.world_mut().spawn((Camera::default(), frustum));
    app
}

fn bare_app() -> App {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), TimePlugin))
        .insert_resource(TimeUpdateStrategy::ManualDuration(
            Duration::from_secs(1) / 60,
        ));
    app
}

/// Runs until births and deaths balance, and checks that the particles are all there.
fn warmed<C: Component>(mut app: App, count: impl Fn(&C) -> usize) -> App {
    (0..180).for_each(|_| app.update());
    let total: usize = app
        .world_mut()
        .query::<&C>()
        .iter(app.world())
        .map(count)
        .sum();
    assert!(total.abs_diff(100_000) < 3_000, "{total} particles");
    app
}

fn ours() -> App {
    let mut values = EmitterValues::default()
        .with(Birthrate, BIRTHRATE)
        .with(LifeExpectancy, LIFE)
        .with(Velocity, SPEED)
        .with(Spread, SPREAD)
        .with(Mass, 1.0);
    for key in 0..3 {
        values = values
            .with([SizeStart, SizeMid, SizeEnd][key], SIZES[key])
            .with([AlphaStart, AlphaMid, AlphaEnd][key], ALPHAS[key])
            .with_color([ColorStart, ColorMid, ColorEnd][key], COLORS[key]);
    }
    let mut emitter = ParticleEmitter::default();
    emitter.values = values;
    let upwards = GlobalTransform::from(Transform::default().looking_to(Vec3::NEG_Y, Vec3::Z));

    let mut app = bare_app();
    app.add_plugins(ParticlePlugin::default());
    for _ in 0..EMITTERS {
        app.world_mut()
            .spawn((emitter.clone(), upwards, InheritedVisibility::VISIBLE));
    }
    warmed(app, EmitterParticles::len)
}

#[cfg(feature = "bench-firework")]
fn firework() -> App {
    use bevy_firework::{
        bevy_utilitarian::prelude::*,
        core::*,
        curve::{FireworkCurve, FireworkGradient},
    };

    let colors = [0, 1, 2].map(|key| LinearRgba::from_vec4(COLORS[key].extend(ALPHAS[key])));
    let spawner = ParticleSpawner {
        particle_settings: vec![ParticleSettings {
            lifetime: RandF32::constant(LIFE),
            scale_curve: FireworkCurve::even_samples(SIZES),
            base_color: FireworkGradient::even_samples(colors),
            linear_drag: 0.0,
            angular_drag: 0.0,
            ..default()
        }],
        emission_settings: vec![EmissionSettings {
            emission_pacing: EmissionPacing::rate(BIRTHRATE),
            initial_velocity: RandVec3 {
                magnitude: RandF32::constant(SPEED),
                direction: Vec3::Y,
                spread: SPREAD / 2.0,
            },
            ..default()
        }],
        ..default()
    };

    // Its plugin needs a renderer, so these are the plugin's own systems.
    let mut app = bare_app();
    app.add_systems(
        Update,
        (sync_spawner_data, spawn_particles, update_particles).chain(),
    );
    for _ in 0..EMITTERS {
        app.world_mut().spawn(spawner.clone());
    }
    warmed(app, |data: &ParticleSpawnerData| data.particles[0].len())
}
