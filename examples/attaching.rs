//! Hangs a model, and a mesh of your own, on a character's nodes. Press Space to swap them.

use bevy::{input::common_conditions::input_just_pressed, prelude::*};
use bevy_mdl::{effects::Saber, prelude::*};

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, MdlPlugins))
        .add_systems(Startup, setup)
        .add_systems(Update, swap.run_if(input_just_pressed(KeyCode::Space)))
        .run()
}

#[derive(Component)]
struct Held;

fn setup(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let hero = (
        MdlRoot(assets.load("showcase/hero.mdl")),
        MdlAnimator::playing("walk"),
    );
    let hero = commands.spawn(hero).id();
    // Nothing has loaded yet. Attachments wait for their host.
    commands.spawn((
        MdlRoot(assets.load("showcase/head.mdl")),
        AttachedTo::new(hero, "headhook"),
    ));
    let blade = (MdlRoot(assets.load("showcase/blade.mdl")), Saber::Ignited);
    commands.spawn((Held, blade, AttachedTo::new(hero, "rhand")));
    let orb = (
        Mesh3d(meshes.add(Sphere::new(0.1))),
        MeshMaterial3d(materials.add(Color::srgb(1.0, 0.6, 0.1))),
    );
    commands.spawn((Held, orb, AttachedTo::new(hero, "l_fist")));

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

fn swap(mut commands: Commands, held: Query<(Entity, &AttachedTo), With<Held>>) {
    for (entity, place) in &held {
        let hand = if place.node() == "rhand" {
            "l_fist"
        } else {
            "rhand"
        };
        commands
            .entity(entity)
            .insert(AttachedTo::new(place.host(), hand));
    }
}
