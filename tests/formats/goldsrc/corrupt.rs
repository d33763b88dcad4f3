//! Damaged files give errors with their offset.

use bevy_mdl::format::{Cause, Place, goldsrc};

use super::builder::{Studio, Submodel};

fn tiny() -> Vec<u8> {
    Studio::tiny().files("tiny").remove(0).1
}

/// Follows a chain of offsets, each at a field of the structure that the last one led to.
fn follow(bytes: &[u8], fields: &[usize]) -> usize {
    fields.iter().fold(0, |at, field| {
        u32::from_le_bytes(*bytes[at + field..].first_chunk().unwrap()) as usize
    })
}

fn set(bytes: &mut [u8], at: usize, value: u32) {
    bytes[at..at + 4].copy_from_slice(&value.to_le_bytes());
}

#[test]
fn a_bad_field_is_blamed_at_its_offset() {
    let cases: [(&[usize], usize, u32, &str); 10] = [
        (&[], 140, u32::MAX, "too many bones"),
        (&[144], 32, 1, "earlier bone 1 does not exist"),
        (&[144], 40, 0, "controller 0 does not exist"),
        (&[144], 64, f32::NAN.to_bits(), "found \"NaN\""),
        (&[168], 56, 1 << 30, "too many frames"),
        (&[168], 156, 3, "sequence group 3 does not exist"),
        (&[184], 68, 1 << 20, "too many pixels"),
        (&[200], 0, 9, "texture 9 does not exist"),
        (&[208, 72, 84], 0, 2, "bone 2 does not exist"),
        (&[208, 72, 76, 4], 2, 4, "vertex 4 does not exist"),
    ];
    for (structure, field, value, message) in cases {
        let mut bytes = tiny();
        let at = follow(&bytes, structure) + field;
        set(&mut bytes, at, value);
        let error = goldsrc::parse(&bytes).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
        assert_eq!(error.place(), Place::Offset(at), "{error}");
    }
}

#[test]
fn every_truncation_is_an_error() {
    let bytes = tiny();
    for length in 0..bytes.len() {
        assert!(goldsrc::parse(&bytes[..length]).is_err(), "{length}");
    }
}

#[test]
fn whatever_survives_a_wild_word_has_its_indices_in_range() {
    let (original, mut corners) = (tiny(), 0);
    for at in (0..original.len() - 3).step_by(4) {
        for value in [0, 1, 300, 0x7fff_ffff, u32::MAX] {
            let mut bytes = original.clone();
            set(&mut bytes, at, value);
            let Ok(model) = goldsrc::parse(&bytes) else {
                continue;
            };
            for submodel in model.body_groups.iter().flat_map(|part| &part.submodels) {
                let triangles = submodel.meshes.iter().flat_map(|mesh| &mesh.triangles);
                for corner in triangles.flatten() {
                    let vertex = submodel.vertices[usize::from(corner.vertex)];
                    assert!(usize::from(vertex.bone) < model.bones.len());
                    assert!(vertex.vector.is_finite());
                    corners += 1;
                }
            }
        }
    }
    // Most words are names and numbers that any value suits.
    assert!(
        corners > original.len(),
        "only {corners} corners were checked"
    );
}

#[test]
fn meshes_that_share_one_long_strip_are_refused() {
    let mut submodel = Submodel::quad("many", 0, false);
    submodel.meshes = vec![submodel.meshes[0].clone(); 100];
    submodel.meshes[0].1[0].corners = vec![[0; 3]; 30_000];
    let mut studio = Studio::tiny();
    studio.body_groups[0].1[0] = submodel;
    let mut bytes = studio.files("tiny").remove(0).1;
    let meshes = follow(&bytes, &[208, 72, 76]);
    for mesh in 1..100 {
        bytes.copy_within(meshes..meshes + 20, meshes + 20 * mesh);
    }
    let error = goldsrc::parse(&bytes).unwrap_err();
    assert!(matches!(error.cause(), Cause::PastLimit { .. }), "{error}");
}
