//! What the viewer adds for KotOR's modules and templates.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_mdl::{
    kotor::{Creature, Door, DoorState, EntryPoint, Module, Speaking, UseAtmosphere},
    prelude::*,
};

use crate::{
    Arguments,
    camera::{Orbit, Staged},
    platform,
};

const EYE_HEIGHT: f32 = 1.7;

#[derive(clap::Args, Clone)]
pub struct Acting {
    /// Opens every door.
    #[arg(long)]
    open_doors: bool,
    /// A LIP file for every creature to speak.
    #[arg(long, value_name = "PATH")]
    speak: Option<PathBuf>,
}

pub fn plugin(app: &mut App) {
    app.add_observer(enter_module).add_observer(act);
}

/// Looks into a module from its entry point, in its own light.
fn enter_module(
    ready: On<MdlReady>,
    mut commands: Commands,
    modules: Query<&Children, With<Module>>,
    entries: Query<&Transform, With<EntryPoint>>,
    camera: Single<Entity, With<Orbit>>,
) {
    let objects = modules.get(ready.entity).into_iter().flatten();
    if let Some(entry) = entries.iter_many(objects).next() {
        let eye = entry.translation + Vec3::Y * EYE_HEIGHT;
        let ahead = eye + entry.forward() * 5.0 - Vec3::Y * 0.5;
        commands.entity(ready.entity).insert(Staged(eye, ahead));
        commands.entity(*camera).insert(UseAtmosphere(ready.entity));
    }
}

fn act(
    ready: On<MdlReady>,
    mut commands: Commands,
    mut doors: Query<&mut Door>,
    creatures: Query<(), With<Creature>>,
    arguments: Res<Arguments>,
    server: Res<AssetServer>,
) {
    let Acting { open_doors, speak } = &arguments.acting;
    if let Ok(mut door) = doors.get_mut(ready.entity)
        && *open_doors
    {
        door.state = DoorState::Open;
    }
    if let Some(line) = speak.as_ref().filter(|_| creatures.contains(ready.entity)) {
        let line = server.load(platform::asset_path(&arguments, line));
        commands.entity(ready.entity).insert(Speaking::new(line));
    }
}
