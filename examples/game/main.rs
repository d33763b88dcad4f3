//! A small game. Click on the floor to go there, on a door to use it, and on a creature to strike it.
//! Click on your own character, or press Space, to ignite the blade. The arrow keys turn the camera.
//!
//! ```sh
//! cargo run --example game --features picking
//! cargo run --example game --features picking -- --game C:/Games/swkotor --module danm13
//! ```

mod orders;
mod player;

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_mdl::{kotor::UseAtmosphere, prelude::*};
use clap::Parser;

/// Walk through the showcase's module, or one of a KotOR install.
#[derive(Parser, Resource)]
struct Arguments {
    /// A KotOR 1 or 2 install.
    #[arg(long, value_name = "DIR", requires = "module")]
    game: Option<PathBuf>,
    /// One of its modules, such as `danm13`.
    #[arg(long, value_name = "NAME", requires = "game")]
    module: Option<String>,
}

fn main() -> AppExit {
    let arguments = Arguments::parse();
    let mut app = App::new();
    if let Some(game) = &arguments.game {
        app.add_plugins(GameInstallPlugin::new(game));
    }
    app.add_plugins((DefaultPlugins, MdlPlugins, player::plugin, orders::plugin))
        .insert_resource(arguments)
        .add_systems(Startup, setup)
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>, arguments: Res<Arguments>) {
    let path = match &arguments.module {
        Some(name) => format!("kotor://modules/{name}.mod"),
        None => "showcase/shrine.mod".into(),
    };
    // Clicks on rooms, doors and creatures all bubble up to their module.
    let module = commands
        .spawn(MdlRoot(assets.load(path)))
        .observe(player::enter)
        .observe(orders::give)
        .id();
    commands.spawn((
        Camera3d::default(),
        GameLook::default(),
        UseAtmosphere(module),
    ));
}
