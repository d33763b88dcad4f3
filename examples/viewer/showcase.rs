//! The scene that opens when no file is named: a sentinel who keeps watch at a ruined shrine.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_mdl::{
    effects::{Saber, SaberGlow, SaberSettings},
    prelude::*,
};

use crate::{
    Arguments,
    camera::Staged,
    subject::{Chosen, OnShow, spawn_first},
};

/// The speed at which the feet of the `walk` clip do not slide, in metres a second.
const WALKING_SPEED: f32 = 1.0;
/// Four cycles of it, which make a circle that stays clear of the lantern.
const LAP_SECONDS: f32 = 4.8;
/// Each animation of the watch, and how long it lasts.
const WATCH: [(&str, f32); 4] = [
    ("idle", 2.0),
    ("swing", 2.5),
    ("idle", 4.0),
    ("walk", LAP_SECONDS),
];

/// How far the sentinel has got in the [`WATCH`].
#[derive(Component, Default)]
struct Watch {
    act: usize,
    seconds: f32,
}

/// Opens the showcase, whose files are in this folder.
#[derive(Event)]
pub struct ShowShowcase(pub String);

pub fn plugin(app: &mut App) {
    app.add_observer(spawn).add_systems(Update, keep_watch);
}

fn spawn(
    show: On<ShowShowcase>,
    mut commands: Commands,
    server: Res<AssetServer>,
    arguments: Res<Arguments>,
    mut sabers: ResMut<SaberSettings>,
) {
    let model = |name: &str| MdlRoot(server.load(format!("{}/{name}.mdl", show.0)));
    let view = Staged(Vec3::new(0.0, 1.15, -4.55), Vec3::new(0.0, 1.3, 0.0));
    let animator = MdlAnimator::playing(arguments.animation.as_deref().unwrap_or(WATCH[0].0));
    let hero = spawn_first(
        &mut commands,
        (model("hero"), animator, Watch::default(), view),
    );
    commands.spawn((model("head"), AttachedTo::new(hero, "headhook"), Chosen));
    let mut glow = SaberGlow::new(Color::srgb(0.1, 0.55, 1.0));
    glow.radius = 1.3;
    commands.spawn((
        model("blade"),
        AttachedTo::new(hero, "rhand"),
        Saber::Ignited,
        glow,
        Chosen,
    ));
    commands.spawn((model("stage"), OnShow));
    sabers.trail_seconds = 0.09;
}

/// Goes through the [`WATCH`] until the user picks another animation.
fn keep_watch(
    mut commands: Commands,
    hero: Single<(Entity, &mut Watch, &mut MdlAnimator, &mut Transform)>,
    time: Res<Time>,
) {
    let (entity, mut watch, mut animator, mut transform) = hero.into_inner();
    let (animation, seconds) = WATCH[watch.act];
    if animator.base().is_some_and(|base| base.name() != animation) {
        commands.entity(entity).remove::<Watch>();
        *transform = Transform::IDENTITY;
        return;
    }
    if !animator.is_paused() {
        watch.seconds += time.delta_secs() * animator.speed();
    }
    if animation == "walk" {
        let centre = Vec3::NEG_X * WALKING_SPEED * LAP_SECONDS / TAU;
        let lap = Quat::from_rotation_y(TAU * (watch.seconds / seconds).min(1.0));
        *transform = Transform::IDENTITY;
        transform.rotate_around(centre, lap);
    }
    if watch.seconds >= seconds {
        let act = (watch.act + 1) % WATCH.len();
        *watch = Watch { act, seconds: 0.0 };
        animator.play(WATCH[act].0);
    }
}
