//! The GFF container.

use bevy_mdl::format::{
    Cause, Place,
    kotor::gff::{Gff, Struct, Value},
};
use glam::{Quat, Vec3};

use super::{
    build::{Sections, Stored::*, *},
    patched,
};

fn read(fields: Fields) -> Struct {
    Gff::parse(&gff(fields)).unwrap().root
}

#[track_caller]
fn assert_past(bytes: &[u8], counted: &str) {
    let error = Gff::parse(bytes).map(drop).unwrap_err();
    assert!(
        matches!(error.cause(), Cause::PastLimit { what, .. } if *what == counted),
        "{error}"
    );
}

/// Row 7 of the talk table, with a wrong size, in English and in feminine French.
pub fn localized() -> Stored {
    let parts = [
        &words(&[999, 7, 2, 0, 2])[..],
        b"Hi",
        &words(&[3, 3]),
        b"\xe9t\xe9",
    ];
    Data(12, parts.concat())
}

#[test]
fn every_plain_type_reads() {
    let cases = [
        (Word(0, 0xabab_abfe), Value::U8(254)),
        (Word(1, 0xabab_abfe), Value::I8(-2)),
        (Word(2, 0xabab_fffe), Value::U16(65_534)),
        (Word(3, 0xabab_fffe), Value::I16(-2)),
        (Word(4, u32::MAX), Value::U32(u32::MAX)),
        (int(-2), Value::I32(-2)),
        (Data(6, words(&[1, 1])), Value::U64(4_294_967_297)),
        (Data(7, words(&[0, u32::MAX])), Value::I64(-4_294_967_296)),
        (float(1.5), Value::F32(1.5)),
        (Data(9, words(&[0, 0x4004_0000])), Value::F64(2.5)),
        (string("Text"), Value::String("Text".into())),
        (
            resource("Longer_than_sixteen"),
            Value::Resource("Longer_than_sixteen".into()),
        ),
        (
            Data(13, vec![2, 0, 0, 0, 0, 255]),
            Value::Bytes(vec![0, 255]),
        ),
        (
            Data(16, floats(&[1.0, 2.0, 3.0, 4.0])),
            Value::Orientation(Quat::from_xyzw(2.0, 3.0, 4.0, 1.0)),
        ),
        (
            Data(17, floats(&[1.0, 2.0, 3.0])),
            Value::Vector(Vec3::new(1.0, 2.0, 3.0)),
        ),
    ];
    let root = read(
        cases
            .iter()
            .map(|case| ("Sixteen_letters_", case.0.clone()))
            .collect(),
    );
    let expected = cases.iter().map(|case| ("Sixteen_letters_", &case.1));
    assert_eq!(Vec::from_iter(root.fields()), Vec::from_iter(expected));
}

#[test]
fn a_localized_string_has_its_row_and_its_translations() {
    let root = read(vec![
        ("Name", localized()),
        ("None", Data(12, words(&[8, u32::MAX, 0]))),
    ]);
    let Some(Value::Localized(name)) = root.get("Name") else {
        panic!("{root:?}");
    };
    let texts = name
        .translations
        .iter()
        .map(|t| (t.language, t.is_feminine, &t.text[..]));
    assert_eq!(Vec::from_iter(texts), [(0, false, "Hi"), (1, true, "été")]);
    assert_eq!(name.talk_row, Some(7));
    assert_eq!(
        root.get("None"),
        Some(&Value::Localized(Default::default()))
    );
}

#[test]
fn structs_keep_their_ids_and_may_be_shared() {
    let structs = List(vec![(16, vec![("N", int(4))]), (2, vec![])]);
    let file = Gff::parse(&gff(vec![("All", structs), ("First", Word(14, 1))])).unwrap();
    let all = file.root.list("All").unwrap();
    assert_eq!((&file.kind[..], file.root.id()), ("GFF", u32::MAX));
    assert_eq!([all[0].id(), all[1].id()], [16, 2]);
    assert_eq!(
        (all[0].integer("N"), all[1].fields().len()),
        (Ok(Some(4)), 0)
    );
    assert_eq!(file.root.get("First"), Some(&Value::Struct(all[0].clone())));
}

#[test]
fn look_ups_take_the_first_exact_label_and_any_type_that_fits() {
    let root = read(vec![
        ("A", Word(0, 200)),
        ("A", int(2)),
        ("B", resource("Name")),
    ]);
    assert_eq!(root.integer::<i64>("A"), Ok(Some(200)));
    assert_eq!(root.number("A"), Ok(Some(200.0)));
    assert_eq!(root.text("B"), Ok(Some("Name")));
    assert_eq!((root.text("b"), root.list("C")), (Ok(None), Ok(&[][..])));
    let error = root.integer::<i8>("A").unwrap_err();
    assert_eq!(
        (error.field(), error.place()),
        (Some("A"), Place::Offset(68))
    );
    assert!(root.number("B").is_err() && root.text("A").is_err() && root.list("A").is_err());
}

/// Structs are at 56, fields at 92, labels at 116, the data at 148 and the list at 154.
fn nested() -> Vec<u8> {
    gff(vec![("Doors", list([vec![], vec![("Tag", string("ab"))]]))])
}

#[test]
fn damage_is_blamed_on_its_path_and_offset() {
    for (at, word, message) in [
        (4, 0, "at offset 4: expected a GFF file's `V3.2`"),
        (12, 0, "at offset 12: struct 0 does not exist"),
        (28, 1 << 20, "at offset 28: too many labels"),
        (84, 2, "in Doors[1]: at offset 84: field 2 does not exist"),
        (
            92,
            18,
            "in Doors[1]/Tag: at offset 92: expected a type from 0 to 17",
        ),
        (96, 2, "in Doors[1]: at offset 96: label 2 does not exist"),
        (
            100,
            6,
            "in Doors[1]/Tag: at offset 100: byte of field data 6 does not",
        ),
        (
            112,
            12,
            "in Doors: at offset 112: byte of list indices 12 does not",
        ),
        (148, 99, "in Doors[1]/Tag: at offset 152: the file ends"),
        (154, 3, "in Doors: at offset 158: the file ends"),
        (
            158,
            3,
            "in Doors[0]: at offset 158: struct 3 does not exist",
        ),
        (
            162,
            0,
            "in Doors[1]: at offset 162: a struct is part of a cycle",
        ),
    ] {
        let error = Gff::parse(&patched(&nested(), at, word)).unwrap_err();
        assert!(error.to_string().starts_with(message), "{error}");
    }
}

#[test]
fn every_truncation_is_an_error() {
    let bytes = nested();
    for length in 0..bytes.len() {
        assert!(Gff::parse(&bytes[..length]).is_err(), "{length}");
    }
}

#[test]
fn structs_nest_64_deep() {
    let chain = |levels| gff((1..levels).fold(vec![], |inner, _| vec![("In", list([inner]))]));
    assert!(Gff::parse(&chain(64)).is_ok());
    assert_past(&chain(65), "levels of structs");
}

#[test]
fn lists_that_double_at_each_level_are_refused() {
    let mut sections = Sections {
        labels: vec!["Twice"],
        ..Sections::default()
    };
    for level in 0..40 {
        sections.structs.push([0, level, 1]);
        sections.fields.push([15, 0, 12 * level]);
        sections.lists.extend([2, level + 1, level + 1]);
    }
    sections.structs.push([0; 3]);
    assert_past(&sections.bytes(), "structs");
}

#[test]
fn data_that_many_fields_share_counts_each_time() {
    let sections = Sections {
        structs: vec![[0, 0, 100]],
        fields: vec![[13, 0, 0]],
        labels: vec!["Big"],
        data: [words(&[1 << 20]), vec![0; 1 << 20]].concat(),
        field_indices: vec![0; 100],
        lists: vec![],
    };
    assert_past(&sections.bytes(), "bytes of fields once unpacked");
}
