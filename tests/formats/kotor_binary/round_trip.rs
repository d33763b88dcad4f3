//! Random models read back as they were written.

use bevy_mdl::format::{Keys, kotor::*};
use glam::{Quat, Vec3};
use proptest::prelude::*;

use super::{kept_by, meshes_mut, recompile};
use crate::kotor_text::round_trip::{any_model, seeded};

/// Adds what only a compiled model holds, and takes out what only text does.
pub fn compilable(mut model: Model) -> Model {
    for (node, number) in model.nodes.iter_mut().zip((0..100).rev()) {
        node.part_number = Some(number);
        node.scale = f32::from(number % 3);
    }
    for (index, mesh) in meshes_mut(&mut model).enumerate() {
        mesh.normals = mesh
            .positions
            .iter()
            .map(|&point| Vec3::from(point).normalize().into())
            .collect();
        mesh.tangent_space = index % 2 == 0 && mesh.kind != MeshKind::Saber;
        mesh.hide_in_hologram = mesh.render;
        mesh.dirt.texture = index as u16;
        match &mut mesh.kind {
            MeshKind::Walkmesh(walkmesh) => walkmesh.room_links.clear(),
            MeshKind::Skin(skin) => {
                // A node has room for one slot.
                skin.bones.dedup_by_key(|bone| bone.node);
                for (joints, weights) in skin.joints.iter_mut().zip(&skin.weights) {
                    joints[1] = u16::from(weights[1] > 0.0 && skin.bones.len() > 1);
                }
            }
            MeshKind::Saber => {
                mesh.uvs.resize(Mesh::SABER_VERTICES, [0.0; 2]);
                (mesh.colors, mesh.lightmap_uvs, mesh.extra_uvs) = Default::default();
            }
            _ => {}
        }
    }
    model
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_written_model_reads_back_equal(
        model in any_model().prop_map(compilable),
        game in prop::sample::select(&[Game::K1, Game::K2][..]),
    ) {
        prop_assert_eq!(recompile(&model, &WriteOptions::new(game)), kept_by(game, model));
    }

    #[test]
    fn packed_orientations_stay_within_a_few_degrees(xyzw in [-1f32..1.0, -1f32..1.0, -1f32..1.0, -1f32..1.0]) {
        let rotation = Quat::from_array(xyzw).normalize();
        let model = super::writing::animated(ControllerId::Orientation, Keys::linear([(0.0, rotation.to_array())]));
        let mut options = WriteOptions::default();
        let plain_size = write_binary(&model, &options)?.mdl.len();
        options.pack_orientations = true;
        prop_assert_eq!(write_binary(&model, &options)?.mdl.len(), plain_size - 12);

        let keys = &recompile(&model, &options).animations[0].nodes[0].controllers[0].keys;
        let error = keys.sample_rotation(0.0).angle_between(rotation).to_degrees();
        // Near a half turn, w is the root of a small and inaccurate difference.
        let allowed = if rotation.w.abs() > 0.5 { 0.4 } else { 7.0 };
        prop_assert!(error < allowed, "{} degrees", error);
    }
}
