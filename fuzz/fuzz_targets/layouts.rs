//! A file as LYT and VIS, the name of its format, and its text as a path.
#![no_main]

use std::path::{Component, Path};

use bevy_mdl::format::{
    files, identify,
    kotor::{layout::Layout, visibility::RoomVisibility},
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = identify(input);
    if let Ok(layout) = Layout::parse(input) {
        assert!(layout.rooms.iter().all(|room| room.position.is_finite()));
        assert!((layout.door_hooks.iter()).all(|hook| hook.rotation.is_normalized()));
    }
    let _ = RoomVisibility::parse(input);
    if let Some(path) = files::join("models", &String::from_utf8_lossy(input)) {
        let mut parts = Path::new(&path).components();
        assert!(parts.all(|part| matches!(part, Component::Normal(_))));
    }
});
