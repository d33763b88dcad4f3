//! A character with its scripts, mesh and skeleton, read from each file that can start one.
#![no_main]

use bevy_mdl::format::wolfet::{Animations, Body, Clip, MdxCache, Search, Skin};
use bevy_mdl_fuzz::{named, split};
use futures_lite::future::block_on;

const PATHS: [&str; 6] = [
    "characters/tinman.char",
    "animations/tinman.anim",
    "animations/tinman.aninc",
    "models/tinman/body_teal.skin",
    "animations/tinman.mdx",
    "models/tinman/body.mdm",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let parts = split(input);
    let files = named(PATHS, parts);
    let [character, _, table, skin, skeleton, mesh] = parts.map(Option::unwrap_or_default);
    let (search, cache) = (Search::default(), MdxCache::default());

    let _ = (Clip::parse_table(table), Skin::parse(skin));
    let _ = block_on(Animations::load(
        &files, PATHS[4], skeleton, &search, &cache,
    ));
    let (path, bytes) = [(PATHS[0], character), (PATHS[5], mesh)][input.len() % 2];
    let Ok(body) = block_on(Body::load(&files, path, bytes, &search, &cache)) else {
        return;
    };
    let skeleton = body.animations.skeleton();
    for (clip, mdx) in body.animations.clips() {
        let pose = mdx.pose_between(clip.frames_at(1.5 * clip.length()));
        assert!(
            pose.transforms(skeleton)
                .iter()
                .all(|bone| bone.is_finite())
        );
    }
    let bones = skeleton.pose(0).transforms(skeleton);
    for surface in &body.mesh.surfaces {
        surface.collapsed(surface.vertices_at(body.mesh.detail(0.1)));
        assert!((surface.vertices.iter()).all(|vertex| vertex.position(&bones).is_finite()));
    }
    assert!((body.mesh.tags.iter()).all(|tag| tag.transform(&bones).is_finite()));
});
