//! Real models.

use bevy_mdl::format::kotor::*;
use glam::Vec3;

use super::{kept_by, recompile};
use crate::kotor_text::corpus::{BINARY_FOLDERS, models};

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
