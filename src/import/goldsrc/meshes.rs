//! Body parts as skinned meshes.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashMapExt};
use glam::{Affine3A, Mat4, Vec2, Vec3};

use crate::{
    format::goldsrc::{BodyGroup, Corner, Model, Submodel, Texture, TextureFlags},
    import::{Import, textures::Inspector},
    model::{Deform, Geometry, Indices, Joint, Material, Mesh, Node, OutlineMesh, Transform},
    vfs::Tree,
};

/// When a mesh shows, and with what.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeshVariant {
    /// The body group, and which of its choices this mesh is part of.
    pub group: usize,
    pub choice: usize,
    /// Which texture of a skin family it has.
    pub slot: usize,
}

/// Adds a node for each body part, which owns the meshes of all its submodels.
pub(super) fn add<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    model: &Model,
) -> Vec<MeshVariant> {
    // In the rest pose, a mesh makes sense without its skin too.
    let rest = in_model_space(&import.model.nodes[..model.bones.len()]);
    let unposed = vec![Affine3A::IDENTITY; rest.len()];
    let untextured = import.add_material(Material::default());
    let mut variants = Vec::new();
    for (group, part) in model.body_groups.iter().enumerate() {
        let node = import.add_node(&part.name, None, Transform::IDENTITY);
        for (choice, submodel) in part.submodels.iter().enumerate() {
            let first = import.model.meshes.len();
            for mesh in submodel.meshes.iter().filter(|m| !m.triangles.is_empty()) {
                let slot = mesh.skin_slot;
                let material = model.texture_index(0, slot);
                let texture = material.map(|index| &model.textures[index]);
                // Chrome is mapped about the bone's origin, which the shader finds in the joint's matrix.
                let is_chrome = texture.is_some_and(|t| t.flags.contains(TextureFlags::CHROME));
                let pose = if is_chrome { &unposed } else { &rest };
                let (geometry, bones) = bake(&mesh.triangles, submodel, texture, pose);
                let joint = |node: usize| Joint {
                    node,
                    inverse_bind: Mat4::from(pose[node].inverse()),
                };
                import.model.meshes.push(Mesh {
                    node,
                    geometry,
                    material: material.unwrap_or(untextured),
                    deform: Deform::Skin(bones.into_iter().map(joint).collect()),
                    is_drawn: choice == 0,
                    levels: Vec::new(),
                });
                variants.push(MeshVariant {
                    group,
                    choice,
                    slot,
                });
            }
            if let Some(outline) = &mut import.model.outline {
                let became = first..import.model.meshes.len();
                outline.meshes.push(OutlineMesh {
                    became,
                    ..describe(model, part, submodel)
                });
            }
        }
    }
    variants
}

fn describe(model: &Model, part: &BodyGroup, submodel: &Submodel) -> OutlineMesh {
    let meshes = || submodel.meshes.iter();
    let textures = meshes().filter_map(|mesh| model.texture_index(0, mesh.skin_slot));
    let textures = BTreeSet::from_iter(textures).into_iter();
    OutlineMesh {
        name: format!("{}/{}", part.name, submodel.name),
        vertices: submodel.vertices.len(),
        triangles: meshes().map(|mesh| mesh.triangles.len()).sum(),
        textures: textures
            .map(|index| model.textures[index].name.clone())
            .collect(),
        became: 0..0,
    }
}

fn in_model_space(bones: &[Node]) -> Vec<Affine3A> {
    let mut pose: Vec<Affine3A> = Vec::with_capacity(bones.len());
    for bone in bones {
        let parent = bone.parent.map_or(Affine3A::IDENTITY, |index| pose[index]);
        pose.push(parent * bone.rest.affine());
    }
    pose
}

/// A mesh in the given pose, and the bone of each joint.
fn bake(
    triangles: &[[Corner; 3]],
    submodel: &Submodel,
    texture: Option<&Texture>,
    pose: &[Affine3A],
) -> (Geometry, Vec<usize>) {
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
                normals.push(normal(corner, triangle).to_array());
                corners.len() as u32 - 1
            }));
        }
    }

    // Only the bones in use, since a renderer uploads the joints of every mesh anew each frame.
    let (mut bones, mut joint_of_bone) = (Vec::new(), [None; 256]);
    let joints = Vec::from_iter(corners.iter().map(|corner| {
        let bone = usize::from(submodel.vertices[usize::from(corner.vertex)].bone);
        let joint = joint_of_bone[bone].get_or_insert_with(|| {
            bones.push(bone);
            bones.len() as u16 - 1
        });
        [*joint, 0, 0, 0]
    }));
    let uv = |corner: &Corner| texture.map_or(Vec2::ZERO, |texture| texture.uv(corner.texel));
    let geometry = Geometry {
        positions: corners.iter().map(|&it| position(it).to_array()).collect(),
        normals,
        uvs: corners.iter().map(|it| uv(it).to_array()).collect(),
        joints,
        weights: vec![[1.0, 0.0, 0.0, 0.0]; corners.len()],
        indices,
        ..Geometry::default()
    };
    (geometry, bones)
}
