//! Body parts as skinned meshes.

use bevy_asset::RenderAssetUsages;
use bevy_math::{Affine3A, Mat4, Vec2, Vec3};
use bevy_mesh::{Indices, Mesh, PrimitiveTopology, VertexAttributeValues};
use bevy_platform::collections::HashMap;
use bevy_transform::components::Transform;

use crate::{
    asset::{BodyGroup, Import, MdlNode, MdlSurface, MdlVariants, MeshVariant, Surface},
    format::goldsrc::{self, Corner, Model, Submodel, Texture, TextureFlags},
};

/// Adds a node for each body part, which owns the meshes of all its submodels.
pub(super) fn add(import: &mut Import, model: &Model, skins: Vec<Vec<MdlSurface>>) {
    // In the rest pose, a mesh makes sense without its skin too.
    let rest = in_model_space(&import.model.nodes[..model.bones.len()]);
    let unposed = vec![Affine3A::IDENTITY; rest.len()];
    let untextured = MdlSurface::from(Surface::default());
    let mut variants = Vec::new();
    for (group, part) in model.body_groups.iter().enumerate() {
        let node = import.add_node(&part.name, None, Transform::IDENTITY);
        for (choice, submodel) in part.submodels.iter().enumerate() {
            for mesh in submodel.meshes.iter().filter(|m| !m.triangles.is_empty()) {
                let slot = mesh.skin_slot;
                let texture = model.texture_index(0, slot).map(|i| &model.textures[i]);
                // Chrome is mapped about the bone's origin, which the shader finds in the joint's matrix.
                let is_chrome = texture.is_some_and(|t| t.flags.contains(TextureFlags::CHROME));
                let pose = if is_chrome { &unposed } else { &rest };
                let (mesh, bones) = bake(&mesh.triangles, submodel, texture, pose);
                let joint = |bone: usize| (bone, Mat4::from(pose[bone].inverse()));
                let skin = import.add_skin(bones.into_iter().map(joint));
                let index = import.add_mesh(node, mesh, Some(skin));
                import.model.meshes[index].visible = choice == 0;
                let surface = skins.first().map_or(&untextured, |skin| &skin[slot]);
                import.set_surface(index, surface.clone());
                variants.push(MeshVariant {
                    group,
                    choice,
                    slot,
                });
            }
        }
    }
    import.model.extras.insert(MdlVariants {
        groups: model.body_groups.iter().map(body_group).collect(),
        skins: skins.into(),
        meshes: variants.into(),
    });
}

fn body_group(part: &goldsrc::BodyGroup) -> BodyGroup {
    BodyGroup {
        name: part.name.clone(),
        choices: part.submodels.iter().map(|s| s.name.clone()).collect(),
    }
}

fn in_model_space(bones: &[MdlNode]) -> Vec<Affine3A> {
    let mut pose: Vec<Affine3A> = Vec::with_capacity(bones.len());
    for bone in bones {
        let parent = bone.parent.map_or(Affine3A::IDENTITY, |index| pose[index]);
        pose.push(parent * bone.rest.compute_affine());
    }
    pose
}

/// A mesh in the given pose, and the bone of each joint.
fn bake(
    triangles: &[[Corner; 3]],
    submodel: &Submodel,
    texture: Option<&Texture>,
    pose: &[Affine3A],
) -> (Mesh, Vec<usize>) {
    let position = |corner: Corner| {
        let vertex = submodel.vertices[usize::from(corner.vertex)];
        pose[usize::from(vertex.bone)].transform_point3(vertex.vector)
    };
    let normal = |corner: Corner, triangle: [Corner; 3]| {
        let normal = submodel.normals[usize::from(corner.normal)];
        let posed = pose[usize::from(normal.bone)].transform_vector3(normal.vector);
        posed.try_normalize().unwrap_or_else(|| {
            let [a, b, c] = triangle.map(position);
            (b - a).cross(c - a).normalize_or(Vec3::Z)
        })
    };

    let (mut corners, mut normals) = (Vec::new(), Vec::new());
    let mut known = HashMap::with_capacity(triangles.len());
    let mut indices = Indices::U16(Vec::with_capacity(3 * triangles.len()));
    for &[a, b, c] in triangles {
        // The file's triangles are clockwise.
        let triangle = [a, c, b];
        for corner in triangle {
            indices.push(*known.entry(corner).or_insert_with(|| {
                corners.push(corner);
                normals.push(normal(corner, triangle));
                corners.len() as u32 - 1
            }));
        }
    }

    // Only the bones in use, since Bevy uploads the joints of every mesh anew each frame.
    let (mut bones, mut joint_of_bone) = (Vec::new(), [None; 256]);
    let joints = Vec::from_iter(corners.iter().map(|corner| {
        let bone = usize::from(submodel.vertices[usize::from(corner.vertex)].bone);
        let joint = joint_of_bone[bone].get_or_insert_with(|| {
            bones.push(bone);
            bones.len() as u16 - 1
        });
        [*joint, 0, 0, 0]
    }));
    let weights = vec![[1.0_f32, 0.0, 0.0, 0.0]; corners.len()];
    let positions = Vec::from_iter(corners.iter().copied().map(position));
    let uv = |corner: &Corner| texture.map_or(Vec2::ZERO, |texture| texture.uv(corner.texel));

    let mesh = Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_indices(indices)
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
    .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
    .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, Vec::from_iter(corners.iter().map(uv)))
    .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, weights)
    .with_inserted_attribute(
        Mesh::ATTRIBUTE_JOINT_INDEX,
        VertexAttributeValues::Uint16x4(joints),
    );
    (mesh, bones)
}
