//! Tiny files for the fuzzer to start from, of the kinds that the crate cannot write itself.

use bevy_mdl::format::kotor::{Game, Platform};
use glam::Vec3;

use crate::{
    blessed::assert_up_to_date,
    goldsrc::{
        builder::{Controller, Studio},
        companions::split,
    },
    kotor_binary::raw::Raw,
    wolfet::build::{COLUMN, HAT, column_frames, mdm, mdx, square},
};

/// A GoldSrc model with one of each kind of record.
fn varied() -> Studio {
    let mut studio = Studio::tiny();
    studio.controllers.push(Controller {
        bone: 1,
        channel: 5,
        range: [0.0, 90.0],
        wraps: true,
        input: 0,
    });
    studio.hitboxes.push((1, 2, [Vec3::ZERO, Vec3::ONE]));
    studio.attachments.push((1, Vec3::X));
    studio.transitions = vec![vec![0, 2], vec![1, 0]];
    let rise = &mut studio.sequences[1];
    rise.clips.push(rise.clips[0].clone());
    rise.events.push((1, 5004, "step"));
    (rise.nodes, rise.blend_range) = ([1, 2, 1], [-45.0, 45.0]);
    studio
}

#[test]
fn the_seeds_are_up_to_date() {
    let mut files = [split(), varied().files("varied")].concat();
    files.push(("column.mdx".into(), mdx(&COLUMN, &column_frames())));
    files.push(("square.mdm".into(), mdm(&[square()], &[HAT])));
    for (stem, game) in [("xbox1", Game::K1), ("xbox2", Game::K2)] {
        let Raw { mdl, mdx } = Raw::sample(game, Platform::Xbox);
        files.extend([(format!("{stem}.mdl"), mdl), (format!("{stem}.mdx"), mdx)]);
    }
    for (name, bytes) in files {
        assert_up_to_date(&format!("tests/samples/seeds/{name}"), &bytes);
    }
}
