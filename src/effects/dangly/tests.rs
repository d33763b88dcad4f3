use glam::{Affine3A, Quat, Vec3};

use super::{
    springs::{STEP, Springs, Step, Tuning},
    sway::Sway,
};
use crate::effects::{Wind, placement::Placement};

const CLOTH: Tuning = Tuning {
    displacement: 0.1,
    tightness: 1.0,
    period: 3.0,
};
/// Vertices stay wherever they are left.
const SLACK: Tuning = Tuning {
    tightness: 0.0,
    ..CLOTH
};
const TIP: Vec3 = Vec3::new(0.0, 1.0, 0.0);

fn offsets<const N: usize>(write: impl Fn(&mut [[f32; 3]])) -> [Vec3; N] {
    let mut positions = [TIP.to_array(); N];
    write(&mut positions);
    positions.map(|position| Vec3::from(position) - TIP)
}

fn shove(shift: Vec3) -> Step {
    Step {
        seconds: 0.0,
        shift,
        ..Step::STILL
    }
}

/// One vertex at [`TIP`] on a node that follows `path`.
struct Rig<P> {
    sway: Sway,
    wind: Wind,
    path: P,
    now: f32,
}

impl<P: Fn(f32) -> Affine3A> Rig<P> {
    fn new(tuning: Tuning, path: P) -> Self {
        let springs = Springs::new(tuning, &[TIP.to_array()], &[128.0]);
        Self {
            sway: Sway::new(springs, Placement::new(path(0.0)).unwrap()),
            wind: Wind::CALM,
            path,
            now: 0.0,
        }
    }

    fn frame(&mut self, seconds: f32) -> bool {
        self.now += seconds;
        self.wind.advance(seconds.into());
        let node = Placement::new((self.path)(self.now)).unwrap();
        self.sway.advance(node, seconds, &self.wind, 5.0)
    }

    fn offset(&self) -> Vec3 {
        offsets::<1>(|positions| self.sway.write_positions(positions))[0]
    }
}

#[track_caller]
fn assert_near(actual: Vec3, expected: Vec3) {
    assert!(
        actual.abs_diff_eq(expected, 1e-5),
        "{actual} is not {expected}"
    );
}

#[test]
fn a_released_spring_follows_the_worked_values() {
    let mut springs = Springs::new(CLOTH, &[TIP.to_array()], &[128.0]);
    springs.step(&shove(Vec3::X));
    let expected = [
        (0, 0.04980),
        (1, 0.04898),
        (15, -0.00243),
        (30, -0.01532),
        (60, 0.00284),
    ];
    for steps in 0..=60 {
        if let Some((_, x)) = expected.iter().find(|(after, _)| *after == steps) {
            let [offset] = offsets(|out| springs.write_positions(None, out));
            assert_near(offset, Vec3::X * *x);
        }
        springs.step(&Step::STILL);
    }
}

#[test]
fn both_ends_of_the_constraint_pin_and_larger_ones_move_less() {
    let constraints = [0.0, 51.0, 102.0, 255.0, 153.0, 204.0, 25.5, f32::NAN];
    let springs = Springs::new(CLOTH, &[TIP.to_array(); 9], &constraints);
    let moved: [_; 9] =
        offsets(|out| springs.write_positions(Some(&shove(Vec3::new(3.0, 0.0, 4.0))), out));
    let limits = [0.0, 0.08, 0.06, 0.0, 0.04, 0.02, 0.09, 0.0, 0.0];
    for (offset, limit) in moved.into_iter().zip(limits) {
        assert_near(offset, Vec3::new(0.6, 0.0, 0.8) * limit);
    }
}

#[test]
fn wind_moves_a_vertex_by_twenty_limits_a_second() {
    let springs = Springs::new(CLOTH, &[TIP.to_array()], &[102.0]);
    let gust = Step {
        wind: Vec3::Z,
        ..Step::STILL
    };
    let [offset] = offsets(|out| springs.write_positions(Some(&gust), out));
    assert_near(offset, Vec3::Z * 0.02);
}

#[test]
fn a_vertex_stays_behind_in_the_very_frame_that_its_node_moves() {
    for seconds in [STEP / 4.0, STEP, 2.5 * STEP] {
        let mut rig = Rig::new(SLACK, |t| Affine3A::from_translation(Vec3::X * t));
        assert!(rig.frame(seconds));
        assert_near(rig.offset(), Vec3::NEG_X * seconds);
    }
}

#[test]
fn a_vertex_stays_behind_when_its_node_turns() {
    let mut rig = Rig::new(SLACK, Affine3A::from_rotation_z);
    rig.frame(0.04);
    assert_near(rig.offset(), Vec3::new(0.039989, -0.0008, 0.0));
}

#[test]
fn offsets_are_in_the_space_of_a_turned_scaled_or_mirrored_node() {
    let turn = Quat::from_rotation_z(std::f32::consts::FRAC_PI_2);
    for (scale, expected) in [(Vec3::splat(2.0), -0.02), (Vec3::new(-1.0, 1.0, 1.0), 0.04)] {
        let mut rig = Rig::new(SLACK, |t| {
            Affine3A::from_scale_rotation_translation(scale, turn, Vec3::Y * t)
        });
        rig.frame(0.04);
        assert_near(rig.offset(), Vec3::X * expected);
    }
}

#[test]
fn a_blast_pushes_along_the_world_whatever_way_the_node_faces() {
    let mut rig = Rig::new(SLACK, |_| {
        Affine3A::from_rotation_y(std::f32::consts::FRAC_PI_2)
    });
    rig.wind.blast(Vec3::NEG_X, 2.0, 1.0);
    rig.frame(0.01);
    // 0.01 s * 20 * 0.0498 m * 2.5
    assert_near(rig.offset(), Vec3::Z * 0.0249);
}

#[test]
fn motion_is_the_same_at_any_frame_rate() {
    let record = |per_second: usize| {
        let mut rig = Rig::new(CLOTH, |t| {
            let swing = (2.0 * t).sin();
            Affine3A::from_rotation_translation(
                Quat::from_rotation_x(0.02 * swing),
                Vec3::X * 0.04 * swing,
            )
        });
        rig.wind = Wind::new(0.2);
        let sample = |_| {
            for _ in 0..per_second / 30 {
                rig.frame(1.0 / per_second as f32);
            }
            rig.offset()
        };
        (0..120).map(sample).collect::<Vec<_>>()
    };
    let slow = record(30);
    assert!(slow.iter().any(|offset| offset.length() > 0.01));
    // At 90 and 150, steps and frames do not line up.
    for (per_second, tolerance) in [(240, 5e-5), (150, 2e-4), (90, 2e-4)] {
        for (slow, fast) in slow.iter().zip(record(per_second)) {
            assert!(
                slow.distance(fast) < tolerance,
                "{slow} and {fast} at {per_second}"
            );
        }
    }
}

#[test]
fn a_teleport_puts_the_mesh_at_rest() {
    let mut rig = Rig::new(CLOTH, |t| {
        Affine3A::from_translation(Vec3::X * if t < 0.15 { t } else { 6.0 })
    });
    rig.frame(0.1);
    assert!(rig.offset().length() > 0.04);
    assert!(rig.frame(0.1));
    assert_eq!(rig.offset(), Vec3::ZERO);
}

#[test]
fn a_mesh_settles_and_then_reports_no_change_even_far_from_the_origin() {
    let mut rig = Rig::new(CLOTH, |t| {
        Affine3A::from_rotation_translation(
            Quat::from_rotation_y(1.0),
            Vec3::splat(900.0 + t.min(0.1)),
        )
    });
    let changes: Vec<bool> = (0..400).map(|_| rig.frame(0.02)).collect();
    assert!(changes[..100].iter().all(|&changed| changed));
    assert!(changes[300..].iter().all(|&changed| !changed));
    assert!(rig.offset().length() < 1e-4);
}

#[test]
fn a_pause_keeps_the_shape() {
    let mut rig = Rig::new(CLOTH, |t| Affine3A::from_translation(Vec3::X * t));
    rig.frame(0.02);
    let before = rig.offset();
    rig.now += 1.0;
    assert!(!rig.frame(0.0));
    assert_eq!(rig.offset(), before);
}

#[test]
fn wild_values_and_long_frames_stay_finite_and_within_the_limit() {
    let values = [f32::NAN, -1.0, 0.0, 0.1, 1e30, f32::INFINITY];
    for (tightness, period) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
        let tuning = Tuning {
            tightness,
            period,
            ..CLOTH
        };
        let mut rig = Rig::new(tuning, Affine3A::from_rotation_x);
        for seconds in [0.01, 1e4, 0.003, 0.5].repeat(20) {
            rig.frame(seconds);
            assert!(rig.offset().length() <= 0.04981, "{tuning:?}");
        }
    }
}
