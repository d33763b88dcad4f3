//! Poses, tags, clip timing and collapse, against values worked out by hand.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use bevy_mdl::format::wolfet::{Clip, FrameMix, Mdm, Mdx};
use glam::{Affine3A, Quat, Vec3};

use super::build::{COLUMN, HAT, Key, Surface, column_frames, mdm, mdx, square, vertex};

const DIAGONAL: f32 = 10.0 * FRAC_1_SQRT_2;

#[track_caller]
fn assert_near(found: impl Into<Vec3>, expected: [f32; 3]) {
    let found = found.into();
    assert!(
        found.abs_diff_eq(expected.into(), 2e-3),
        "{found} is not {expected:?}"
    );
}

fn column() -> Mdx {
    Mdx::parse(&mdx(&COLUMN, &column_frames())).unwrap()
}

fn one_bone(keys: &[Key]) -> Mdx {
    let frames = Vec::from_iter(keys.iter().map(|&key| ([0.0; 3], vec![key])));
    Mdx::parse(&mdx(&COLUMN[..1], &frames)).unwrap()
}

fn between(from: usize, to: usize, fraction: f32) -> FrameMix {
    FrameMix { from, to, fraction }
}

#[test]
fn the_stored_angles_are_those_of_the_inverse_rotation() {
    // Rz(90) Ry(90) takes Y to -X and Z to Y.
    let rotation = one_bone(&[[90.0, 90.0, 0.0, 0.0, 0.0]]).pose(0).bones[0].rotation();
    assert_near(rotation * Vec3::NEG_X, [0.0, 1.0, 0.0]);
    assert_near(rotation * Vec3::Y, [0.0, 0.0, 1.0]);
}

#[test]
fn a_vertex_is_the_weighted_sum_of_its_points() {
    let (mdx, mdm) = (column(), Mdm::parse(&mdm(&[square()], &[])).unwrap());
    let bones = mdx.pose(1).transforms(&mdx);
    let vertex = &mdm.surfaces[0].vertices[2];
    // 0.25 (2, 4, 20) + 0.75 (6, 0, 30)
    assert_near(vertex.position(&bones), [5.0, 1.0, 27.5]);
    assert_near(vertex.model_normal(&bones), [0.0, 1.0, 0.0]);
}

#[test]
fn a_tag_turns_with_its_bone() {
    let (mdx, mdm) = (column(), Mdm::parse(&mdm(&[], &[HAT])).unwrap());
    let tag = mdm.tags[0].transform(&mdx.pose(1).transforms(&mdx));
    assert_near(tag.translation, [10.0, 2.0, 30.0]);
    assert_near(tag.matrix3.x_axis, [-1.0, 0.0, 0.0]);
}

#[test]
fn angles_mix_the_short_way_round() {
    let mdx = one_bone(&[[0.0, 170.0, 0.0, 0.0, 0.0], [0.0, -170.0, 0.0, 0.0, 0.0]]);
    let rotation = mdx.pose_between(between(0, 1, 0.5)).bones[0].rotation();
    assert_near(rotation * Vec3::X, [-1.0, 0.0, 0.0]);
}

#[test]
fn bones_keep_their_length_between_frames() {
    let mdx = column();
    let bones = mdx.pose_between(between(1, 2, 0.5)).transforms(&mdx);
    assert_near(bones[1].translation, [15.0 + DIAGONAL, 0.0, DIAGONAL]);
}

#[test]
fn local_transforms_multiply_up_to_the_pose() {
    let key = |seed: f64| [17.0, 130.0, -75.0, 40.0, 200.0].map(|angle| angle * seed);
    let frame = |seed: f64| {
        (
            [1.0, 2.0, 3.0],
            [1.0, 2.0, 3.0, 4.0].map(|bone| key(seed * bone)).into(),
        )
    };
    let mdx = Mdx::parse(&mdx(&COLUMN, &[frame(1.0), frame(1.3)])).unwrap();
    let frames = between(0, 1, 0.3);
    let mut chain = Affine3A::IDENTITY;
    for (bone, expected) in mdx
        .pose_between(frames)
        .transforms(&mdx)
        .into_iter()
        .enumerate()
    {
        let (rotation, translation) = (
            mdx.local_rotation(bone, frames),
            mdx.local_translation(bone, frames),
        );
        chain *= Affine3A::from_rotation_translation(rotation, translation);
        assert!(chain.abs_diff_eq(expected, 1e-3), "bone {bone}");
    }
}

#[test]
fn the_torso_mixes_in_by_weight_in_model_space() {
    let mdx = column();
    let bones = mdx.pose(1).with_torso(&mdx.pose(2), &mdx).transforms(&mdx);
    assert_near(bones[1].translation, [10.0, 0.0, 10.0]);
    assert_near(
        bones[2].translation,
        [10.0 + DIAGONAL, 0.0, 10.0 + DIAGONAL],
    );
    assert_near(
        bones[3].translation,
        [20.0 + DIAGONAL, 0.0, 10.0 + DIAGONAL],
    );
    assert_near(bones[1].matrix3.x_axis, [0.0, 1.0, 0.0]);
    assert_near(bones[2].matrix3.x_axis, [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0]);
    assert_near(bones[3].matrix3.x_axis, [1.0, 0.0, 0.0]);
}

#[test]
fn the_twist_turns_bones_about_the_torso_parent_by_a_plain_mix_of_matrices() {
    let mdx = column();
    let bones = mdx.pose(2).twisted(&mdx, Quat::from_rotation_z(FRAC_PI_2));
    assert_near(bones[1].translation, [30.0, 0.0, 0.0]);
    assert_near(bones[2].translation, [35.0, 5.0, 0.0]);
    assert_near(bones[2].matrix3.x_axis, [0.5, 0.5, 0.0]);
    assert_near(bones[3].translation, [30.0, 20.0, 0.0]);
}

fn clip(row: &str) -> Clip {
    Clip::parse_table(row.as_bytes()).unwrap().0.remove(0)
}

fn steps(clip: &Clip) -> [usize; 8] {
    std::array::from_fn(|step| clip.frames_at((step as f32 + 0.1) / clip.fps).from)
}

#[test]
fn a_clip_without_loop_frames_holds_its_last() {
    let clip = clip("a 10 4 0 21.5 0 0 0");
    assert_eq!(steps(&clip), [10, 11, 12, 13, 13, 13, 13, 13]);
    assert_eq!((clip.length(), clip.cycle()), (3.0 / 21.5, None));
}

#[test]
fn the_last_frames_repeat_after_one_pass() {
    let clip = clip("a 10 4 3 2 0 0 0");
    assert_eq!(steps(&clip), [10, 11, 12, 13, 11, 12, 13, 11]);
    assert_eq!((clip.length(), clip.cycle()), (1.5, Some(0.5..2.0)));
    assert_eq!(clip.frames_at(1.625), between(13, 11, 0.25));
}

#[test]
fn a_reversed_clip_loops_its_last_steps() {
    assert_eq!(
        steps(&clip("a 10 4 2 5 0 0 1")),
        [13, 12, 11, 10, 11, 10, 11, 10]
    );
}

#[test]
fn any_time_gives_frames_of_the_clip() {
    for time in [-1.0, f32::NAN, f32::INFINITY, 1e30] {
        let FrameMix { from, to, fraction } = clip("a 10 4 2 5 0 0 0").frames_at(time);
        assert!((10..14).contains(&from) && (10..14).contains(&to), "{time}");
        assert!((0.0..=1.0).contains(&fraction), "{time}");
    }
}

#[test]
fn collapse_follows_chains_and_drops_flat_triangles() {
    let surface = Surface {
        vertices: vec![vertex(&[]); 6],
        triangles: vec![[0, 1, 5], [1, 2, 3], [3, 4, 5], [0, 3, 4]],
        collapse: vec![0, 0, 0, 1, 2, 4],
        ..Surface::default()
    };
    let surface = &Mdm::parse(&mdm(&[surface], &[])).unwrap().surfaces[0];
    assert_eq!(surface.collapsed(6), surface.triangles);
    assert_eq!(surface.collapsed(5), [[0, 1, 4], [1, 2, 3], [0, 3, 4]]);
    assert_eq!(surface.collapsed(3), [[0, 1, 2], [0, 1, 2]]);
    assert!(surface.collapsed(0).is_empty());
}

#[test]
fn detail_falls_with_the_size_on_screen_down_to_the_minimum() {
    let mut mdm = Mdm::parse(&mdm(&[square()], &[])).unwrap();
    assert_eq!([1.0, 0.125].map(|radius| mdm.detail(radius)), [1.0, 0.625]);
    (mdm.lod_scale, mdm.lod_bias) = (2.0, 0.5);
    assert_eq!(mdm.detail(0.125), 0.75);
    assert_eq!(
        [0.9, 0.8, 0.0].map(|detail| mdm.surfaces[0].vertices_at(detail)),
        [4, 3, 3]
    );
}
