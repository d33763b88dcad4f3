//! Enemy Territory's files, and how they find each other.

mod binary;
pub mod build;
mod corpus;
mod finding;
mod posing;
mod text;
mod tinman;

use bevy_mdl::format::{
    FormatError,
    files::{Files, MemoryFiles},
    wolfet::{Animations, Body, MdxCache, Search},
};
use futures_lite::future::block_on;

use build::Tree;

fn body_with(tree: Tree, path: &str, search: &Search) -> Result<Body, FormatError> {
    let files = MemoryFiles::from_iter(tree);
    let bytes = block_on(files.read(path)).unwrap();
    block_on(Body::load(
        &files,
        path,
        &bytes,
        search,
        &MdxCache::default(),
    ))
}

fn body(tree: Tree, path: &str) -> Result<Body, FormatError> {
    body_with(tree, path, &Search::default())
}

fn animations_with(tree: Tree, path: &str, cache: &MdxCache) -> Result<Animations, FormatError> {
    let files = MemoryFiles::from_iter(tree);
    let bytes = block_on(files.read(path)).unwrap();
    block_on(Animations::load(
        &files,
        path,
        &bytes,
        &Search::default(),
        cache,
    ))
}

fn animations(tree: Tree, path: &str) -> Result<Animations, FormatError> {
    animations_with(tree, path, &MdxCache::default())
}

fn warnings(body: &Body) -> Vec<String> {
    let all = body.warnings.iter().chain(&body.animations.warnings);
    all.map(ToString::to_string).collect()
}

fn clip_names(animations: &Animations) -> Vec<&str> {
    animations.clips().map(|(clip, _)| &*clip.name).collect()
}
