//! Meshes to Bevy's, with their skins, materials and levels of detail.

use bevy_asset::{Handle, RenderAssetUsages};
use bevy_color::ColorToComponents;
use bevy_ecs::prelude::*;
use bevy_math::Vec4;
use bevy_mesh::{
    Indices, Mesh, PrimitiveTopology, VertexAttributeValues, skinning::SkinnedMeshInverseBindposes,
};

use super::Store;
use crate::{
    asset::{Extras, MdlAssetLabel, MdlMesh, MdlSurface, Prototype, Skin, to_linear},
    effects::DetailLevels,
    model::{self, Deform, Geometry, MAX_JOINTS, MdlWarning},
};

const _: () = assert!(MAX_JOINTS <= bevy_pbr::MAX_JOINTS);

/// Adds a mesh to the prototype, as yet without its assets.
pub(super) fn add(prototype: &mut Prototype, source: &model::Mesh, surface: &MdlSurface) {
    let (node, index) = (prototype.nodes[source.node].name(), prototype.meshes.len());
    let mut extras = Extras::default();
    surface.add_to(&mut extras);
    prototype.meshes.push(MdlMesh {
        name: Name::new(format!("{node}.Mesh{index}")),
        node: source.node,
        mesh: Handle::default(),
        material: Handle::default(),
        skin: None,
        visible: source.is_drawn,
        reshaped_vertices: 0,
        extras,
    });
}

/// Also tells what the mesh had to go without.
fn convert(geometry: Geometry) -> (Mesh, Option<String>) {
    let indices = match geometry.indices {
        model::Indices::U16(indices) => Indices::U16(indices),
        model::Indices::U32(indices) => Indices::U32(indices),
    };
    let mut mesh = Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_indices(indices)
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, geometry.positions)
    .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, geometry.uvs);
    if geometry.normals.is_empty() {
        mesh.compute_area_weighted_normals();
    } else {
        mesh.insert_attribute(Mesh::ATTRIBUTE_NORMAL, geometry.normals);
    }
    if !geometry.lightmap_uvs.is_empty() {
        mesh.insert_attribute(Mesh::ATTRIBUTE_UV_1, geometry.lightmap_uvs);
    }
    if !geometry.colors.is_empty() {
        let colors = geometry
            .colors
            .iter()
            .map(|&it| to_linear(it.into()).to_f32_array());
        mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, Vec::from_iter(colors));
    }
    let mut fault = None;
    if geometry.needs_tangents {
        fault = add_tangents(&mut mesh).err();
    }
    if !geometry.joints.is_empty() {
        let joints = VertexAttributeValues::Uint16x4(geometry.joints);
        mesh.insert_attribute(Mesh::ATTRIBUTE_JOINT_INDEX, joints);
        mesh.insert_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, geometry.weights);
        if let Err(error) = mesh.generate_skinned_mesh_bounds() {
            fault = Some(format!("has a skin without bounds: {error}"));
        }
    }
    (mesh, fault)
}

fn add_tangents(mesh: &mut Mesh) -> Result<(), String> {
    let generated = mesh.generate_tangents();
    generated.map_err(|error| format!("is bump-mapped, but has no tangents: {error}"))?;
    if let Some(VertexAttributeValues::Float32x4(tangents)) =
        mesh.attribute_mut(Mesh::ATTRIBUTE_TANGENT)
    {
        // Products of huge positions and UVs overflow.
        for tangent in tangents
            .iter_mut()
            .filter(|it| !Vec4::from(**it).is_finite())
        {
            *tangent = [1.0, 0.0, 0.0, 1.0];
        }
    }
    Ok(())
}

/// Makes and stores the assets of each of the prototype's meshes.
pub(super) fn store(
    prototype: &mut Prototype,
    sources: Vec<model::Mesh>,
    store: &mut Store,
    warnings: &mut Vec<MdlWarning>,
) {
    let mut skins = 0;
    for (index, (mesh, source)) in prototype.meshes.iter_mut().zip(sources).enumerate() {
        let node = prototype.nodes[mesh.node].name();
        let mut convert = |geometry| {
            let (mesh, fault) = convert(geometry);
            warnings
                .extend(fault.map(|it| MdlWarning::Repaired(format!("the mesh {node:?} {it}"))));
            mesh
        };
        let material = mesh
            .get::<MdlSurface>()
            .map(|it| it.get().to_standard_material());
        mesh.material = store.add(MdlAssetLabel::Material(index), material.unwrap_or_default());
        if let Deform::Frames(part) = source.deform {
            mesh.mesh =
                super::frames::store(source, (index, part), &mut mesh.extras, store, convert);
            continue;
        }
        mesh.mesh = store.add(MdlAssetLabel::Mesh(index), convert(source.geometry));
        if let Deform::Skin(joints) = source.deform {
            let matrices = Vec::from_iter(joints.iter().map(|joint| joint.inverse_bind));
            mesh.skin = Some(Skin {
                joints: joints.iter().map(|joint| joint.node).collect(),
                inverse_bindposes: store.add(
                    format_args!("Skin{skins}/InverseBindposes"),
                    SkinnedMeshInverseBindposes::from(matrices),
                ),
            });
            skins += 1;
        }
        if !source.levels.is_empty() {
            let lesser = (1..).zip(source.levels).map(|(number, level)| {
                let label = format!("Mesh{index}/Detail{number}");
                (level.distance, store.add(label, convert(level.geometry)))
            });
            let levels = std::iter::once((0.0, mesh.mesh.clone())).chain(lesser);
            mesh.extras.insert(DetailLevels(levels.collect()));
        }
    }
}
