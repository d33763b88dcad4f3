//! Real models.

use std::fs;

use bevy_mdl::format::kotor::*;
use glam::Vec3;

use super::{
    compare::{assert_same, at_corners},
    try_read,
};
use crate::{
    kotor_binary::{compile, corpus::binaries, fields::Fields},
    support::corpus,
};

pub const BINARY_FOLDERS: &[&str] = &["characters", "cutscenes", "effects", "rooms", "sabers"];

pub fn models(folders: &[&str]) -> impl Iterator<Item = Model> {
    let listings = folders
        .iter()
        .map(|folder| fs::read_dir(corpus("kotor").join(folder)));
    let paths = listings
        .flat_map(Result::unwrap)
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.to_string_lossy().to_lowercase().contains(".mdl"))
        .map(|path| {
            println!("{}", path.display());
            let mdx = fs::read(path.with_extension("mdx")).ok();
            parse(&fs::read(&path).unwrap(), mdx.as_deref()).unwrap()
        })
}

/// The angle, in degrees, by which the normal of each drawn corner differs.
fn normal_errors(before: &Model, after: &Model) -> Vec<f32> {
    let normals = |model: &Model| {
        let meshes = model.nodes.iter().filter_map(Node::mesh);
        let drawn = meshes.filter(|mesh| {
            mesh.render
                && !mesh.normals.is_empty()
                && !matches!(mesh.kind, MeshKind::Walkmesh(_) | MeshKind::Saber)
        });
        Vec::from_iter(drawn.flat_map(|mesh| at_corners(mesh, &mesh.normals)))
    };
    let pairs = normals(before).into_iter().zip(normals(after));
    pairs
        .map(|(a, b)| Vec3::from(a).angle_between(b.into()).to_degrees())
        .collect()
}

fn share_within(errors: &[f32], degrees: f32) -> f32 {
    errors.iter().filter(|&&error| error < degrees).count() as f32 / errors.len() as f32
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_text_model_reads_cleanly_and_survives_writing() {
    let mut count = 0;
    for model in models(&["text", "text/from-mdlops"]) {
        assert_eq!(model.warnings, []);
        assert_same(&model, &try_read(&write_text(&model).unwrap()).unwrap());
        count += 1;
    }
    assert_eq!(count, 18);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_trip_through_text_keeps_every_field_that_it_does_not_round() {
    // Text has axes and angles, absolute positions, and names for bones.
    let rounded = ["orientation", "rest values", "keys", "planes", "bind poses"];
    let derived = [
        "bone slots",
        "rest controllers",
        "split axes",
        "placeholder faces",
    ];
    let mut count = 0;
    for (path, raw) in binaries() {
        let model = raw.read().unwrap();
        let from_text = try_read(&write_text(&model).unwrap()).unwrap();
        assert_eq!(from_text.warnings, []);
        assert_same(&model, &from_text);
        let copy = compile(&from_text, Variant::of(&raw.mdl).unwrap().game);
        let mut changed = Fields::of(&raw).changed(&Fields::of(&copy));
        changed.retain(|field| !rounded.contains(field) && !derived.contains(field));
        assert_eq!(changed, [""; 0], "{path:?}");
        count += 1;
    }
    assert_eq!(count, 78);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_binary_survives_text_with_normals_from_its_masks() {
    let mut errors = Vec::new();
    for model in models(BINARY_FOLDERS) {
        let text = write_text(&model).unwrap();
        let from_text = parse_text_with(text.as_bytes(), Some(TextOptions::default())).unwrap();
        assert_eq!(from_text.warnings, []);
        assert_same(&model, &from_text);
        let files = write_binary(&from_text, &WriteOptions::new(Game::K2)).unwrap();
        assert_same(&model, &parse(&files.mdl, Some(&files.mdx)).unwrap());
        errors.extend(normal_errors(&model, &from_text));
    }
    let shares = [1.0, 5.0, 20.0].map(|degrees| share_within(&errors, degrees));
    println!("normals within 1, 5 and 20 degrees: {shares:?}");
    // The rest come from compilers that weight faces in other ways, or from edited normals.
    assert!(shares[0] > 0.8 && shares[2] > 0.94);
}
