//! Who drives the player: the animator, a graph of the app's, or the animator of a scene.

use std::time::Duration;

use bevy::world_serialization::{WorldAsset, WorldSerializationPlugin};

use super::*;
use crate::logs;

/// Plays `slide` with the animator for a while, and then gives the model a graph of the clip.
fn take_over(play: fn(&mut AnimationPlayer, AnimationNodeIndex) -> AnimationTransitions) -> f32 {
    let mut app = TestApp::new();
    app.file("a.mdl", figure());
    let root = app.spawn_with("a.mdl", MdlAnimator::playing("slide"));
    app.step(0.75);
    let clip = app.get::<MdlInstance>(root).animation("slide").unwrap();
    let (graph, node) = AnimationGraph::from_clip(clip.clip().clone());
    let graph = app.world_mut().add_asset(graph);
    let transitions = play(&mut app.world_mut().get_mut(root).unwrap(), node);
    let mut entity = app.world_mut().entity_mut(root);
    entity.insert((AnimationGraphHandle(graph), transitions));
    app.update();
    app.step(0.25);
    app.position(root, "hook").x
}

#[test]
fn a_graph_with_transitions_plays_after_the_animator() {
    let moved = take_over(|player, node| {
        let mut transitions = AnimationTransitions::new();
        transitions.play(player, node, Duration::ZERO).repeat();
        transitions
    });
    assert_eq!(moved, 1.0);
}

#[test]
fn a_node_that_is_only_played_starts_from_its_beginning() {
    let moved = take_over(|player, node| {
        player.play(node);
        AnimationTransitions::new()
    });
    assert_eq!(moved, 1.0);
}

#[test]
fn a_graph_that_plays_nothing_finds_the_player_empty() {
    let mut app = TestApp::new();
    app.file("a.mdl", figure());
    let root = app.spawn_with("a.mdl", MdlAnimator::playing("slide"));
    let graph = app.world_mut().add_asset(AnimationGraph::new());
    (app.world_mut().entity_mut(root)).insert(AnimationGraphHandle(graph));
    app.update();
    let player = app.get::<AnimationPlayer>(root);
    assert_eq!(player.playing_animations().count(), 0);
}

#[test]
fn a_base_can_be_changed_in_place() {
    let mut app = TestApp::new();
    app.file("a.mdl", figure());
    let root = app.spawn_with("a.mdl", MdlAnimator::playing("slide"));
    app.animate(root, |animator| _ = animator.base_mut().unwrap().seek(0.5));
    assert_near(app.position(root, "hook"), [2.0, 1.0, 0.0]);
}

#[test]
fn an_animator_and_an_attachment_work_on_a_scene_through_its_reload() {
    let mut app = TestApp::with((WorldSerializationPlugin, MdlPlugins));
    let scene = app.file("a.mdl", figure()).server().load("a.mdl#Scene");
    let world = app.world_mut();
    let host = (WorldAssetRoot(scene), MdlAnimator::playing("slide"));
    // A child of the app's own must not pass for the scene.
    let host = world.spawn((host, children![Transform::default()])).id();
    let hat = world.spawn(AttachedTo::new(host, "hook")).id();
    let is_playing = |world: &mut World| {
        let base = world.get::<MdlAnimator>(host).unwrap().base().unwrap();
        base.animation().is_some()
    };
    app.until(is_playing);
    app.step(0.25);
    let place = |app: &TestApp| app.get::<GlobalTransform>(hat).translation();
    assert_near(place(&app), [1.0, 1.0, 0.0]);
    app.animate(host, |animator| _ = animator.play("slide").seek(0.75));
    assert_near(place(&app), [3.0, 1.0, 0.0]);

    app.edit("a.mdl", figure().replace("1 4 0 1", "1 8 0 1"));
    app.until(|world| world.get::<GlobalTransform>(hat).unwrap().translation().x == 6.0);
    (0..5).for_each(|_| app.update());
    assert_near(place(&app), [6.0, 1.0, 0.0]);
}

#[test]
fn a_scene_of_another_kind_takes_attachments_by_name_and_warns_of_an_animator() {
    let mut app = TestApp::with((WorldSerializationPlugin, MdlPlugins));
    let mut scene = World::new();
    scene.spawn((Name::new("Pole"), Transform::from_xyz(0.0, 3.0, 0.0)));
    let world = app.world_mut();
    let scene = world.add_asset(WorldAsset::new(scene));
    let host = world.spawn((WorldAssetRoot(scene), MdlAnimator::default()));
    let host = host.id();
    let flag = world.spawn(AttachedTo::new(host, "pole")).id();
    (0..3).for_each(|_| app.update());
    let flag = app.get::<GlobalTransform>(flag);
    assert_near(flag.translation(), [0.0, 3.0, 0.0]);
    assert_eq!(logs::containing("its scene holds no MdlRoot").len(), 1);
}

#[test]
fn cleared_lips_leave_the_jaw_to_the_base_again() {
    let jaw = |keys| format!("node dummy jaw; parent root; positionkey; {keys}; endlist; endnode;");
    let clips = animation("talk", &jaw("0 0 0 3; 1 0 0 3")) + &animation("idle", &jaw("0 0 0 1"));
    let mut app = TestApp::new();
    app.file(
        "a.mdl",
        model("NULL", &(dummy("jaw", "root", "0 0 0") + &clips)),
    );
    let head = app.spawn_with("a.mdl", MdlAnimator::playing("idle"));
    app.animate(head, |animator| animator.set_lips(3, 3, 0.0));
    app.step(0.25);
    assert_near(app.position(head, "jaw"), [0.0, 3.0, 0.0]);
    app.animate(head, MdlAnimator::clear_lips);
    app.step(0.25);
    assert_near(app.position(head, "jaw"), [0.0, 1.0, 0.0]);
}
