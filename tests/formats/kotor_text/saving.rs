//! A file gives the same model however it was saved, and no damage makes the reader panic.

use bevy_mdl::format::kotor::{TextOptions, parse_text, write_text};
use proptest::prelude::*;

use super::{TRIANGLE, round_trip::seeded, text, try_read};

fn sample() -> String {
    text(&format!(
        "setsupermodel m base # café;node skin a;parent m;bitmap wall;{TRIANGLE};tverts 3;0 0;1 0;0 1;\
         weights 3;m 1;m 0.5 a 0.5;a 1;endnode;node aabb w;parent a;{TRIANGLE};aabb 0 0 0 1 1 0 0;endnode;\
         node light l;parent m;texturenames 1;sun;endnode;node emitter e;parent l;update single;endnode;\
         newanim wave m;event 0.5 hit;node dummy a;parent m;orientationkey 1;0 0 0 1 0.5;endnode;doneanim wave m"
    ))
}

#[test]
fn encodings_line_ends_and_blanks_change_nothing() {
    let text = sample();
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes))
    };
    let saved: [Vec<u8>; _] = [
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \n\n\t# note\n  ").into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        format!("\u{feff}{text}\n\x1a\0\0").into(),
        text.chars().map(|letter| letter as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for (index, bytes) in saved.iter().enumerate() {
        assert_eq!(
            parse_text(bytes, &TextOptions::default()),
            try_read(&text),
            "{index}"
        );
    }
}

#[test]
fn letter_case_changes_only_names() {
    let written = |text: &str| write_text(&try_read(text).unwrap()).unwrap().to_lowercase();
    assert_eq!(written(&sample().to_uppercase()), written(&sample()));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_text_is_refused_or_gives_a_sound_model(
        edits in prop::collection::vec((any::<prop::sample::Index>(), any::<prop::sample::Index>()), 1..4),
    ) {
        let text = sample();
        let mut words = Vec::from_iter(text.split_inclusive([' ', '\n']));
        let spares = [&words[..], &["", "-1 ", "1e38 ", "4294967295\n", "é__dpl1\n", "lightsaber "]].concat();
        for (place, spare) in edits {
            *place.get_mut(&mut words) = *spare.get(&spares);
        }
        if let Ok(model) = try_read(&words.concat()) {
            // The writer checks every index and number.
            try_read(&write_text(&model)?)?;
        }
    }
}
