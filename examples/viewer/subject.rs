//! The model on show.

use std::path::PathBuf;

use bevy::{asset::AssetPath, prelude::*, window::FileDragAndDrop};
use bevy_mdl::prelude::*;

use crate::{Arguments, common};

/// The model that the panels and the camera are about.
#[derive(Component)]
#[require(OnShow)]
pub struct Subject;

/// Goes when another model is opened.
#[derive(Component, Default)]
pub struct OnShow;

/// Replaces what is on show with this model.
#[derive(Event)]
pub struct Open(pub AssetPath<'static>);

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, open_from_arguments)
        .add_systems(Update, open_dropped_file)
        .add_observer(open);
}

fn open_from_arguments(
    mut commands: Commands,
    arguments: Res<Arguments>,
    server: Res<AssetServer>,
) {
    let Some(path) = &arguments.path else {
        return;
    };
    let mut animator = arguments
        .animation
        .as_deref()
        .map(MdlAnimator::playing)
        .unwrap_or_default();
    for name in &arguments.overlay {
        animator.play_overlay(name).set_looping(true);
    }
    let load = |path: &PathBuf| MdlRoot(server.load(arguments.game.asset_path(path)));
    let subject = commands
        .spawn((
            Subject,
            load(path),
            animator,
            arguments.variants.components(),
        ))
        .id();
    for (node, path) in &arguments.attach {
        commands
            .spawn((load(path), AttachedTo::new(subject, node)))
            .observe(show_blade);
    }
}

/// A lightsaber shows only its hilt until it is told otherwise.
fn show_blade(ready: On<MdlReady>, mut models: Query<(&MdlInstance, &mut MdlAnimator)>) {
    if let Ok((instance, mut animator)) = models.get_mut(ready.entity)
        && instance.animation("powered").is_some()
    {
        animator.play("powered");
    }
}

fn open_dropped_file(mut commands: Commands, mut drops: MessageReader<FileDragAndDrop>) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            commands.trigger(Open(common::asset_path(path_buf)));
        }
    }
}

fn open(
    open: On<Open>,
    mut commands: Commands,
    shown: Query<Entity, With<OnShow>>,
    server: Res<AssetServer>,
) {
    for entity in &shown {
        commands.entity(entity).try_despawn();
    }
    commands.spawn((Subject, MdlRoot(server.load(open.0.clone()))));
}
