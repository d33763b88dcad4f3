//! A hundred characters that share one model, each at a pace and a moment of its own.

use bevy::prelude::*;
use bevy_mdl::prelude::*;

const SIDE: usize = 10;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, MdlPlugins))
        .add_systems(Startup, setup)
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    let (body, head) = (
        assets.load("showcase/hero.mdl"),
        assets.load("showcase/head.mdl"),
    );
    for index in 0..SIDE * SIDE {
        let (column, row) = ((index % SIDE) as f32, (index / SIDE) as f32);
        let place = Transform::from_xyz(1.5 * (column - 4.5), 0.0, 1.5 * row);
        let mut animator = MdlAnimator::default();
        animator
            .play(["walk", "run", "idle"][index % 3])
            .seek(0.37 * index as f32)
            .set_speed(0.8 + 0.04 * column);
        let figure = commands
            .spawn((MdlRoot(body.clone()), animator, place))
            .id();
        commands.spawn((MdlRoot(head.clone()), AttachedTo::new(figure, "headhook")));
    }

    let view = Transform::from_xyz(0.0, 5.0, -9.0).looking_at(Vec3::Y, Vec3::Y);
    commands.spawn((Camera3d::default(), GameLook::default(), view));
    commands.spawn((
        DirectionalLight {
            illuminance: 3000.0,
            ..default()
        },
        view,
    ));
}
