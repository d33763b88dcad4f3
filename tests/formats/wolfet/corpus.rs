//! Real files from the game and from a mod.

use glam::Vec3;

use super::{body, build::read_tree, warnings};
use crate::support::corpus;

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn the_games_bodies_find_every_clip_and_texture() {
    for path in [
        "characters/temperate/allied/soldier.char",
        "characters/temperate/axis/engineer.char",
        "models/players/temperate/allied/soldier/body.mdm",
        "models/players/temperate/axis/engineer/body.mdm",
        "models/players/temperate/common/naked.mdm",
    ] {
        let body = body(read_tree(corpus("wolfet")), &format!("etmain/{path}")).unwrap();
        assert_eq!(body.animations.clips().count(), 232, "{path}");
        assert!(body.textures.iter().all(Option::is_some), "{path}");
        let warnings = warnings(&body);
        assert!(
            matches!(&warnings[..], [one] if one.contains("firing_crch_2h")),
            "{warnings:#?}"
        );
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn skinning_gives_the_bounds_that_the_mods_frames_store() {
    let body = body(
        read_tree(corpus("wolfet")),
        "tce/models/players/temperate/female/soldier/body.mdm",
    )
    .unwrap();
    assert!(
        body.skin_path
            .unwrap()
            .ends_with("axis/soldier/body_f.skin")
    );
    let mdx = body.animations.skeleton();
    let mut errors = Vec::new();
    for frame in (0..mdx.frames.len()).step_by(50) {
        let bones = mdx.pose(frame).transforms(mdx);
        let vertices = body
            .mesh
            .surfaces
            .iter()
            .flat_map(|surface| &surface.vertices);
        let low = vertices
            .map(|vertex| vertex.position(&bones))
            .fold(Vec3::MAX, Vec3::min);
        errors.extend((low - mdx.frames[frame].bounds[0]).abs().to_array());
    }
    errors.sort_by(f32::total_cmp);
    assert!(errors[errors.len() / 2] < 0.05, "{errors:?}");
}
