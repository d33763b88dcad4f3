//! What the lists on screen hold.

use bevy::{asset::AssetPath, prelude::*};
use bevy_mdl::{install::GameInstalls, prelude::*};

use crate::{
    camera::Frame,
    common::game,
    list::{List, Row},
    skeleton::ShowSkeleton,
    subject::{Open, Subject},
    variants,
};

#[derive(Component)]
struct Animations;

#[derive(Component)]
struct Options;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, (list_animations, list_options));
}

fn spawn(mut commands: Commands, installs: Option<Res<GameInstalls>>) {
    let side = |left, right| Node {
        position_type: PositionType::Absolute,
        left,
        right,
        top: px(8),
        flex_direction: FlexDirection::Column,
        row_gap: px(8),
        ..default()
    };
    commands.spawn((
        side(px(8), Val::Auto),
        children![(Animations, List::new("Animations", 30))],
    ));
    commands.spawn((
        side(Val::Auto, px(8)),
        children![
            (Options, List::new("View", 3)),
            variants::list(),
            models(installs.as_deref())
        ],
    ));
}

/// The models and layouts of the game install.
fn models(installs: Option<&GameInstalls>) -> List {
    let install = installs.and_then(|installs| installs.get(game::SOURCE));
    let names = install.into_iter().flat_map(|install| install.names());
    let mut names: Vec<_> = names
        .filter(|name| name.ends_with(".mdl") || name.ends_with(".lyt"))
        .collect();
    names.sort_unstable();
    let mut list = List::new("Models", 24);
    list.set_rows(names.into_iter().map(|name| {
        let path = AssetPath::from_path_buf(name.into()).with_source(game::SOURCE);
        Row::new(name, false, move |world| world.trigger(Open(path.clone())))
    }));
    list
}

fn list_animations(
    mut list: Single<&mut List, With<Animations>>,
    subject: Option<Single<(Entity, Ref<MdlInstance>, &MdlAnimator), With<Subject>>>,
    mut listed: Local<Option<Vec<String>>>,
) {
    let Some((entity, instance, animator)) = subject.map(Single::into_inner) else {
        if listed.take().is_some() {
            list.set_rows([]);
        }
        return;
    };
    let playing = Some(
        animator
            .playbacks()
            .map(|playback| playback.name().to_owned())
            .collect(),
    );
    if !instance.is_changed() && *listed == playing {
        return;
    }
    *listed = playing;
    let mut names: Vec<String> = instance
        .animations()
        .map(|animation| animation.name().to_owned())
        .collect();
    names.sort_by_key(|name| name.to_lowercase());
    list.set_rows(names.into_iter().map(|name| {
        Row::new(name.clone(), animator.get(&name).is_some(), move |world| {
            change_animator(world, entity, |animator| {
                animator.resume();
                if animator
                    .get(&name)
                    .is_some_and(|playback| playback.is_overlay())
                {
                    animator.stop(&name);
                } else {
                    animator.start(&name);
                }
            });
        })
    }));
}

fn list_options(
    mut list: Single<&mut List, With<Options>>,
    subject: Single<(Entity, Ref<MdlInstance>), With<Subject>>,
    skeleton: Res<ShowSkeleton>,
) {
    let (entity, instance) = subject.into_inner();
    if !instance.is_changed() && !skeleton.is_changed() {
        return;
    }
    list.set_rows([
        Row::new("Skeleton", skeleton.0, |world| {
            world.resource_mut::<ShowSkeleton>().0 ^= true
        }),
        Row::new("Frame the model", false, |world| world.trigger(Frame)),
        Row::new("Rest pose", false, move |world| {
            change_animator(world, entity, |animator| {
                animator.stop_all();
                animator.reset_pose();
            });
        }),
    ]);
}

fn change_animator(world: &mut World, entity: Entity, change: impl FnOnce(&mut MdlAnimator)) {
    if let Some(mut animator) = world.get_mut::<MdlAnimator>(entity) {
        change(&mut animator);
    }
}
