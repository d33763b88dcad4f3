//! The model on show, and what is attached to it.

use std::path::PathBuf;

use bevy::{asset::AssetPath, prelude::*};
use bevy_mdl::{PartOf, prelude::*};

use crate::{
    Arguments, platform,
    problems::{Begin, Notice, Reload, Task},
};

/// The model that the panels and the camera are about.
#[derive(Component)]
#[require(OnShow)]
pub struct Subject;

/// Goes when another model is opened.
#[derive(Component, Default)]
pub struct OnShow;

/// On an attachment that the user has asked for, and not a creature's template.
#[derive(Component)]
pub struct Chosen;

/// The node, or the root of a model, that the user has picked.
#[derive(Resource, Default)]
pub struct Picked {
    pub entity: Option<Entity>,
    /// The next file that is opened is attached to it.
    pub awaits_attachment: bool,
}

/// Replaces what is on show with this model, unless the picked node awaits an attachment.
#[derive(Event)]
pub struct Open(pub AssetPath<'static>);

/// On the subject that the command line's names are meant for. They are checked after each load.
#[derive(Component)]
struct FromArguments;

pub fn plugin(app: &mut App) {
    app.init_resource::<Picked>()
        .add_systems(Startup, open_from_arguments)
        .add_observer(check_names)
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
    let load = |path: &PathBuf| server.load(platform::asset_path(&arguments, path));
    let mut animator = arguments
        .animation
        .as_deref()
        .map(MdlAnimator::playing)
        .unwrap_or_default();
    for name in &arguments.overlay {
        animator.play_overlay(name).set_looping(true);
    }
    let subject = (MdlRoot(load(path)), animator, arguments.variants());
    let subject = spawn_first(&mut commands, subject);
    for (node, path) in &arguments.attach {
        attach(&mut commands, load(path), AttachedTo::new(subject, node));
    }
}

/// Spawns the subject of the command line.
pub fn spawn_first(commands: &mut Commands, bundle: impl Bundle) -> Entity {
    commands.spawn((bundle, Subject, FromArguments)).id()
}

fn attach(commands: &mut Commands, model: Handle<Mdl>, place: AttachedTo) {
    commands
        .spawn((MdlRoot(model), place, Chosen))
        .observe(show_blade);
}

/// A lightsaber shows only its hilt until it is told otherwise.
fn show_blade(ready: On<MdlReady>, mut models: Query<(&MdlInstance, &mut MdlAnimator)>) {
    if let Ok((instance, mut animator)) = models.get_mut(ready.entity)
        && instance.animation("powered").is_some()
    {
        animator.play("powered");
    }
}

fn check_names(
    ready: On<MdlReady>,
    mut commands: Commands,
    instances: Query<&MdlInstance, With<FromArguments>>,
    arguments: Res<Arguments>,
) {
    let Ok(instance) = instances.get(ready.entity) else {
        return;
    };
    commands.trigger(Begin(Task::CheckingNames));
    let animations = arguments.animation.iter().chain(&arguments.overlay);
    for name in animations.filter(|name| instance.animation(name).is_none()) {
        commands.trigger(Notice::error(
            Task::CheckingNames,
            format!("the model has no animation {name:?}"),
        ));
    }
    for (name, _) in arguments
        .attach
        .iter()
        .filter(|it| instance.node(&it.0).is_none())
    {
        commands.trigger(Notice::error(
            Task::CheckingNames,
            format!("the model has no node {name:?}"),
        ));
    }
}

fn open(
    open: On<Open>,
    mut commands: Commands,
    shown: Query<Entity, With<OnShow>>,
    nodes: Query<(&PartOf, &Name)>,
    mut picked: ResMut<Picked>,
    server: Res<AssetServer>,
) {
    // The same path may hold another file by now.
    if server.get_path_id(&open.0).is_some() {
        commands.trigger(Reload::Everything);
    }
    let model = server.load(open.0.clone());
    if std::mem::take(&mut picked.awaits_attachment)
        && let Some((part, name)) = picked.entity.and_then(|it| nodes.get(it).ok())
    {
        return attach(
            &mut commands,
            model,
            AttachedTo::new(part.root(), name.as_str()),
        );
    }
    picked.entity = None;
    for entity in &shown {
        commands.entity(entity).try_despawn();
    }
    commands.spawn((Subject, MdlRoot(model)));
}
