//! Posing unseen and distant models less often.

use bevy::prelude::*;
use bevy_mdl::{AlwaysPosed, MdlAnimationSettings, PoseThrottle, prelude::*};

use super::{walking, x_of};
use crate::support::TestApp;

const FRAMES: usize = 64;

/// Unseen models get 2 poses a second, and those past 10 m get 8.
fn throttled() -> (TestApp, Entity) {
    let mut app = TestApp::new();
    let root = walking(&mut app);
    let mut throttle = PoseThrottle::default();
    (
        throttle.unseen_interval,
        throttle.distance,
        throttle.distant_interval,
    ) = (0.5, 10.0, 0.125);
    app.world_mut()
        .resource_mut::<MdlAnimationSettings>()
        .throttle = Some(throttle);
    (app, root)
}

/// In how many frames of one second the model gets a new pose. Each must be that of its frame.
fn poses(app: &mut TestApp, root: Entity) -> usize {
    let is_posed = |_: &usize| {
        let before = x_of(app, root, "leg");
        app.step(1.0 / FRAMES as f32);
        let (now, time) = (
            x_of(app, root, "leg"),
            app.get::<MdlAnimator>(root).base().unwrap().time(),
        );
        assert!(now == before || now == time, "{now} at {time}");
        now != before
    };
    (0..FRAMES).filter(is_posed).count()
}

#[test]
fn an_unseen_model_is_posed_seldom_while_its_clock_and_events_run_on() {
    #[derive(Resource, Default)]
    struct Heard(Vec<f32>);
    let (mut app, root) = throttled();
    let hear = |_: On<MdlAnimationEvent>, time: Res<Time>, mut heard: ResMut<Heard>| {
        heard.0.push(time.elapsed_secs())
    };
    app.init_resource::<Heard>().add_observer(hear);
    app.step(0.25);
    assert_eq!(poses(&mut app, root), 2);
    assert_eq!(app.world().resource::<Heard>().0, [0.5]);

    app.world_mut().entity_mut(root).insert(AlwaysPosed);
    assert_eq!(poses(&mut app, root), FRAMES);
}

#[test]
fn a_model_that_is_drawn_goes_by_its_distance_from_the_nearest_camera() {
    let (mut app, root) = throttled();
    let mesh = app.get::<MdlInstance>(root).meshes()[0];
    app.world_mut()
        .entity_mut(mesh)
        .insert(ViewVisibility::VISIBLE);
    for (metres, expected) in [(20.0, 8), (9.0, FRAMES)] {
        app.world_mut()
            .spawn((Camera::default(), Transform::from_xyz(0.0, 0.0, metres)));
        app.update();
        assert_eq!(poses(&mut app, root), expected);
    }
}

#[test]
fn a_reset_is_followed_by_a_pose_at_once() {
    let (mut app, root) = throttled();
    for _ in 0..4 {
        app.world_mut()
            .get_mut::<MdlAnimator>(root)
            .unwrap()
            .reset_pose();
        app.step(0.01);
        assert_eq!(x_of(&app, root, "arm"), 2.0);
    }
}

#[test]
fn the_last_pose_of_an_animation_is_never_skipped() {
    let (mut app, root) = throttled();
    app.world_mut()
        .resource_mut::<MdlAnimationSettings>()
        .throttle
        .as_mut()
        .unwrap()
        .unseen_interval = 1e6;
    app.animate(root, |it| _ = it.start("walk").set_looping(false));
    (0..6).for_each(|_| app.step(0.25));
    assert_eq!(x_of(&app, root, "leg"), 1.0);
}
