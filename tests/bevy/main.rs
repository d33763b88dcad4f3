//! Tests of the plugins, through a real `App` and `AssetServer`.

#[macro_use]
#[path = "../formats/support.rs"]
mod corpus_path;
#[path = "../formats/kotor_data/build.rs"]
#[expect(dead_code, reason = "the other test binary uses the rest")]
mod game_data;
mod logs;
mod models;
#[path = "../formats/world/packing.rs"]
mod packing;
#[path = "../formats/quake/build.rs"]
#[expect(dead_code, reason = "the other test binary uses the rest")]
mod quake_files;
#[path = "../formats/source/build.rs"]
#[expect(dead_code, reason = "the other test binary uses the rest")]
mod source_files;
mod support;
#[path = "../../examples/viewer/windowless.rs"]
mod windowless;

mod animator;
mod areas;
mod effects;
mod entities;
mod gameplay;
mod goldsrc;
mod inheritance;
mod inspecting;
mod installs;
mod kotor;
mod loading;
mod materials;
mod mutations;
mod order;
mod particles;
mod posing;
mod props;
mod quake;
mod reflection;
mod rendering;
mod source_engine;
mod sources;
mod spawning;
#[cfg(feature = "cli")]
mod tool;
mod walkmeshes;
mod wolfet;
