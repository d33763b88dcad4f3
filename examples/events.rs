//! Chains animations, and logs their events. Press Space to swing.

use bevy::{input::common_conditions::input_just_pressed, prelude::*};
use bevy_mdl::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, MdlPlugins))
        .add_systems(Startup, setup)
        .add_systems(Update, swing.run_if(input_just_pressed(KeyCode::Space)))
        .run()
}

#[derive(Component)]
struct Hero;

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    let mut animator = MdlAnimator::playing("swing");
    animator.queue("walk");
    let hero = commands
        .spawn((Hero, MdlRoot(assets.load("showcase/hero.mdl")), animator))
        .observe(|_: On<MdlReady>| info!("the hero is ready"))
        .observe(|event: On<MdlAnimationEvent>| info!("{} in {}", event.cue.name, event.animation))
        .observe(|event: On<MdlAnimationFinished>| info!("{} has ended", event.animation))
        .id();
    commands.spawn((
        MdlRoot(assets.load("showcase/head.mdl")),
        AttachedTo::new(hero, "headhook"),
    ));

    let view = Transform::from_xyz(1.5, 1.5, -3.0).looking_at(Vec3::Y, Vec3::Y);
    commands.spawn((Camera3d::default(), GameLook::default(), view));
    commands.spawn((
        DirectionalLight {
            illuminance: 3000.0,
            ..default()
        },
        view,
    ));
}

/// The walk goes on by itself afterwards.
fn swing(mut animator: Single<&mut MdlAnimator, With<Hero>>) {
    animator.play_once("swing");
}
