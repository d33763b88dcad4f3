//! Mesh nodes to Bevy meshes.

use bevy_asset::RenderAssetUsages;
use bevy_math::Mat4;
use bevy_mesh::{Indices, Mesh, PrimitiveTopology, VertexAttributeValues};

use super::{dangly, saber, surface::Surfaces, tangents};
use crate::{
    asset::{Extras, Import, MAX_JOINTS, MdlWarning, Skin},
    format::kotor::{self, MeshKind, Model, NodeKind},
    walkmesh::{SurfaceMaterial, Walkmesh},
};

/// Moves the model's vertices into meshes.
pub(super) async fn import(import: &mut Import<'_, '_>, model: Model) {
    let surfaces = Surfaces::of(&model);
    let mut blades = saber::blades(&model);
    for (node, source) in model.nodes.into_iter().enumerate() {
        let NodeKind::Mesh(mut source) = source.kind else {
            continue;
        };
        if source.triangles.is_empty() {
            continue;
        }
        if let Some(walkmesh) = walkmesh(&source) {
            import.model.nodes[node].extras.insert(walkmesh);
        }
        if !surfaces.draws(&source) {
            continue;
        }
        // Pictures are stored top row first, and the files count v from the bottom.
        for [_, v] in source.uvs.iter_mut().chain(&mut source.lightmap_uvs) {
            *v = 1.0 - *v;
        }

        let surface = surfaces.describe(import, &source).await;
        let mut extras = Extras::default();
        match &source.kind {
            MeshKind::Rigid | MeshKind::Skin(_) | MeshKind::Walkmesh(_) => {}
            MeshKind::Dangly(springs) => {
                extras.insert(dangly::describe(springs));
            }
            MeshKind::Saber => {
                if let Some(blade) = blades.remove(&node) {
                    extras.insert(blade);
                }
            }
        }

        let kind = std::mem::replace(&mut source.kind, MeshKind::Rigid);
        let mut mesh = mesh(import, *source);
        let skin = match kind {
            MeshKind::Skin(skin) => add_skin(import, node, skin, &mut mesh),
            _ => None,
        };
        let index = import.add_mesh(node, mesh, skin);
        import.model.meshes[index].extras = std::mem::take(&mut extras);
        import.set_surface(index, surface);
    }
}

fn walkmesh(source: &kotor::Mesh) -> Option<Walkmesh> {
    let MeshKind::Walkmesh(_) = source.kind else {
        return None;
    };
    let material = |face| SurfaceMaterial(source.face_materials.get(face).copied().unwrap_or(0));
    Walkmesh::new(
        source.positions.iter().copied().map(Into::into).collect(),
        source.triangles.clone(),
        (0..source.triangles.len()).map(material).collect(),
    )
}

fn mesh(import: &mut Import, mut source: kotor::Mesh) -> Mesh {
    let vertices = source.positions.len();
    let mut mesh = Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, source.positions)
    .with_inserted_indices(Indices::U32(source.triangles.into_flattened()));
    if source.normals.is_empty() {
        mesh.compute_area_weighted_normals();
    } else {
        mesh.insert_attribute(Mesh::ATTRIBUTE_NORMAL, source.normals);
    }
    let has_uvs = !source.uvs.is_empty();
    if !has_uvs {
        // A texture may still be named or set later, and shaders expect this set before the second.
        source.uvs = vec![[0.0; 2]; vertices];
    }
    mesh.insert_attribute(Mesh::ATTRIBUTE_UV_0, source.uvs);
    if !source.lightmap_uvs.is_empty() {
        mesh.insert_attribute(Mesh::ATTRIBUTE_UV_1, source.lightmap_uvs);
    }
    if !source.colors.is_empty() {
        let colors = source.colors.iter().map(|&[r, g, b]| {
            bevy_color::ColorToComponents::to_f32_array(
                bevy_color::Color::srgb(r, g, b).to_linear(),
            )
        });
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, colors.collect::<Vec<_>>());
    }
    if source.tangent_space
        && has_uvs
        && let Err(error) = tangents::add(&mut mesh)
    {
        import.warn(MdlWarning::Repaired(format!(
            "a bump-mapped mesh has no tangents: {error}"
        )));
    }
    mesh
}

fn add_skin(
    import: &mut Import,
    node: usize,
    mut skin: kotor::Skin,
    mesh: &mut Mesh,
) -> Option<Skin> {
    if skin.bones.len() >= MAX_JOINTS {
        let name = import.model.nodes[node].name();
        import.warn(MdlWarning::Repaired(format!(
            "the skin {name:?} has more bones than Bevy draws, so it is rigid"
        )));
        return None;
    }
    let mut joints: Vec<_> = skin
        .bones
        .iter()
        .map(|bone| (bone.node, Mat4::from(bone.inverse_bind())))
        .collect();
    // A vertex without weights follows the skin's own node.
    let own_joint = joints.len();
    for (indices, weights) in skin.joints.iter_mut().zip(&mut skin.weights) {
        if *weights == [0.0; 4] {
            joints.resize(own_joint + 1, (node, Mat4::IDENTITY));
            (indices[0], weights[0]) = (own_joint as u16, 1.0);
        }
    }
    mesh.insert_attribute(
        Mesh::ATTRIBUTE_JOINT_INDEX,
        VertexAttributeValues::Uint16x4(skin.joints),
    );
    mesh.insert_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, skin.weights);
    Some(import.add_skin(joints))
}
