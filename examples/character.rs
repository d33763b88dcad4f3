//! A character from three models: a body that inherits its animations, a head and a blade.

use bevy::prelude::*;
use bevy_mdl::{effects::Saber, prelude::*};

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, MdlPlugins))
        .add_systems(Startup, setup)
        .run()
}

fn setup(mut commands: Commands, asset_server: Res<AssetServer>) {
    let hero = commands
        .spawn((
            MdlRoot(asset_server.load("showcase/hero.mdl")),
            MdlAnimator::playing("walk"),
        ))
        .id();
    commands.spawn((
        MdlRoot(asset_server.load("showcase/head.mdl")),
        AttachedTo::new(hero, "headhook"),
    ));
    commands.spawn((
        MdlRoot(asset_server.load("showcase/blade.mdl")),
        AttachedTo::new(hero, "rhand"),
        Saber::Ignited,
    ));

    // Models face -Z.
    let view = Transform::from_xyz(1.5, 1.5, -3.0).looking_at(Vec3::Y, Vec3::Y);
    commands.spawn((Camera3d::default(), GameLook::default(), view));
    commands.spawn((DirectionalLight::default(), view));
}
