//! LIP files.

use bevy_mdl::format::kotor::lip::{Lip, MouthShape};

use super::{build::lip, patched};

#[test]
fn keys_have_five_bytes_and_may_repeat_a_time() {
    let keys = [(0.0, 0), (0.5, 15), (0.5, 3)];
    let line = Lip::parse(&lip(2.0, &keys)).unwrap();
    let read = line.keys.iter().map(|key| (key.time, key.shape.index()));
    assert_eq!((line.length, Vec::from_iter(read)), (2.0, keys.into()));
    assert_eq!(line.keys[0].shape, MouthShape::REST);
}

#[test]
fn damage_is_blamed_at_its_offset() {
    for (bytes, message) in [
        (
            patched(&lip(1.0, &[]), 4, 0),
            "at offset 0: expected `LIP V1.0`",
        ),
        (
            lip(f32::INFINITY, &[]),
            "at offset 8: expected a finite time",
        ),
        (
            patched(&lip(1.0, &[]), 12, 65_537),
            "at offset 12: too many keys",
        ),
        (
            patched(&lip(1.0, &[]), 12, 1),
            "at offset 16: the file ends",
        ),
        (
            lip(1.0, &[(0.5, 16)]),
            "at offset 20: mouth shape 16 does not exist",
        ),
        (
            lip(1.0, &[(0.5, 0), (0.25, 0)]),
            "at offset 21: expected a finite time",
        ),
    ] {
        let error = Lip::parse(&bytes).unwrap_err();
        assert!(error.to_string().starts_with(message), "{error}");
    }
}

fn sampled(length: f32, keys: &[(f32, u8)], time: f32) -> (u8, u8, f32) {
    let (from, to, mix) = Lip::parse(&lip(length, keys)).unwrap().sample(time);
    (from.index(), to.index(), mix)
}

#[test]
fn a_sample_blends_two_keys_and_jumps_at_a_repeated_time() {
    let at = |time| sampled(4.0, &[(0.0, 0), (1.0, 15), (1.0, 3), (2.0, 7)], time);
    assert_eq!(at(0.25), (0, 15, 0.25));
    assert_eq!(at(1.0), (3, 7, 0.0));
    assert_eq!(at(1.5), (3, 7, 0.5));
    assert_eq!(at(3.0), (7, 0, 0.5));
}

#[test]
fn the_mouth_rests_before_and_after_the_line_and_at_no_time_at_all() {
    let lines: [&[_]; 4] = [
        &[],
        &[(0.0, 0), (1.0, 5)],
        &[(0.5, 5)],
        &[(0.0, 0), (2.0, 5)],
    ];
    for keys in lines {
        for time in [f32::NEG_INFINITY, -1.0, 2.5, f32::INFINITY, f32::NAN] {
            let (from, to, mix) = sampled(2.0, keys, time);
            let rests = (from == 0 && mix == 0.0) || (to == 0 && mix == 1.0);
            assert!(rests, "{keys:?} at {time}: {from} to {to} by {mix}");
        }
    }
}
