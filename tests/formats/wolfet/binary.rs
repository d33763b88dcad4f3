//! Reading MDM and MDX files, sound and corrupt.

use bevy_mdl::format::{
    Cause, Place,
    wolfet::{Mdm, Mdx},
};
use glam::{Quat, Vec2, Vec3};

use super::build::{COLUMN, HAT, column_frames, mdm, mdx, square};

fn mesh() -> Vec<u8> {
    mdm(&[square(), square()], &[HAT])
}

fn skeleton() -> Vec<u8> {
    mdx(&COLUMN, &column_frames())
}

fn patched(mut bytes: Vec<u8>, at: usize, word: i32) -> Vec<u8> {
    bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
    bytes
}

const NAN: i32 = 0x7fc0_0000;
/// After the header and four frames of four bones.
const BONES_AT: usize = 96 + 4 * (52 + 4 * 12);
const VERTICES_AT: usize = 100 + 176;
/// After four vertices with five weights in all.
const TRIANGLES_AT: usize = VERTICES_AT + 4 * 24 + 5 * 20;

#[test]
fn a_skeleton_gives_its_bones_and_frames() {
    let mdx = Mdx::parse(&skeleton()).unwrap();
    let chest = &mdx.bones[2];
    assert_eq!((&*chest.name, chest.parent), ("Chest", Some(1)));
    assert_eq!((chest.torso_weight, chest.distance), (0.5, 10.0));
    assert_eq!((mdx.torso_parent, mdx.frames.len()), (1, 4));
    assert_eq!(mdx.frames[3].root, Vec3::X * 30.0);
    assert_eq!(mdx.keys(1)[2].angles, [0, -16_384, 0]);
    assert_eq!(mdx.keys(1)[2].direction, [-16_384, 0]);
}

#[test]
fn a_mesh_gives_its_surfaces_and_tags() {
    let mdm = Mdm::parse(&mesh()).unwrap();
    let surface = &mdm.surfaces[1];
    assert_eq!((&*surface.name, surface.min_vertices), ("U_Body", 3));
    assert_eq!(surface.triangles, [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(surface.collapse, [0, 0, 1, 2]);
    assert_eq!(surface.vertices[2].uv, Vec2::new(0.25, 0.75));
    let weight = surface.vertices[2].weights[1];
    assert_eq!(
        (weight.bone, weight.weight, weight.offset),
        (3, 0.75, Vec3::Y * 4.0)
    );
    assert_eq!((&*mdm.tags[0].name, mdm.tags[0].bone), ("tag_hat", 3));
}

#[test]
fn a_parent_may_follow_its_child() {
    let bones = [("tip", 1, 0.0, 3.0), ("root", -1, 0.0, 0.0)];
    let mdx = Mdx::parse(&mdx(&bones, &[([1.0, 0.0, 0.0], vec![[0.0; 5]; 2])])).unwrap();
    assert_eq!(mdx.pose(0).transforms(&mdx)[0].translation.x, 4.0);
}

#[test]
fn a_corrupt_skeleton_is_refused_with_the_offset() {
    for (at, word, cause) in [
        (4, 3, "version 3"),
        (72, 0, "at least one frame"),
        (76, 1 << 20, "too many bones"),
        (80, -1, "zero or more"),
        (88, 4, "bone 4 does not exist"),
        (96 + 44, NAN, "NaN"),
        (BONES_AT + 64, 3, "cycle"),
        (BONES_AT + 80 + 64, 9, "bone 9 does not exist"),
    ] {
        let error = Mdx::parse(&patched(skeleton(), at, word)).unwrap_err();
        assert_eq!(error.place(), Place::Offset(at), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_corrupt_mesh_is_refused_with_the_offset() {
    for (at, word, cause) in [
        (80, i32::MAX, "too many surfaces"),
        (100 + 144, i32::MAX, "too many vertices"),
        (100 + 172, 0, "a step forward"),
        (VERTICES_AT + 20, -1, "zero or more"),
        (VERTICES_AT + 24 + 8, NAN, "NaN"),
        (TRIANGLES_AT + 8, 4, "vertex 4 does not exist"),
    ] {
        let error = Mdm::parse(&patched(mesh(), at, word)).unwrap_err();
        assert_eq!(error.place(), Place::Offset(at), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_bone_that_the_skeleton_lacks_is_refused_with_the_offset() {
    let mdm = Mdm::parse(&patched(mesh(), VERTICES_AT + 24, 4)).unwrap();
    let error = mdm
        .check_fit(&Mdx::parse(&skeleton()).unwrap())
        .unwrap_err();
    assert_eq!(error.place(), Place::Offset(VERTICES_AT + 24));
}

#[test]
fn what_the_game_can_draw_without_is_forgiven() {
    let bytes = patched(patched(mesh(), VERTICES_AT, NAN), TRIANGLES_AT + 24 + 8, 3);
    let surface = &Mdm::parse(&bytes).unwrap().surfaces[0];
    assert_eq!(surface.vertices[0].normal, Vec3::ZERO);
    assert_eq!(surface.vertices_at(0.0), 4);
}

#[test]
fn a_short_file_is_refused() {
    let (mesh, skeleton) = (mesh(), skeleton());
    // The last 16 bytes of the mesh are the tag's bone references, which are not needed.
    let meshes = (0..mesh.len() - 16).map(|end| Mdm::parse(&mesh[..end]).unwrap_err());
    let skeletons = (0..skeleton.len()).map(|end| Mdx::parse(&skeleton[..end]).unwrap_err());
    for error in meshes.chain(skeletons) {
        assert!(matches!(error.cause(), Cause::Truncated { .. }), "{error}");
    }
}

#[test]
fn whatever_parses_after_any_word_is_changed_poses_to_finite_points() {
    let (mesh, skeleton) = (mesh(), skeleton());
    let mut posed = 0;
    let mut pose = |mesh: &[u8], skeleton: &[u8]| {
        let (Ok(mdm), Ok(mdx)) = (Mdm::parse(mesh), Mdx::parse(skeleton)) else {
            return;
        };
        if mdm.check_fit(&mdx).is_ok() {
            let bones = mdx.pose(0).twisted(&mdx, Quat::from_rotation_z(1.0));
            for surface in &mdm.surfaces {
                assert!(
                    surface
                        .vertices
                        .iter()
                        .all(|v| v.position(&bones).is_finite())
                );
                assert!(
                    surface.collapsed(surface.vertices_at(0.0)).len() <= surface.triangles.len()
                );
            }
            assert!(mdm.tags.iter().all(|tag| tag.transform(&bones).is_finite()));
            posed += 1;
        }
    };
    for word in [0, 1, 5, -1, i32::MIN, i32::MAX, NAN, 0x7f7f_ffff] {
        for at in (0..mesh.len()).step_by(4) {
            pose(&patched(mesh.clone(), at, word), &skeleton);
        }
        for at in (0..skeleton.len()).step_by(4) {
            pose(&mesh, &patched(skeleton.clone(), at, word));
        }
    }
    assert!(posed > 1_000, "{posed}");
}
