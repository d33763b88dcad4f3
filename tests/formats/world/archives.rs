use bevy_mdl::format::{
    Cause, FormatError, Place,
    kotor::archive::{Key, Span, parse_bif, parse_capsule},
};
use proptest::prelude::*;

use super::packing::{Resources, bif, erf, key, rim};

const TWO: Resources = &[("Sixteen_Letters_.mdl", b"model"), ("b.tpc", b"picture")];

pub fn slice(bytes: &[u8], span: Span) -> &[u8] {
    &bytes[span.offset as usize..][..span.size as usize]
}

pub fn from(bytes: &[u8]) -> impl FnMut(Span) -> Result<Vec<u8>, FormatError> {
    |span| Ok(slice(bytes, span).to_vec())
}

#[test]
fn a_capsule_is_indexed_without_reading_its_resources() {
    for bytes in [erf(TWO), rim(TWO)] {
        let entries = parse_capsule(bytes.len() as u64, from(&bytes[..bytes.len() - 12])).unwrap();
        let found = Vec::from_iter(
            entries
                .iter()
                .map(|entry| (entry.id.to_string(), slice(&bytes, entry.span))),
        );
        assert_eq!(
            found,
            [
                ("sixteen_letters_.mdl".into(), TWO[0].1),
                ("b.tpc".into(), TWO[1].1)
            ]
        );
    }
}

#[test]
fn a_key_points_into_its_bifs() {
    let key = Key::parse(&key(&[("data\\a.bif", &[]), ("data\\b.bif", TWO)])).unwrap();
    assert_eq!(key.bifs, ["data\\a.bif", "data\\b.bif"]);
    let entry = &key.entries[1];
    assert_eq!(
        (entry.id.to_string().as_str(), entry.bif, entry.index),
        ("b.tpc", 1, 1)
    );
    let bytes = bif(TWO);
    let spans = parse_bif(bytes.len() as u64, from(&bytes)).unwrap();
    assert_eq!(slice(&bytes, spans[entry.index]), b"picture");
}

#[test]
fn a_wild_count_is_refused_before_anything_is_fetched() {
    let mut bytes = erf(TWO);
    bytes[16..20].fill(0xff);
    let error = parse_capsule(u64::MAX, from(&bytes)).unwrap_err();
    assert_eq!(error.place(), Place::Offset(16));
    assert!(matches!(error.cause(), Cause::PastLimit { .. }));
}

proptest! {
    #[test]
    fn a_damaged_archive_is_never_read_past_its_end(at: usize, byte: u8, cut in 0..40_usize) {
        for mut bytes in [erf(TWO), rim(TWO), bif(TWO), key(&[("a", TWO)])] {
            bytes.truncate(bytes.len() - cut);
            let at = at % bytes.len().min(48);
            bytes[at] = byte;
            let length = bytes.len() as u64;
            let accepted = [parse_capsule(length, from(&bytes)).is_ok(), parse_bif(length, from(&bytes)).is_ok(), Key::parse(&bytes).is_ok()];
            prop_assert!(accepted.iter().filter(|&&ok| ok).count() <= 1);
        }
    }
}
