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
