//! Spawns a KotOR module, looks at it from its entry point, and lists what stands in it.
//! Press Space to open or close its doors.

use bevy::{input::common_conditions::input_just_pressed, prelude::*};
use bevy_mdl::{
    kotor::{Door, DoorState, EntryPoint, Tag, UseAtmosphere},
    prelude::*,
};

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, MdlPlugins))
        .add_systems(Startup, setup)
        .add_systems(Update, use_doors.run_if(input_just_pressed(KeyCode::Space)))
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    // With `GameInstallPlugin`, this could be "kotor://modules/danm13.mod".
    commands
        .spawn(MdlRoot(assets.load("showcase/shrine.mod")))
        .observe(enter);
}

fn enter(
    ready: On<MdlReady>,
    mut commands: Commands,
    entry: Single<&Transform, With<EntryPoint>>,
    objects: Query<(&Tag, &Transform)>,
) {
    for (tag, place) in &objects {
        info!("{} stands at {}", tag.0, place.translation);
    }
    let eye = entry.with_translation(entry.translation + Vec3::Y * 1.7);
    commands.spawn((
        Camera3d::default(),
        GameLook::default(),
        UseAtmosphere(ready.entity),
        eye,
    ));
}

fn use_doors(mut doors: Query<&mut Door>) {
    for mut door in &mut doors {
        door.state = match door.state {
            DoorState::Closed => DoorState::Open,
            _ => DoorState::Closed,
        };
    }
}
