use std::collections::BTreeSet;

use super::*;

/// A bolt 10 m straight up, of 22 points, that keeps each shape for a second.
fn bolt(branches: u32, smooth: bool, values: &[(EmitterProperty, f32)]) -> Rig {
    let mut rig = Rig::new(
        Emission::Lightning { branches, smooth },
        &[(SizeStart, 1.0), (SizeEnd, 1.0)],
    );
    rig.set(&[
        (LightningSubdivisions, 2.05),
        (LightningDelay, 1.0),
        (ControlPointDelay, 1.0),
    ]);
    rig.set(values);
    rig.aim_at([0.0, 10.0, 0.0]);
    rig.step(0.25);
    rig
}

fn over_redraws(mut rig: Rig, measure: impl Fn(&Rig) -> f32) -> Vec<f32> {
    let mut redraw = || {
        rig.step(1.0);
        measure(&rig)
    };
    (0..300).map(|_| redraw()).collect()
}

fn aside(rig: &Rig, point: usize) -> f32 {
    rig.particles().position[point].with_y(0.0).length()
}

#[test]
fn bolt_has_points_by_length_and_ramps_along_it() {
    let mut rig = bolt(0, false, &[(AlphaEnd, 0.0)]);
    assert_eq!((rig.count(), rig.quads().len()), (22, 21));
    assert_at(rig.particles().position[0], [0.0; 3]);
    assert_at(rig.particles().position[21], [0.0, 10.0, 0.0]);
    assert_near(rig.particles().color[11].w, 0.5);
    rig.surroundings.target = None;
    rig.step(0.1);
    assert_eq!(rig.quads().len(), 0);
}

#[test]
fn flicker_is_widest_in_the_middle_and_spares_the_ends() {
    let flickering = || bolt(0, false, &[(LightningRadius, 2.0), (LightningScale, 1.0)]);
    assert_spans(over_redraws(flickering(), |rig| aside(rig, 11)), 0.0, 2.0);
    assert_spans(
        over_redraws(flickering(), |rig| aside(rig, 2)),
        0.0,
        2.0 * 4.0 / 22.0,
    );
    assert!(
        over_redraws(flickering(), |rig| aside(rig, 0) + aside(rig, 21))
            .iter()
            .all(|&off| off < 1e-5)
    );
    let still = bolt(0, false, &[]).particles().position[11].y;
    let lengthways = over_redraws(flickering(), |rig| rig.particles().position[11].y - still);
    assert_spans(lengthways, -5.0 / 22.0, 5.0 / 22.0);
}

#[test]
fn zigzag_limits_the_turn_between_points() {
    let turns = over_redraws(
        bolt(0, false, &[(LightningRadius, 2.0), (LightningZigzag, 30.0)]),
        |rig| {
            let [a, b] = [10, 11].map(|point| rig.particles().position[point].with_y(0.0));
            a.angle_between(b).to_degrees()
        },
    );
    assert_spans(turns, 0.0, 30.0);
}

#[test]
fn shape_is_carried_with_the_line_between_redraws() {
    let mut rig = bolt(0, false, &[(LightningRadius, 2.0)]);
    let before = rig.particles().position[11];
    rig.aim_at([10.0, 0.0, 0.0]);
    rig.step(0.5);
    assert_at(
        rig.particles().position[11],
        [before.y, -before.x, before.z],
    );
    rig.step(0.5);
    assert!(
        rig.particles().position[11].distance(Vec3A::new(before.y, -before.x, before.z)) > 0.01
    );
}

const BENT: [(EmitterProperty, f32); 3] = [
    (ControlPointCount, 0.1),
    (ControlPointRadius, 3.0),
    (LightningSubdivisions, 0.15),
];

#[test]
fn control_points_are_pushed_within_their_radius() {
    assert_spans(
        over_redraws(bolt(0, false, &BENT), |rig| aside(rig, 1)),
        0.0,
        3.0,
    );
}

#[test]
fn handles_run_along_each_end() {
    let mut rig = bolt(
        0,
        false,
        &[(TangentLength, 4.0), (LightningSubdivisions, 0.15)],
    );
    rig.aim_at([10.0, 0.0, 0.0]);
    rig.step(1.0);
    assert_at(rig.particles().position[1], [5.0, 3.0, 0.0]);
}

#[test]
fn smoothing_morphs_from_one_bend_to_the_next() {
    let (mut jumping, mut smooth) = (bolt(0, false, &BENT), bolt(0, true, &BENT));
    let first = jumping.particles().position[1];
    jumping.step(1.0);
    smooth.step(1.0);
    assert_at(
        smooth.particles().position[1],
        first.lerp(jumping.particles().position[1], 0.25),
    );
}

#[test]
fn thick_branches_reach_the_target_and_thin_ones_end_in_the_air() {
    let mut rig = bolt(3, false, &[]);
    let mut counts = BTreeSet::new();
    for _ in 0..100 {
        rig.step(1.0);
        let ends: Vec<_> = rig.simulation.ribbon_ends().collect();
        counts.insert(ends.len() - 1);
        assert_eq!(rig.quads().len(), rig.count() - ends.len());
        for branch in ends.windows(2) {
            let (first, last) = (branch[0], branch[1] - 1);
            let (positions, size) = (&rig.particles().position, rig.particles().size[first].x);
            assert!(aside(&rig, first) < 1e-4 && (0.1..=0.9).contains(&size));
            if size > 0.5 {
                assert_at(positions[last], [0.0, 10.0, 0.0]);
            } else {
                assert!((2.5..=5.0).contains(&(positions[last].y - positions[first].y)));
                assert!((1.25..=5.0).contains(&aside(&rig, last)));
            }
        }
    }
    assert_eq!(counts, [0, 1, 2, 3].into());
}
