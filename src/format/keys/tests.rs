use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;

use super::*;

#[test]
fn the_ends_hold_and_the_middle_blends() {
    let keys = Keys::linear([(1.0, [2.0, 0.0]), (3.0, [4.0, -8.0])]);
    assert_eq!(keys.sample(-5.0), [2.0, 0.0]);
    assert_eq!(keys.sample(1.5), [2.5, -2.0]);
    assert_eq!(keys.sample(f32::INFINITY), [4.0, -8.0]);
    assert_eq!(keys.sample(f32::NAN), [2.0, 0.0]);
}

#[test]
fn keys_are_sorted_and_the_last_of_equal_times_applies() {
    let keys = Keys::linear([(2.0, [9.0]), (1.0, [4.0]), (1.0, [5.0]), (0.0, [0.0])]);
    assert_eq!(Vec::from_iter(keys.times()), [0.0, 1.0, 1.0, 2.0]);
    assert_eq!(
        [0.5, 1.0, 1.5].map(|time| keys.sample(time)),
        [[2.0], [5.0], [7.0]]
    );
}

#[test]
fn bezier_handles_are_offsets_from_their_own_key() {
    // The control points are 1, 4, 3 and 9.
    let keys = Keys::bezier([
        (0.0, [[1.0], [50.0], [3.0]]),
        (2.0, [[9.0], [-6.0], [50.0]]),
    ]);
    assert_eq!(
        keys.sample(1.0),
        [(1.0 + 3.0 * 4.0 + 3.0 * 3.0 + 9.0) / 8.0]
    );
    assert_eq!(
        keys.sample(0.5),
        [(27.0 + 27.0 * 4.0 + 9.0 * 3.0 + 9.0) / 64.0]
    );
}

#[test]
fn evenly_spaced_keys_are_like_those_with_times() {
    let keys = Keys::evenly_spaced(4.0, [[0.0], [2.0], [6.0]]);
    assert_eq!(
        keys,
        Keys::linear([(0.0, [0.0]), (0.25, [2.0]), (0.5, [6.0])])
    );
    let samples = [-1.0, f32::NAN, 0.375, 0.5, 1e30].map(|time| keys.sample(time));
    assert_eq!(samples, [[0.0], [0.0], [4.0], [6.0], [6.0]]);
    assert_eq!(Keys::evenly_spaced(0.0, [[0.0], [2.0]]).sample(0.5), [1.0]);
}

#[test]
fn rotations_take_the_shorter_arc_at_a_steady_speed() {
    for angle in [0.19, FRAC_PI_2, PI - 0.1] {
        let end = Quat::from_rotation_z(angle) * -1.002;
        let keys = Keys::linear([(0.0, Quat::IDENTITY.to_array()), (1.0, end.to_array())]);
        let expected = Vec3::new((angle / 4.0).cos(), (angle / 4.0).sin(), 0.0);
        assert!((keys.sample_rotation(0.25) * Vec3::X).abs_diff_eq(expected, 1e-4));
    }
}

#[test]
fn nothing_that_is_sampled_is_nan_or_infinite() {
    let wild = [f32::NAN, f32::INFINITY, f32::MAX, f32::MIN, 1e-44, 0.0];
    for (a, b) in wild.iter().flat_map(|&a| wild.map(|b| (a, b))) {
        let keys = Keys::linear([(a, [a; 4]), (b, [b; 4])]);
        for time in wild {
            assert!(Vec4::from(keys.sample::<4>(time)).is_finite());
            assert!(keys.sample_rotation(time).is_normalized());
        }
    }
}

#[test]
fn an_empty_or_narrow_track_samples_as_nothing() {
    assert_eq!(Keys::default().sample(0.0), [0.0; 3]);
    let narrow = Keys::linear([(0.0, [5.0]), (1.0, [5.0])]);
    assert_eq!(narrow.sample(0.0), [0.0; 2]);
    assert_eq!(narrow.sample_rotation(0.0), Quat::IDENTITY);
}

#[test]
fn changing_a_track_leaves_those_that_share_its_numbers() {
    let mut pool = KeyPool::default();
    let shapes = [[0.0, 1.0], [0.0, 2.0]]
        .map(|key| pool.add(1, Interpolation::Linear, 1, |numbers| numbers.extend(key)));
    let shared = pool.share(shapes);
    let mut changed = shared.keys(shapes[1]);
    changed.map_values(|value| value[0] += 10.0);
    assert_eq!(changed.sample(0.0), [12.0]);
    assert_eq!(
        shapes.map(|shape| shared.keys(shape).sample(0.0)),
        [[1.0], [2.0]]
    );
}
