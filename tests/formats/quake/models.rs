//! The four formats of models, and PCX.

use bevy_mdl::format::{
    Cause,
    picture::Picture,
    quake::{Model, Palette, PlayerColors},
};
use glam::Vec3;

use super::build::{Shape, pcx};

#[test]
fn each_format_gives_the_same_triangles_in_every_frame() {
    let shape = Shape::square(["a1", "a2", "a3"]);
    for bytes in [
        shape.mdl(&[[0; 64]], &[]),
        shape.md2(),
        shape.md3(),
        shape.mdc(),
    ] {
        let model = Model::parse(&bytes).unwrap();
        let surface = &model.surfaces[0];
        for (frame, (_, points)) in shape.frames.iter().enumerate() {
            for (found, expected) in surface
                .triangles
                .as_flattened()
                .iter()
                .zip(shape.triangles.as_flattened())
            {
                let vertex = surface.frame(frame)[*found as usize];
                assert!(
                    vertex.position.abs_diff_eq(points[*expected], 1e-4)
                        && vertex.normal.abs_diff_eq(Vec3::X, 1e-4)
                );
            }
        }
        assert!(matches!(
            Model::parse(&bytes[..bytes.len() - 1]).unwrap_err().cause(),
            Cause::Truncated { .. }
        ));
    }
}

#[test]
fn a_tag_turns_without_scaling() {
    let shape = Shape::square(["", ""]);
    for bytes in [shape.md3(), shape.mdc()] {
        let pose = Model::parse(&bytes).unwrap().tags[0].poses[1];
        assert!(
            pose.transform_point3(Vec3::X)
                .abs_diff_eq(Vec3::new(1.0, -39.0, -40.0), 1e-4)
        );
    }
}

#[test]
fn a_vertex_on_the_seam_is_split_for_a_triangle_of_the_back() {
    let mut bytes = Shape::square(["a"]).mdl(&[], &[]);
    (bytes[84], bytes[84 + 48 + 16]) = (32, 0);
    let surface = Model::parse(&bytes).unwrap().surfaces.remove(0);
    assert_eq!(surface.uvs.len(), 5);
    assert_eq!(
        [0, 1].map(|it| surface.uvs[surface.triangles[it][0] as usize].x),
        [0.5 / 8.0, 4.5 / 8.0]
    );
}

#[test]
fn a_group_has_its_own_times_unless_they_do_not_rise() {
    for (ends, expected) in [
        ([0.25, 1.0], [(0.0, 0.25), (0.25, 1.0)]),
        ([0.5, 0.5], [(0.0, 0.5), (0.5, 1.0)]),
    ] {
        let model = Model::parse(&Shape::square(["a", "b"]).mdl(&[], &ends)).unwrap();
        assert_eq!(
            Vec::from_iter(
                model
                    .frames
                    .iter()
                    .flat_map(|it| it.group)
                    .map(|it| (it.start, it.end))
            ),
            expected
        );
    }
}

#[test]
fn frames_that_share_their_bytes_cannot_exhaust_memory() {
    let mut shape = Shape::square(["a"]);
    shape.frames[0].1.resize(3000, Vec3::ZERO);
    shape.triangles = (0..1000)
        .map(|it| [3 * it, 3 * it + 1, 3 * it + 2])
        .collect();
    let mut bytes = shape.md2();
    bytes[16..20].fill(0);
    bytes[40..42].fill(255);
    assert!(matches!(
        Model::parse(&bytes).unwrap_err().cause(),
        Cause::PastLimit { .. }
    ));
}

#[test]
fn bright_colours_glow_and_a_player_chooses_two_rows() {
    let skin = Model::parse(
        &Shape::square(["a"]).mdl(&[std::array::from_fn(|at| [15, 254][at % 2])], &[]),
    )
    .unwrap()
    .skins
    .remove(0);
    let palette = Palette::default();
    assert_eq!(
        palette.lit(&skin, false).unwrap()[0].data()[..8],
        [235, 235, 235, 255, 0, 0, 0, 255]
    );
    assert_eq!(
        palette.glowing(&skin, false).unwrap()[0].data()[..8],
        [0, 0, 0, 255, 255, 255, 255, 255]
    );
    assert_eq!(palette.recolored(PlayerColors::default()), palette);
    let chosen = palette.recolored(PlayerColors {
        shirt: 4,
        trousers: 13,
    });
    assert_eq!(
        [chosen.0[18], chosen.0[98]],
        [palette.0[66], palette.0[221]]
    );
}

#[test]
fn a_pcx_has_runs_across_rows_and_padding() {
    let picture = Picture::from_pcx(&pcx()).unwrap();
    assert_eq!((picture.width(), picture.height()), (3, 2));
    assert_eq!(
        Vec::from_iter(picture.data().chunks(4).map(|it| it[0])),
        [1, 1, 1, 1, 0, 200]
    );
}
