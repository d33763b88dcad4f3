//! Real models.

use std::{fs, path::PathBuf};

use bevy_mdl::format::kotor::*;
use glam::Vec3;

use super::{compile, fields::Fields, files_at, kept_by, raw::Raw, recompile};
use crate::{
    kotor_text::corpus::{BINARY_FOLDERS, models},
    support::corpus,
};

/// Every compiled model that is a file of its own.
pub fn binaries() -> impl Iterator<Item = (PathBuf, Raw)> {
    let folders = BINARY_FOLDERS.iter().map(|it| corpus("kotor").join(it));
    let overrides = ["k1/Override", "k2/override"].map(|it| corpus("kotor-modules").join(it));
    let entries = folders
        .chain(overrides)
        .flat_map(|it| fs::read_dir(it).unwrap());
    let paths = entries.map(|entry| entry.unwrap().path());
    let models = paths.filter(|it| it.extension().is_some_and(|it| it == "mdl"));
    let files = models.map(|path| (path.clone(), files_at(&path)));
    files.filter(|(_, raw)| Variant::of(&raw.mdl).is_some())
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn binary_to_binary_keeps_every_field_or_names_it() {
    let mut count = 0;
    for (path, raw) in binaries() {
        let (model, fields) = (raw.read().unwrap(), Fields::of(&raw));
        for game in [Game::K1, Game::K2] {
            let copy = compile(&model, game);
            let warnings = binary_warnings(&model, &WriteOptions::new(game));
            let is_named = warnings.iter().any(|it| it.to_string().contains("dirt"));
            let lost = Vec::from_iter(is_named.then_some("dirt and hologram"));
            assert_eq!(
                fields.changed(&Fields::of(&copy)),
                lost,
                "{path:?} for {game:?}"
            );
            // This covers what the fields leave out: orientation keys and weights.
            let (copy, kept) = (copy.read().unwrap(), kept_by(game, model.clone()));
            assert!(
                copy.nodes == kept.nodes && copy.animations == kept.animations,
                "{path:?}"
            );
        }
        count += 1;
    }
    assert_eq!(count, 78);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_supermodel_of_dummies_keeps_its_alpha_tracks() {
    let base = files_at(&corpus("kotor/characters/S_HoloDodonna.mdl"));
    let base = base.read().unwrap();
    let nodes = base.animations.iter().flat_map(|it| &it.nodes);
    let on_dummies = nodes.filter(|it| base.nodes[it.target.unwrap()].kind == NodeKind::Dummy);
    let tracks = on_dummies.flat_map(|node| &node.controllers);
    assert_eq!(
        tracks.filter(|it| it.id == ControllerId::Alpha).count(),
        854
    );
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_binary_reads_cleanly_and_back_equal_from_both_games() {
    let mut count = 0;
    for model in models(BINARY_FOLDERS) {
        assert_eq!(model.warnings, []);
        for game in [Game::K1, Game::K2] {
            let is_equal =
                recompile(&model, &WriteOptions::new(game)) == kept_by(game, model.clone());
            assert!(is_equal, "{} for {game:?}", model.name);
        }
        count += 1;
    }
    assert_eq!(count, 46);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_skin_at_rest_is_where_its_node_puts_it() {
    let mut count = 0;
    for model in models(&["characters"]) {
        let rest = model.rest_transforms();
        for (node, own) in model.nodes.iter().zip(&rest) {
            let Some(Mesh {
                kind: MeshKind::Skin(skin),
                positions,
                ..
            }) = node.mesh()
            else {
                continue;
            };
            let bones = Vec::from_iter(
                skin.bones
                    .iter()
                    .map(|bone| rest[bone.node] * bone.inverse_bind()),
            );
            for ((&point, joints), weights) in positions.iter().zip(&skin.joints).zip(&skin.weights)
            {
                let pull = |i: usize| {
                    bones[usize::from(joints[i])].transform_point3(point.into()) * weights[i]
                };
                let skinned: Vec3 = (0..4).map(pull).sum();
                assert!(skinned.abs_diff_eq(own.transform_point3(point.into()), 1e-4));
            }
            count += 1;
        }
    }
    assert!(count > 50);
}
