//! The animator poses models itself. It must give what Bevy would, and honour what apps change.

mod equivalence;
mod throttle;

use bevy::{
    animation::{AnimatedBy, AnimationTargetId, animated_field},
    ecs::change_detection::Tick,
    prelude::*,
};
use bevy_mdl::{MdlAnimationFinished, MdlAnimationSettings, prelude::*};

use crate::{models::*, support::*};

/// In `walk` the leg slides 1 m in a second, and the arm is held at 2 m.
fn walker() -> String {
    let nodes = dummy("leg", "root", "0 0 0")
        + &dummy("arm", "root", "0 0 0")
        + &triangle("skin", "root", "");
    let keys = slide("leg", "root", "0 0 0", "1 0 0") + &slide("arm", "root", "2 0 0", "2 0 0");
    model(
        "NULL",
        &(nodes + &animation("walk", &format!("event 0.5 step; {keys}"))),
    )
}

fn walking(app: &mut TestApp) -> Entity {
    let root = app
        .file("m.mdl", walker())
        .spawn_with("m.mdl", MdlAnimator::playing("walk"));
    // Bevy learns of a new graph a frame later.
    app.update();
    root
}

fn x_of(app: &TestApp, root: Entity, node: &str) -> f32 {
    app.get::<Transform>(app.node(root, node)).translation.x
}

fn last_written(app: &TestApp, root: Entity, node: &str) -> Tick {
    let node = app.world().entity(app.node(root, node));
    node.get_ref::<Transform>().unwrap().last_changed()
}

#[test]
fn only_what_moves_is_written_unless_bevy_evaluates() {
    for (in_bevy, written) in [(false, [true, false]), (true, [true, true])] {
        let mut app = TestApp::new();
        let root = walking(&mut app);
        app.world_mut()
            .resource_mut::<MdlAnimationSettings>()
            .evaluate_in_bevy = in_bevy;
        let ticks = |app: &TestApp| ["leg", "arm"].map(|name| last_written(app, root, name));
        let before = ticks(&app);
        app.step(0.25);
        assert_eq!(
            [0, 1].map(|node| ticks(&app)[node] != before[node]),
            written
        );
        assert_eq!(x_of(&app, root, "leg"), 0.25);
    }
}

#[test]
fn the_player_and_its_graph_tell_what_plays() {
    let mut app = TestApp::new();
    let root = walking(&mut app);
    app.step(0.25);
    let graph = app.asset(&app.get::<AnimationGraphHandle>(root).0);
    let walk = app
        .get::<MdlInstance>(root)
        .animation("walk")
        .unwrap()
        .clip();
    let playing = Vec::from_iter(app.get::<AnimationPlayer>(root).playing_animations());
    let [(&node, entry)] = playing[..] else {
        panic!("{playing:?}");
    };
    assert!(matches!(&graph[node].node_type, AnimationNodeType::Clip(clip) if clip == walk));
    assert_eq!(entry.seek_time(), 0.25);
    assert_eq!(app.get::<AnimatedBy>(app.node(root, "leg")).0, root);
}

#[test]
fn a_node_without_its_player_is_left_to_the_app() {
    let mut app = TestApp::new();
    let root = walking(&mut app);
    let leg = app.node(root, "leg");
    app.world_mut().entity_mut(leg).remove::<AnimatedBy>();
    app.step(0.25);
    assert_eq!(x_of(&app, root, "leg"), 0.0);
}

#[test]
fn curves_and_targets_that_the_app_adds_are_played() {
    let mut app = TestApp::new();
    let root = walking(&mut app);
    let grow = |target| {
        let curve =
            AnimatableKeyframeCurve::new([(0.0, Vec3::ONE), (1.0, Vec3::splat(5.0))]).unwrap();
        (
            target,
            AnimatableCurve::new(animated_field!(Transform::scale), curve),
        )
    };
    let (arm, prop) = (
        app.node(root, "arm"),
        AnimationTargetId::from_iter(["prop"]),
    );
    let curves = [grow(*app.get(arm)), grow(prop)];
    let walk = app
        .get::<MdlInstance>(root)
        .animation("walk")
        .unwrap()
        .clip()
        .clone();
    let mut clips = app.world_mut().resource_mut::<Assets<AnimationClip>>();
    for (target, curve) in curves {
        clips
            .get_mut(&walk)
            .unwrap()
            .add_curve_to_target(target, curve);
    }
    app.update();
    app.step(0.25);
    assert_near(app.get::<Transform>(arm).scale, [2.0; 3]);

    let prop = app
        .world_mut()
        .spawn((Transform::IDENTITY, prop, AnimatedBy(root)))
        .id();
    app.step(0.25);
    assert_near(app.get::<Transform>(prop).scale, [3.0; 3]);
    assert_eq!(x_of(&app, root, "leg"), 0.5);
}

#[test]
fn another_models_node_can_be_handed_to_the_player() {
    let mut app = TestApp::new();
    let (leader, still) = (walking(&mut app), app.spawn("m.mdl"));
    let leg = app.node(still, "leg");
    app.world_mut().entity_mut(leg).insert(AnimatedBy(leader));
    app.step(0.25);
    assert_eq!(
        [leader, still].map(|root| x_of(&app, root, "leg")),
        [0.25; 2]
    );
}

#[test]
fn a_target_that_is_older_than_the_model_is_played() {
    let mut app = TestApp::new();
    let keys =
        "node dummy leg; parent root; orientationkey; 0 0 0 1 0; 1 0 0 1 1; endlist; endnode;";
    let turner = model(
        "NULL",
        &(dummy("leg", "root", "0 0 0") + &animation("walk", keys)),
    );
    let leader = app.file("m.mdl", turner).spawn("m.mdl");
    let target = *app.get::<AnimationTargetId>(app.node(leader, "leg"));
    let root = app.world_mut().spawn_empty().id();
    let prop = app
        .world_mut()
        .spawn((Transform::IDENTITY, target, AnimatedBy(root)))
        .id();
    app.update();
    let model = (MdlRoot(app.load("m.mdl")), MdlAnimator::playing("walk"));
    app.world_mut().entity_mut(root).insert(model);
    app.until_ready(root);
    app.update();
    app.step(0.25);
    assert_near(
        app.get::<Transform>(prop).rotation.to_scaled_axis(),
        [0.0, 0.0, 0.25],
    );
}

#[test]
fn without_its_animator_or_its_player_a_model_is_left_to_the_app() {
    let removals: [fn(&mut EntityWorldMut); 2] = [
        |root| _ = root.remove::<MdlAnimator>(),
        |root| _ = root.remove::<AnimationPlayer>(),
    ];
    for remove in removals {
        let mut app = TestApp::new();
        let root = walking(&mut app);
        remove(&mut app.world_mut().entity_mut(root));
        let leg = app.node(root, "leg");
        app.world_mut()
            .get_mut::<Transform>(leg)
            .unwrap()
            .translation
            .x = 7.0;
        app.step(0.25);
        assert_eq!(x_of(&app, root, "leg"), 7.0);
    }
}

#[test]
fn the_last_pose_shows_though_an_observer_stops_the_animation() {
    let mut app = TestApp::new();
    let root = walking(&mut app);
    app.animate(root, |it| _ = it.start("walk").set_looping(false));
    app.add_observer(
        |end: On<MdlAnimationFinished>, mut animators: Query<&mut MdlAnimator>| {
            animators.get_mut(end.entity).unwrap().stop_all();
        },
    );
    (0..6).for_each(|_| app.step(0.25));
    assert_eq!(x_of(&app, root, "leg"), 1.0);
}

#[test]
fn a_model_that_has_reloaded_is_still_posed_directly() {
    let mut app = TestApp::new();
    let root = walking(&mut app);
    app.edit("m.mdl", walker().replace("2 0 0", "3 0 0"));
    app.until(|world| {
        let mut nodes = world.query::<&Transform>();
        nodes.iter(world).any(|it| it.translation.x == 3.0)
    });
    (0..3).for_each(|_| app.update());
    let before = last_written(&app, root, "arm");
    app.step(0.25);
    assert_eq!(last_written(&app, root, "arm"), before);
}
