//! Sequences, blends, controllers, root motion and held weapons.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::prelude::*;
use bevy_mdl::{
    MdlControls, MdlFollowBones, MdlRootMotion,
    gameplay::{Activity, LinearMovement, MdlTransition, MdlTransitions},
    prelude::*,
};

use super::{
    add,
    builder::{Controller, Sequence, Studio},
    game, spawn,
};
use crate::support::{TestApp, assert_near};

#[test]
fn rotations_slerp_between_frames() {
    let (mut app, root) = spawn(&Studio::tiny(), MdlAnimator::playing("rise"));
    app.step(0.1 / 3.0);
    assert_near(app.position(root, "hand"), game(8.660, 5.0, 6.667));
}

#[test]
fn a_sequence_fades_in_and_leaves_nothing_of_the_last() {
    let (mut app, root) = spawn(&Studio::tiny(), MdlAnimator::playing("rise"));
    app.step(1.0);
    app.animate(root, |animator| _ = animator.play("idle"));
    app.step(0.1);
    assert_near(app.position(root, "hip"), game(0.0, 0.0, 10.0));
    app.step(0.2);
    assert_near(app.position(root, "hand"), game(10.0, 0.0, 0.0));
}

#[test]
fn a_sequence_without_a_frame_rate_is_a_still_pose() {
    let mut studio = Studio::tiny();
    studio.sequences[1].fps = 0.0;
    let (mut app, root) = spawn(&studio, MdlAnimator::playing("rise"));
    app.step(5.0);
    assert_near(app.position(root, "hip"), Vec3::ZERO);
}

#[test]
fn every_sequence_gets_a_name_of_its_own() {
    let mut studio = Studio::tiny();
    let names = ["idle", "IDLE", "", "idle.1"];
    studio.sequences = (names.map(|name| Sequence::of_root(name, &[&[[0.0; 6]]]))).into();
    let (app, root) = spawn(&studio, ());
    let names = app.get::<MdlInstance>(root).animations().map(|a| a.name());
    assert_eq!(Vec::from_iter(names), ["idle", "IDLE.1.1", ".2", "idle.1"]);
}

/// Half a second that loops, and covers 50 units.
fn walker() -> Studio {
    let mut studio = Studio::tiny();
    studio.sequences.push(Sequence {
        looping: true,
        activity: 3,
        linear_movement: 50.0 * Vec3::X,
        events: vec![(4, 5001, "flash"), (1, 1004, "common/Step.wav")],
        ..Sequence::of_root("walk", &[&[[0.0; 6]; 6]])
    });
    studio
}

#[test]
fn events_carry_their_code_and_options_in_order_of_time() {
    #[derive(Resource, Default)]
    struct Heard(Vec<(i32, String)>);

    let (mut app, _) = spawn(&walker(), MdlAnimator::playing("walk"));
    app.init_resource::<Heard>().add_observer(
        |event: On<MdlAnimationEvent>, mut heard: ResMut<Heard>| {
            let cue = event.cue.clone();
            heard.0.push((cue.code.unwrap(), cue.name));
        },
    );
    app.step(0.65);
    let step = (1004, "common/Step.wav".to_owned());
    assert_eq!(
        app.world().resource::<Heard>().0,
        [step.clone(), (5001, "flash".into()), step]
    );
}

#[test]
fn a_walk_stays_on_the_spot_unless_it_has_root_motion() {
    let (mut app, still) = spawn(&walker(), MdlAnimator::playing("walk"));
    let walk = app.get::<MdlInstance>(still).animation("walk").unwrap();
    assert_eq!(walk.get::<Activity>().map(|activity| activity.id), Some(3));
    assert_near(walk.get::<LinearMovement>().unwrap().0, [0.0, 0.0, -1.27]);

    let facing_left = Transform::from_rotation(Quat::from_rotation_y(FRAC_PI_2));
    let moving = (MdlAnimator::playing("walk"), MdlRootMotion, facing_left);
    let moving = app.spawn_with("tiny.mdl", moving);
    app.step(0.4);
    app.step(0.4);
    assert_near(app.position(still, "hip"), Vec3::ZERO);
    assert_near(app.position(moving, "hip"), game(0.0, 80.0, 0.0));
}

/// The hip's height at rest, and when playing at each blend. Clip `n` holds it at `n * n`.
fn blended_heights<const N: usize>(clips: u8, blends: [Option<[f32; 2]>; N]) -> (f32, [f32; N]) {
    let clip = |n| vec![vec![[0.0, 0.0, f32::from(n * n), 0.0, 0.0, 0.0]]];
    let mut studio = Studio::tiny();
    studio.sequences[0].clips = (0..clips).map(clip).collect();
    studio.sequences[0].blend_range = [-10.0, 30.0];
    let (mut app, root) = spawn(&studio, ());
    let height = |app: &TestApp| app.get::<Transform>(app.node(root, "hip")).translation.z;
    let rest = height(&app);
    let heights = blends.map(|blend| {
        app.animate(root, |animator| {
            let playback = animator.play("idle");
            if let Some(blend) = blend {
                playback.set_blend(blend.into());
            }
        });
        height(&app)
    });
    (rest, heights)
}

#[test]
fn two_takes_are_neutral_at_the_value_zero() {
    let blends = [None, Some([0.0, 0.0]), Some([0.5, 1.0]), Some([3.0, 0.0])];
    assert_eq!(blended_heights(2, blends), (0.25, [0.25, 0.0, 0.5, 1.0]));
}

#[test]
fn four_takes_mix_by_both_parameters() {
    // A quarter of the way from 0 to 1 and from 4 to 9, and then halfway between those.
    let (rest, heights) = blended_heights(4, [None, Some([1.0, 0.25])]);
    assert_near(Vec3::new(rest, heights[0], heights[1]), [2.75, 2.75, 3.0]);
}

#[test]
fn nine_takes_are_neutral_in_the_middle() {
    // The last is halfway from 9 to 16 and from 36 to 49, and then halfway between those.
    let blends = [None, Some([1.0, 0.0]), Some([0.25, 0.75])];
    assert_eq!(blended_heights(9, blends), (16.0, [16.0, 4.0, 27.5]));
}

fn controlled(channel: usize, input: u32, range: [f32; 2], wraps: bool) -> (TestApp, Entity) {
    let mut studio = Studio::tiny();
    studio.controllers = vec![Controller {
        bone: 0,
        channel,
        range,
        wraps,
        input,
    }];
    spawn(&studio, ())
}

/// Where the hand is two frames after the change, so that an offset that piles up shows.
fn hand_after(app: &mut TestApp, root: Entity, change: impl FnOnce(&mut MdlControls)) -> Vec3 {
    change(&mut app.world_mut().get_mut(root).unwrap());
    app.update();
    app.update();
    app.position(root, "hand")
}

#[test]
fn a_controller_adds_to_the_pose_within_its_range() {
    let (mut app, root) = controlled(5, 1, [90.0, -30.0], false);
    assert_near(app.position(root, "hand"), game(10.0, 0.0, 0.0));
    let hand = hand_after(&mut app, root, |controls| _ = controls.set(1, -PI));
    assert_near(hand, game(8.660, -5.0, 0.0));

    app.animate(root, |animator| _ = animator.play("rise"));
    app.step(1.0);
    assert_near(app.position(root, "hand"), game(5.0, 8.660, 20.0));
    let hand = hand_after(&mut app, root, |controls| *controls = default());
    assert_near(hand, game(0.0, 10.0, 20.0));
}

#[test]
fn a_wrapping_controller_turns_past_its_range() {
    let (mut app, root) = controlled(4, 0, [0.0, 10.0], true);
    let hand = hand_after(&mut app, root, |controls| _ = controls.set(0, 1.5 * PI));
    assert_near(hand, game(0.0, 0.0, 10.0));
}

#[test]
fn the_mouth_opens_by_a_share_of_its_range() {
    let (mut app, root) = controlled(2, 4, [2.0, -6.0], false);
    let hand = hand_after(&mut app, root, |controls| _ = controls.set_mouth(0.75));
    assert_near(hand, game(10.0, 0.0, -4.0));
}

#[test]
fn transitions_are_asked_for_by_name() {
    let mut studio = walker();
    let nodes = [[1, 1, 0], [1, 2, 1], [2, 2, 0]];
    for (sequence, nodes) in studio.sequences.iter_mut().zip(nodes) {
        sequence.nodes = nodes;
    }
    studio.transitions = vec![vec![0, 2], vec![1, 0]];
    let (app, root) = spawn(&studio, ());
    let transitions = app.get::<MdlTransitions>(root);
    assert_eq!(transitions.route("Idle", "walk"), ["rise".into()]);
    let sink = MdlTransition {
        animation: "rise",
        backwards: true,
    };
    assert_eq!(transitions.route("walk", "idle"), [sink]);
    assert_eq!(transitions.route(sink, "idle"), []);
}

#[test]
fn a_held_weapon_follows_the_bones_whose_names_it_shares() {
    let mut player = Studio::tiny();
    player.attachments = vec![(0, Vec3::ZERO)];
    let mut weapon = Studio::tiny();
    weapon.bones = vec![
        ("grip", -1, 7.0 * Vec3::Y),
        ("HAND", 0, Vec3::Z),
        ("barrel", 1, 3.0 * Vec3::X),
    ];
    weapon.attachments = vec![(2, Vec3::X)];

    let (mut app, player) = spawn(&player, MdlAnimator::playing("rise"));
    add(&mut app, "p_gun", &weapon);
    let weapon = app.spawn_with("p_gun.mdl", (MdlFollowBones, ChildOf(player)));
    app.step(1.0);
    assert_near(app.position(weapon, "hand"), game(0.0, 10.0, 20.0));
    assert_near(app.position(weapon, "attachment0"), game(0.0, 14.0, 20.0));

    app.world_mut()
        .entity_mut(weapon)
        .remove::<MdlFollowBones>();
    app.update();
    assert_near(app.position(weapon, "hand"), game(0.0, 7.0, 1.0));
}
