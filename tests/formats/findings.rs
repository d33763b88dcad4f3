//! Small files of each kind that once panicked, hung or exhausted memory.

use bevy_mdl::format::{
    Cause, FormatError,
    files::{MemoryFiles, join},
    goldsrc, identify,
    kotor::{self, Game, WriteOptions, layout::Layout, texture::Txi, visibility::RoomVisibility},
    limits::{self, Limit},
    wolfet::Skin,
};
use futures_lite::future::block_on;

fn read(body: &str) -> Result<kotor::Model, FormatError> {
    let text = format!("newmodel m;node dummy m;parent NULL;endnode;{body}");
    kotor::parse(text.replace(';', "\n").as_bytes(), None)
}

#[track_caller]
fn assert_past<T>(outcome: Result<T, FormatError>, limit: Limit) {
    let error = outcome.err().expect("the file is refused");
    assert!(
        matches!(error.cause(), Cause::PastLimit { what, .. } if *what == limit.what),
        "{error}"
    );
}

#[test]
fn a_text_model_is_refused_by_its_size_or_its_lines_before_it_is_read() {
    let too_long = vec![b'a'; limits::TEXT_MODEL_BYTES.max + 1];
    assert_past(kotor::parse(&too_long, None), limits::TEXT_MODEL_BYTES);
    assert_past(read(&"\n".repeat(limits::LINES.max)), limits::LINES);
}

#[test]
fn other_text_is_read_no_further_than_its_limit() {
    let padded = |text: &str| " ".repeat(limits::SCRIPT_BYTES.max) + text;
    let script = padded("roomcount 0");
    assert_past(Layout::parse(script.as_bytes()), limits::SCRIPT_BYTES);
    assert_past(
        RoomVisibility::parse(script.as_bytes()),
        limits::SCRIPT_BYTES,
    );
    assert_past(Skin::parse(script.as_bytes()), limits::SCRIPT_BYTES);
    assert_eq!(Txi::parse(padded("decal 1").as_bytes()), Txi::default());
    let unknown = identify(script.as_bytes()).unwrap_err();
    assert!(matches!(unknown.cause(), Cause::Unrecognised { .. }));
}

#[test]
fn events_are_limited_in_both_encodings() {
    let with_events = |count| {
        read(&format!(
            "newanim a m;{}doneanim",
            "event 0 e;".repeat(count)
        ))
    };
    assert_past(with_events(limits::EVENTS.max + 1), limits::EVENTS);

    let mut model = with_events(limits::EVENTS.max).unwrap();
    let options = WriteOptions::new(Game::K1);
    let mut mdl = kotor::write_binary(&model, &options).unwrap().mdl;
    let count = (limits::EVENTS.max as u32).to_le_bytes();
    let at = mdl
        .windows(8)
        .position(|pair| pair == [count; 2].as_flattened());
    mdl[at.unwrap()] += 1;
    assert_past(kotor::parse(&mdl, None), limits::EVENTS);

    let events = &mut model.animations[0].events;
    events.push(events[0].clone());
    assert_past(kotor::write_binary(&model, &options), limits::EVENTS);
}

#[test]
fn looking_for_bones_with_many_words_counts_as_unpacking() {
    let skin = format!(
        "node dummy {};parent m;endnode;node skin s;parent m;weights 1;{};endnode",
        "a ".repeat(16),
        "m 1 ".repeat(140_000),
    );
    assert_past(read(&skin), limits::EXPANDED_BYTES);
}

#[test]
fn a_path_too_long_or_too_deep_to_look_for_is_refused() {
    assert!(join("", &"a/".repeat(limits::PATH_DEPTH.max)).is_some());
    assert_eq!(join("", &"a/".repeat(limits::PATH_DEPTH.max + 1)), None);
    assert_eq!(join("", &"a".repeat(limits::NAME_BYTES.max + 1)), None);
}

#[test]
fn a_sequence_group_is_only_looked_for_beside_its_model() {
    let mut studio = crate::goldsrc::builder::Studio::tiny();
    studio.sequences[1].group = 1;
    let [(_, main), (_, group)] = &studio.files("../tiny")[..] else {
        panic!("a model and one group");
    };
    assert!(main.windows(13).any(|path| path == b"../tiny01.mdl"));
    let missing = |paths: &[&str]| {
        let files = MemoryFiles::from_iter(paths.iter().map(|&path| (path, &group[..])));
        let model = block_on(goldsrc::load(&files, "mod/other.mdl", main));
        model.unwrap().missing.len()
    };
    assert_eq!(missing(&["tiny01.mdl", "mod/../tiny01.mdl"]), 1);
    assert_eq!(missing(&["mod/tiny01.mdl"]), 0);
}

#[test]
fn unknown_statements_count_as_unpacking() {
    let node = format!("node dummy n;{}endnode", "z;".repeat(700_000));
    assert_past(read(&node), limits::EXPANDED_BYTES);
}
