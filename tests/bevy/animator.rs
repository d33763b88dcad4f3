//! Playing by name: clocks, fades, layers and events.

use bevy::prelude::*;
use bevy_mdl::{MdlAnimationSettings, prelude::*};

use crate::{models::*, support::*};

/// Holds a node at this X.
fn hold(node: &str, x: f32) -> String {
    slide(node, "root", &format!("{x} 0 0"), &format!("{x} 0 0"))
}

fn fading(name: &str, body: &str) -> String {
    animation(name, &format!("transtime 0.5; {body}"))
}

fn figure(more: &str) -> String {
    let nodes = dummy("leg", "root", "0 0 0") + &dummy("arm", "root", "0 0 0");
    let stride = format!(
        "event 0 Start; event 0.5 Step; {}",
        slide("leg", "root", "0 0 0", "1 0 0")
    );
    model(
        "NULL",
        &(nodes + &animation("walk", &stride) + &animation("kick", &stride) + more),
    )
}

#[derive(Resource, Default)]
struct Heard(Vec<String>);

fn spawn(more: &str, animator: MdlAnimator) -> (TestApp, Entity) {
    let mut app = TestApp::new();
    let model = app
        .compiled("a", &figure(more))
        .init_resource::<Heard>()
        .world()
        .load_asset("a.mdl");
    let root = (app.world_mut().spawn((MdlRoot(model), animator)))
        .observe(|event: On<MdlAnimationEvent>, mut heard: ResMut<Heard>| {
            heard
                .0
                .push(format!("{}:{}", event.animation, event.cue.name))
        })
        .observe(
            |event: On<MdlAnimationFinished>, mut heard: ResMut<Heard>| {
                heard.0.push(format!("{} ended", event.animation))
            },
        )
        .id();
    app.until_ready(root);
    (app, root)
}

fn heard(app: &mut TestApp) -> Vec<String> {
    std::mem::take(&mut app.world_mut().resource_mut::<Heard>().0)
}

#[track_caller]
fn assert_x(app: &TestApp, root: Entity, node: &str, x: f32) {
    assert_near(app.position(root, node), [x, 0.0, 0.0]);
}

fn clips_in_graph(app: &TestApp, root: Entity) -> usize {
    let graph = app.asset(&app.get::<AnimationGraphHandle>(root).0);
    graph
        .nodes()
        .filter(|&node| matches!(graph[node].node_type, AnimationNodeType::Clip(_)))
        .count()
}

#[test]
fn a_request_made_before_loading_plays_and_loops_by_its_name() {
    let (mut app, root) = spawn("", MdlAnimator::playing("WALK"));
    app.step(1.25);
    assert_x(&app, root, "leg", 0.25);
    assert_eq!(heard(&mut app), ["walk:start", "walk:step", "walk:start"]);
}

#[test]
fn a_clip_that_does_not_loop_ends_once_and_holds() {
    let (mut app, root) = spawn("", MdlAnimator::playing("kick"));
    app.step(1.25);
    app.animate(root, |animator| {
        assert!(animator.play("kick").is_finished())
    });
    app.step(1.0);
    assert_x(&app, root, "leg", 1.0);
    assert_eq!(heard(&mut app), ["kick:start", "kick:step", "kick ended"]);

    app.animate(root, |animator| {
        _ = animator.start("kick").set_looping(true)
    });
    app.step(1.25);
    assert_x(&app, root, "leg", 0.25);
}

#[test]
fn speed_pause_and_seek_move_the_clock() {
    let (mut app, root) = spawn("", MdlAnimator::playing("walk"));
    heard(&mut app);
    app.animate(root, |animator| {
        _ = animator.play("walk").seek(0.75).set_speed(-0.5)
    });
    app.step(0.25);
    assert_x(&app, root, "leg", 0.625);
    app.animate(root, MdlAnimator::pause);
    app.step(1.0);
    assert_x(&app, root, "leg", 0.625);
    assert!(heard(&mut app).is_empty(), "a seek passes no event");
}

#[test]
fn rotation_and_scale_keys_replace_the_rest_pose() {
    let keys = "orientationkey; 0 0 0 1 0; 1 0 0 1 2; endlist; scalekey; 0 1; 1 5; endlist;";
    let (mut app, root) = spawn(
        &animation(
            "turn",
            &format!("node dummy arm; parent root; {keys} endnode;"),
        ),
        MdlAnimator::playing("turn"),
    );
    app.step(0.25);
    let arm = app.get::<Transform>(app.node(root, "arm"));
    assert!(
        arm.rotation.abs_diff_eq(Quat::from_rotation_z(0.5), 1e-4),
        "{arm:?}"
    );
    assert_near(arm.scale, Vec3::splat(2.0));
}

#[test]
fn a_clip_fades_in_over_its_own_transition_time_while_the_old_runs_on() {
    let (mut app, root) = spawn(
        &fading("stand", &hold("leg", 8.0)),
        MdlAnimator::playing("walk"),
    );
    app.step(0.375);
    heard(&mut app);
    app.animate(root, |animator| _ = animator.play("stand"));
    app.step(0.125);
    assert_x(&app, root, "leg", 0.75 * 0.5 + 0.25 * 8.0);
    assert_eq!(clips_in_graph(&app, root), 2);
    assert!(
        heard(&mut app).is_empty(),
        "a base that fades out is silent"
    );

    app.step(0.375);
    assert_x(&app, root, "leg", 8.0);
    assert_eq!(clips_in_graph(&app, root), 1);
}

#[test]
fn a_property_that_only_the_new_clip_keys_fades_from_where_it_was_at_any_frame_rate() {
    for frames in [1, 10] {
        let more = animation("raise", &hold("arm", 2.0)) + &fading("reach", &hold("arm", 10.0));
        let (mut app, root) = spawn(&more, MdlAnimator::playing("raise"));
        app.animate(root, |animator| _ = animator.play("walk"));
        app.step(0.25);
        assert_x(&app, root, "arm", 2.0);

        app.animate(root, |animator| _ = animator.play("reach"));
        (0..frames).for_each(|_| app.step(0.25 / frames as f32));
        assert_x(&app, root, "arm", 6.0);
        assert_x(&app, root, "leg", 0.5);
    }
}

#[test]
fn an_overlay_outlasts_a_change_of_base_and_fades_out_at_its_end() {
    let more = fading("wave", &format!("animroot arm; {}", hold("arm", 4.0)))
        + &animation("pause1", &(hold("leg", 3.0) + &hold("arm", 2.0)));
    let (mut app, root) = spawn(&more, MdlAnimator::playing("walk"));
    app.animate(root, |animator| _ = animator.play("wave"));
    app.step(0.25);
    assert_x(&app, root, "arm", 2.0);
    assert_x(&app, root, "leg", 0.25);

    app.animate(root, |animator| _ = animator.play("pause1"));
    app.step(0.75);
    assert_x(&app, root, "arm", 4.0);
    assert_x(&app, root, "leg", 3.0);

    app.step(0.125);
    assert_x(&app, root, "arm", 3.5);
    app.step(0.5);
    assert_x(&app, root, "arm", 2.0);
    assert_eq!(clips_in_graph(&app, root), 1);
}

#[test]
fn an_unknown_name_changes_nothing() {
    let (mut app, root) = spawn("", MdlAnimator::playing("walk"));
    app.animate(root, |animator| _ = animator.play("wlak"));
    app.step(0.25);
    assert_x(&app, root, "leg", 0.25);
    assert_eq!(app.get::<MdlAnimator>(root).base().unwrap().name(), "walk");
}

#[test]
fn stopping_leaves_the_pose_until_it_is_reset() {
    let (mut app, root) = spawn("", MdlAnimator::playing("walk"));
    app.step(0.25);
    app.animate(root, |animator| animator.stop("walk"));
    app.step(0.25);
    assert_x(&app, root, "leg", 0.25);
    assert!(!app.world().entity(root).contains::<AnimationGraphHandle>());
    app.animate(root, MdlAnimator::reset_pose);
    assert_x(&app, root, "leg", 0.0);
}

#[test]
fn default_and_a_rooms_loops_start_by_themselves_unless_that_is_off() {
    let more = animation("default", &hold("leg", 3.0)) + &animation("animloop1", &hold("arm", 5.0));
    let (mut app, root) = spawn(&more, MdlAnimator::default());
    assert_x(&app, root, "leg", 3.0);
    assert_x(&app, root, "arm", 5.0);

    app.world_mut()
        .resource_mut::<MdlAnimationSettings>()
        .autoplay = false;
    let still = app.spawn("a.mdl");
    assert_eq!(app.get::<MdlAnimator>(still).playbacks().count(), 0);
}

#[test]
fn a_change_of_state_is_followed_by_its_state() {
    let more = animation("opening1", &hold("leg", 1.0)) + &animation("opened1", &hold("leg", 2.0));
    let (mut app, root) = spawn(&more, MdlAnimator::playing("opening1"));
    app.step(1.0);
    assert_x(&app, root, "leg", 1.0);
    app.step(0.1);
    assert_x(&app, root, "leg", 2.0);
}

#[test]
fn events_also_come_from_a_graph_of_ones_own() {
    let (mut app, root) = spawn("", MdlAnimator::default());
    let (graph, node) = AnimationGraph::from_clip(
        app.get::<MdlInstance>(root)
            .animation("kick")
            .unwrap()
            .clip()
            .clone(),
    );
    let graph = app.world_mut().add_asset(graph);
    app.world_mut()
        .entity_mut(root)
        .insert(AnimationGraphHandle(graph))
        .get_mut::<AnimationPlayer>()
        .unwrap()
        .play(node);
    app.step(0.75);
    assert_eq!(heard(&mut app), ["kick:start", "kick:step"]);
}

#[test]
fn asking_every_frame_restarts_nothing() {
    let more = animation("die", &hold("arm", 1.0)) + &animation("dead", &hold("arm", 2.0));
    let (mut app, root) = spawn(&more, MdlAnimator::default());
    let mut ask = |names: &[&str]| {
        for _ in 0..8 {
            let mut animator = app.world_mut().get_mut::<MdlAnimator>(root).unwrap();
            names.iter().for_each(|name| _ = animator.play(name));
            app.step(0.25);
        }
        let base = app.get::<MdlAnimator>(root).base().unwrap();
        (base.name().to_owned(), base.time())
    };
    assert_eq!(ask(&["typo", "walk"]), ("walk".into(), 0.75));
    assert_eq!(ask(&["kick", "walk"]), ("walk".into(), 0.75));
    assert_eq!(ask(&["die"]), ("dead".into(), 0.5));
}

#[test]
fn a_clip_that_is_scrubbed_still_fades_in() {
    let (mut app, root) = spawn(
        &fading("stand", &hold("leg", 8.0)),
        MdlAnimator::playing("walk"),
    );
    for _ in 0..3 {
        app.world_mut()
            .get_mut::<MdlAnimator>(root)
            .unwrap()
            .play("stand")
            .seek(0.5);
        app.step(0.25);
    }
    assert_x(&app, root, "leg", 8.0);
}

#[test]
fn a_finished_clip_plays_back_when_reversed() {
    let (mut app, root) = spawn("", MdlAnimator::playing("kick"));
    app.step(2.0);
    app.animate(root, |animator| animator.set_speed(-1.0));
    app.step(0.25);
    assert_x(&app, root, "leg", 0.75);
    app.animate(root, |animator| _ = animator.start("kick"));
    assert_x(&app, root, "leg", 1.0);
}

#[test]
fn a_base_of_partial_weight_stays_mixed_with_the_one_before() {
    let (mut app, root) = spawn(
        &fading("stand", &hold("leg", 8.0)),
        MdlAnimator::playing("walk"),
    );
    app.animate(root, |animator| _ = animator.play("stand").set_weight(0.5));
    app.step(0.75);
    assert_x(&app, root, "leg", 0.5 * 0.75 + 0.5 * 8.0);
}

#[test]
fn a_clip_drives_nothing_outside_its_root() {
    let wave = animation(
        "wave",
        &format!("animroot arm; {} {}", hold("arm", 4.0), hold("leg", 5.0)),
    );
    let (app, root) = spawn(&wave, MdlAnimator::playing("wave"));
    assert_x(&app, root, "arm", 4.0);
    assert_x(&app, root, "leg", 0.0);
}

#[test]
fn a_clone_of_a_root_plays_by_itself() {
    let (mut app, root) = spawn("", MdlAnimator::playing("walk"));
    let clone = app.world_mut().entity_mut(root).clone_and_spawn();
    app.animate(root, |animator| {
        _ = animator.play("kick").seek(0.75).pause()
    });
    app.step(0.25);
    assert_x(&app, root, "leg", 0.75);
    assert_x(&app, clone, "leg", 0.25);
}

/// The base after each quarter of a second, with repeats left out.
fn bases(app: &mut TestApp, root: Entity, seconds: usize) -> Vec<String> {
    let mut names = Vec::new();
    for _ in 0..4 * seconds {
        names.extend(
            app.get::<MdlAnimator>(root)
                .base()
                .map(|it| it.name().to_owned()),
        );
        app.step(0.25);
    }
    names.dedup();
    names
}

#[test]
fn playing_once_returns_to_what_was_interrupted_where_it_was() {
    let (mut app, root) = spawn(&animation("run", ""), MdlAnimator::playing("walk"));
    app.step(0.25);
    app.animate(root, |it| _ = it.play_once("kick"));
    app.animate(root, |it| _ = it.play_once("run"));
    (0..4).for_each(|_| app.step(0.25));
    app.update();
    let base = app.get::<MdlAnimator>(root).base().unwrap();
    assert_eq!(
        (base.name(), base.time(), base.is_looping()),
        ("walk", 0.25, true)
    );
    assert_x(&app, root, "leg", 0.25);

    app.animate(root, |it| _ = it.play_once("nothing"));
    assert_eq!(app.get::<MdlAnimator>(root).upcoming().count(), 0);
    app.animate(root, |it| _ = it.play_once("walk"));
    assert_eq!(bases(&mut app, root, 3), ["walk"]);
    assert!(app.get::<MdlAnimator>(root).base().unwrap().is_looping());
}

#[test]
fn a_queue_plays_in_order_and_a_loop_gives_way_at_the_end_of_its_pass() {
    let mut animator = MdlAnimator::playing("kick");
    for name in ["walk", "nothing", "bow"] {
        animator.queue(name);
    }
    let (mut app, root) = spawn(&animation("bow", ""), animator);
    let mut played = bases(&mut app, root, 6);
    played.retain(|name| name != "nothing");
    played.dedup();
    assert_eq!(played, ["kick", "walk", "bow"]);
    app.animate(root, |it| {
        it.play("walk");
        it.play_once("kick");
        it.queue("bow");
    });
    assert_eq!(bases(&mut app, root, 4), ["kick", "bow", "walk"]);
}

#[test]
fn another_base_cancels_what_waits_but_an_overlay_or_an_unknown_name_does_not() {
    let (mut app, root) = spawn(&animation("bow", ""), MdlAnimator::playing("walk"));
    app.animate(root, |it| {
        it.play_once("kick");
        it.queue("bow");
    });
    app.animate(root, |it| {
        it.play("nothing");
        it.play_overlay("bow");
    });
    assert_eq!(app.get::<MdlAnimator>(root).upcoming().count(), 2);
    app.animate(root, |it| {
        it.play("walk");
        it.queue("kick");
    });
    assert_eq!(bases(&mut app, root, 5), ["walk", "kick"]);
}
