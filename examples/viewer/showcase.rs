//! The scene that opens when no file is named.

use bevy::prelude::*;
use bevy_mdl::prelude::*;

use crate::{Arguments, subject::Subject};

pub fn plugin(app: &mut App) {
    app.add_systems(
        Startup,
        spawn.run_if(|arguments: Res<Arguments>| arguments.path.is_none()),
    );
}

fn spawn(mut commands: Commands, server: Res<AssetServer>) {
    commands.spawn((
        Subject,
        MdlRoot(server.load("showcase/hero.mdl")),
        MdlAnimator::playing("idle"),
    ));
}
