//! The project's own Quake files are what the builder writes. `BEVY_MDL_BLESS=1` writes them anew.

use std::f32::consts::TAU;

use glam::Vec3;

use super::build::{Shape, pak, pcx};

pub const SCRIPT: &str = "models/plate\n{\n\tcull none\n\tdeformVertexes wave 100 sin 0 1 0 1\n\
    \t{\n\t\tmap models/plate.tga\n\t\ttcGen environment\n\t\ttcMod rotate 30\n\t\ttcMod stretch sin 1 0.5 0 1\n\t}\n\
    \t{\n\t\tanimMap 2 models/plate models/other\n\t\tblendFunc GL_ONE GL_ONE_MINUS_SRC_ALPHA\n\t\trgbGen const ( 1 0.5 0 )\n\t}\n}\n";

/// A pointed blob that squashes and leaps.
fn imp() -> Vec<u8> {
    let frame = |step: usize| {
        let leap = (step as f32 * TAU / 8.0).sin();
        let (width, base) = (14.0 - 4.0 * leap, 14.0 * leap.max(0.0));
        let belt = (0..6)
            .map(|it| (glam::Vec2::from_angle(it as f32 * TAU / 6.0) * width).extend(base + 10.0));
        let points = belt.chain([Vec3::Z * (base + 30.0 + 8.0 * leap), Vec3::Z * base]);
        (
            format!("hop{}", step + 1),
            points.map(Vec3::round).collect(),
        )
    };
    let triangles = (0..6)
        .flat_map(|it| [[it, (it + 1) % 6, 6], [(it + 1) % 6, it, 7]])
        .collect();
    // Each has a band of colours that glow.
    let skin = |row: u8| {
        std::array::from_fn(|at| {
            if at / 8 == 3 {
                234
            } else {
                16 * row + 8 + at as u8 % 6
            }
        })
    };
    Shape {
        frames: (0..8).map(frame).collect(),
        triangles,
        ..Shape::square([""])
    }
    .mdl(&[skin(1), skin(3)], &[])
}

pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    let square = Shape::square(["a1", "a2", "b1"]);
    let files: &[(&str, &[u8])] = &[("a/b.txt", b"one one one one"), ("c", b"")];
    vec![
        ("assets/quake/progs/imp.mdl", imp()),
        (
            "tests/samples/quake/group.mdl",
            square.mdl(&[[240; 64]], &[0.1, 0.3, 0.4]),
        ),
        ("tests/samples/quake/square.md2", square.md2()),
        ("tests/samples/quake/square.md3", square.md3()),
        ("tests/samples/quake/square.mdc", square.mdc()),
        ("tests/samples/quake/small.pcx", pcx()),
        ("tests/samples/quake/small.pak", pak(files)),
        ("tests/samples/quake/plate.shader", SCRIPT.into()),
        (
            "tests/samples/quake/animation.cfg",
            "sex m\nheadoffset 1 2 3\n0 2 0 25\n1 -2 2 15 // a\n".into(),
        ),
    ]
}

#[test]
fn the_samples_are_up_to_date() {
    for (path, bytes) in all() {
        crate::blessed::assert_up_to_date(path, &bytes);
    }
}
