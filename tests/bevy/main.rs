//! Tests of the plugins, through a real `App` and `AssetServer`.

#[path = "../formats/support.rs"]
mod corpus_path;
mod support;

mod areas;
mod effects;
mod goldsrc;
mod installs;
mod loading;
mod materials;
mod props;
mod rendering;
mod walkmeshes;
