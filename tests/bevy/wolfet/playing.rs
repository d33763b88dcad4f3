//! Clips, tags, the torso and the twist. See [`column_frames`] for the poses.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use bevy::prelude::*;
use bevy_mdl::{MdlTorsoTwist, prelude::*};

use super::{app, assert_at, build::*, heading, place, show};
use crate::support::{TestApp, assert_near};

const DIAGONAL: f32 = 10.0 * FRAC_1_SQRT_2;

fn guard(clip: &str) -> (TestApp, Entity) {
    let mut app = app(game());
    let root = app.spawn(CHARACTER);
    app.animate(root, |animator| _ = animator.play(clip));
    (app, root)
}

#[track_caller]
fn assert_root_passes(clip: &str, step: f32, expected: &[f32]) {
    let (mut app, root) = guard(clip);
    for &x in expected {
        assert_at(place(&app, root, "pelvis"), [x, 0.0, 0.0]);
        app.step(step);
    }
}

#[test]
fn a_model_stands_y_up_facing_minus_z_in_metres() {
    let (app, root) = guard("stand");
    assert_near(app.position(root, "tag_hat"), [0.0, 0.762, -0.0508]);
}

#[test]
fn only_the_loop_frames_repeat_and_the_last_steps_back_to_them() {
    assert_root_passes(
        "walk",
        0.075,
        &[0.0, 7.5, 15.0, 22.5, 30.0, 22.5, 25.0, 27.5],
    );
}

#[test]
fn a_reversed_clip_runs_backwards_and_holds() {
    assert_root_passes("back", 0.125, &[30.0, 17.5, 5.0, 0.0, 0.0]);
}

#[test]
fn frames_mix_in_model_space() {
    let (mut app, root) = guard("walk");
    app.step(0.15);
    assert_at(
        place(&app, root, "head"),
        [15.0 + 3.0 * DIAGONAL, 0.0, 3.0 * DIAGONAL],
    );
}

#[test]
fn the_clip_that_is_left_sets_the_transition_time() {
    let (mut app, root) = guard("turn");
    app.animate(root, |animator| _ = animator.play("stand"));
    app.step(0.125);
    assert_at(place(&app, root, "pelvis"), [7.5, 0.0, 0.0]);
}

#[test]
fn an_attached_model_takes_the_place_and_the_axes_of_its_tag() {
    let (mut app, root) = guard("turn");
    let hat = app.spawn_with(MESH, AttachedTo::new(root, "tag_hat"));
    app.update();
    assert_at(place(&app, hat, "pelvis"), [10.0, 2.0, 30.0]);
    assert_at(place(&app, hat, "head"), [10.0, 2.0, 60.0]);
    assert_at(heading(&app, hat, "pelvis"), [-1.0, 0.0, 0.0]);
}

#[test]
fn an_overlay_plays_on_the_torso_in_model_space() {
    let (mut app, root) = guard("turn");
    app.animate(root, |animator| {
        _ = animator.play_overlay("lie").set_fade(0.0).set_looping(true)
    });
    for _ in 0..2 {
        assert_at(place(&app, root, "spine"), [10.0, 0.0, 10.0]);
        assert_at(
            place(&app, root, "chest"),
            [10.0 + DIAGONAL, 0.0, 10.0 + DIAGONAL],
        );
        assert_at(
            place(&app, root, "tag_hat"),
            [22.0 + DIAGONAL, 0.0, 10.0 + DIAGONAL],
        );
        assert_at(heading(&app, root, "spine"), [0.0, 1.0, 0.0]);
        assert_at(
            heading(&app, root, "chest"),
            [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0],
        );
        assert_at(heading(&app, root, "head"), [1.0, 0.0, 0.0]);
        app.step(0.1);
    }
    app.animate(root, |animator| animator.stop("lie"));
    assert_at(place(&app, root, "head"), [10.0, 0.0, 30.0]);
}

#[test]
fn a_torso_clip_fades_in_and_covers_the_one_before() {
    let (mut app, root) = guard("turn");
    app.animate(root, |animator| {
        _ = animator.play_overlay("lie").set_fade(1.0).set_looping(true)
    });
    app.step(0.5);
    assert_at(
        heading(&app, root, "head"),
        [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0],
    );
    app.animate(root, |animator| {
        _ = animator.play_overlay("stand").set_fade(0.0)
    });
    assert_at(place(&app, root, "head"), [10.0, 0.0, 30.0]);
    assert_at(
        heading(&app, root, "chest"),
        [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0],
    );
}

#[test]
fn the_twist_turns_the_torso_about_its_parent() {
    let (mut app, root) = guard("lie");
    app.world_mut()
        .entity_mut(root)
        .insert(MdlTorsoTwist::aim(FRAC_PI_2, 0.0));
    show(&mut app, root, "lie", 0.0);
    assert_at(place(&app, root, "spine"), [30.0, 0.0, 0.0]);
    assert_at(place(&app, root, "chest"), [35.0, 5.0, 0.0]);
    assert_at(place(&app, root, "head"), [30.0, 20.0, 0.0]);
    assert_at(
        heading(&app, root, "chest"),
        [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0],
    );
}

#[test]
fn a_twist_at_rest_neither_piles_up_nor_stays() {
    let mut app = app(game());
    let root = app.spawn_with(CHARACTER, MdlTorsoTwist::aim(0.0, FRAC_PI_2));
    app.step(0.1);
    app.step(0.1);
    assert_at(place(&app, root, "head"), [-20.0, 0.0, 10.0]);
    assert_at(heading(&app, root, "head"), [0.0, 0.0, 1.0]);
    app.world_mut()
        .entity_mut(root)
        .insert(MdlTorsoTwist(Quat::NAN));
    app.update();
    assert_at(place(&app, root, "head"), [0.0, 0.0, 30.0]);
}
