use std::collections::BTreeSet;

use super::*;
use crate::effects::{FlipbookOrder, ParticleFlipbook};

fn aged(values: &[(EmitterProperty, f32)], seconds: f32) -> Rig {
    let mut rig = Rig::one(values, |_| {});
    rig.step(seconds);
    rig
}

fn width(percents: [f32; 3], seconds: f32) -> f32 {
    let [start, middle, end] = percents;
    let sizes = [(SizeStart, 1.0), (SizeMid, 5.0), (SizeEnd, 3.0)];
    let times = [
        (PercentStart, start),
        (PercentMid, middle),
        (PercentEnd, end),
    ];
    aged(&[sizes, times].concat(), seconds).particles().size[0].x
}

#[test]
fn ramps_run_through_three_timed_keys() {
    for (seconds, expected) in [(1.0, 1.0), (3.0, 3.0), (4.0, 5.0), (7.0, 3.5), (9.0, 3.0)] {
        assert_near(width([0.2, 0.4, 0.8], seconds), expected);
    }
}

#[test]
fn the_common_percents_run_from_the_middle() {
    assert_near(width([0.0, 0.0, 1.0], 2.5), 4.5);
}

#[test]
fn ramps_without_a_middle_run_straight() {
    assert_near(width([255.0, 0.1, 0.2], 2.5), 1.5);
    let rig = aged(
        &[
            (ColorStart, 1.0),
            (ColorEnd, 0.2),
            (PercentMid, 0.1),
            (PercentEnd, 0.2),
        ],
        2.5,
    );
    assert_near(rig.particles().color[0].y, 0.8);
}

#[test]
fn alpha_is_clamped_after_interpolating() {
    let values = [
        (AlphaStart, 0.0),
        (AlphaMid, 20.0),
        (PercentMid, 0.5),
        (PercentEnd, 1.0),
    ];
    assert_near(aged(&values, 0.1).particles().color[0].w, 0.4);
    assert_near(aged(&values, 1.0).particles().color[0].w, 1.0);
}

#[test]
fn height_is_the_width_where_both_of_its_keys_are_zero() {
    let values = [
        (SizeStart, 2.0),
        (SizeMid, 2.0),
        (SizeEnd, 2.0),
        (SizeMidY, 0.0),
        (SizeEndY, 8.0),
    ];
    assert_near(aged(&values, 2.5).particles().size[0].y, 2.0);
    assert_near(aged(&values, 7.5).particles().size[0].y, 4.0);
}

#[test]
fn immortals_show_the_current_start_values_times_the_scale() {
    let mut rig = aged(
        &[(LifeExpectancy, -1.0), (SizeStart, 2.0), (SizeEnd, 9.0)],
        50.0,
    );
    rig.set(&[(AlphaStart, 0.25)]);
    rig.surroundings.scale = 3.0;
    rig.step(50.0);
    assert_near(rig.particles().color[0].w, 0.25);
    assert_near(rig.particles().size[0].x, 6.0);
}

fn flipping(order: FlipbookOrder, first: f32, last: f32, fps: f32) -> Rig {
    let mut rig = Rig::explosion(
        50.0,
        &[
            (FrameStart, first),
            (FrameEnd, last),
            (Fps, fps),
            (LifeExpectancy, -1.0),
        ],
    );
    rig.emitter.flipbook = ParticleFlipbook {
        columns: 4,
        rows: 2,
        order,
        blended: false,
    };
    rig.emitter.texture = Some(Default::default());
    rig.detonate();
    rig.step(0.25);
    rig
}

/// The first particle's cell in each of `count` seconds.
fn cells(mut rig: Rig, count: usize) -> Vec<u16> {
    let mut next = || {
        let cell = rig.quads()[0].cells[0];
        rig.step(1.0);
        cell
    };
    (0..count).map(|_| next()).collect()
}

#[test]
fn plain_flipbook_plays_once() {
    let played = |first, last, fps| cells(flipping(FlipbookOrder::Once, first, last, fps), 4);
    assert_eq!(played(2.0, 4.0, 1.0), [2, 3, 4, 4]);
    assert_eq!(played(5.0, 1.0, 1.0), [5; 4]);
    assert_eq!(played(2.0, 4.0, 0.0), [2; 4]);
    assert_eq!(played(6.0, 8.0, 1.0), [6, 7, 0, 0]);
}

#[test]
fn random_flipbook_starts_anywhere_and_wraps() {
    let mut rig = flipping(FlipbookOrder::RandomStart, 2.0, 4.0, 1.0);
    let starts: BTreeSet<_> = rig.quads().iter().map(|quad| quad.cells[0]).collect();
    assert_eq!(starts, [2, 3, 4].into());
    for pair in cells(rig, 5).windows(2) {
        assert_eq!(pair[1], if pair[0] == 4 { 2 } else { pair[0] + 1 });
    }
}

#[test]
fn shuffled_flipbook_picks_anew_at_each_step() {
    let played = cells(flipping(FlipbookOrder::Shuffled, 2.0, 4.0, 0.5), 200);
    assert!(played.chunks(2).all(|step| step[0] == step[1]));
    let successions: BTreeSet<_> = played.windows(2).collect();
    assert_eq!(successions.len(), 9);
}

#[test]
fn frame_blending_names_the_next_cell_and_the_share() {
    let mut rig = flipping(FlipbookOrder::Once, 2.0, 4.0, 1.0);
    rig.emitter.flipbook.blended = true;
    assert_eq!(rig.quads()[0].cells, [2, 3, 4, 2]);
    assert_near(rig.quads()[0].cell_blend, 0.25);
}
