//! Meshes and their skins.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::{Mat4, Vec3};
use gltf_json::{
    Index, Node, Skin,
    mesh::{Mode, MorphTarget, Primitive, Semantic},
    validation::Checked::Valid,
};

use super::{
    buffer::{INDICES, VERTICES},
    document::Document,
    materials::{Redress, to_linear},
};
use crate::{
    format::Cause,
    model::{Geometry, Indices, Joint, Transform},
};

/// What has been written, by the indices of the library's entry and of its mesh.
#[derive(Default)]
pub(super) struct Meshes {
    shapes: HashMap<(usize, usize), Primitive>,
    /// Also by material.
    dressed: HashMap<(usize, usize, usize), Index<gltf_json::Mesh>>,
}

impl Document<'_> {
    pub fn add_mesh(
        &mut self,
        entry: usize,
        index: usize,
        redress: Redress,
    ) -> Result<Index<gltf_json::Mesh>, Cause> {
        let model = &self.library.entries[entry].model;
        let mesh = &model.meshes[index];
        let material = self.add_material(entry, mesh.material, redress);
        let key = (entry, index, material.value());
        if let Some(&known) = self.meshes.dressed.get(&key) {
            return Ok(known);
        }
        // A morph target has two accessors.
        self.spend(2 * mesh.geometry.shapes.targets.len())?;
        if !self.meshes.shapes.contains_key(&(entry, index)) {
            let shape = self.add_geometry(&mesh.geometry);
            self.meshes.shapes.insert((entry, index), shape);
        }
        if !mesh.levels.is_empty() {
            self.leave_out("lesser levels of detail");
        }
        let primitive = Primitive {
            material: Some(material),
            ..self.meshes.shapes[&(entry, index)].clone()
        };
        let added = self.root.push(gltf_json::Mesh {
            name: Some(model.nodes[mesh.node].name.clone()),
            primitives: vec![primitive],
            weights: None,
            extensions: None,
            extras: None,
        });
        self.meshes.dressed.insert(key, added);
        Ok(added)
    }

    fn add_geometry(&mut self, geometry: &Geometry) -> Primitive {
        let corners = match &geometry.indices {
            Indices::U16(list) => list.iter().map(|&it| it.into()).collect(),
            Indices::U32(list) => list.clone(),
        };
        let mut attributes = BTreeMap::new();
        let mut add = |semantic, accessor| attributes.insert(Valid(semantic), accessor);
        add(
            Semantic::Positions,
            self.add_bounded_array(&geometry.positions, VERTICES),
        );
        add(
            Semantic::Normals,
            self.add_array(&normals(geometry, &corners), VERTICES),
        );
        add(
            Semantic::TexCoords(0),
            self.add_array(&geometry.uvs, VERTICES),
        );
        if !geometry.lightmap_uvs.is_empty() {
            add(
                Semantic::TexCoords(1),
                self.add_array(&geometry.lightmap_uvs, VERTICES),
            );
        }
        if !geometry.colors.is_empty() {
            let colors = Vec::from_iter(
                geometry
                    .colors
                    .iter()
                    .map(|&it| to_linear(it.into()).to_array()),
            );
            add(Semantic::Colors(0), self.add_array(&colors, VERTICES));
        }
        if !geometry.joints.is_empty() {
            let influences = geometry.joints.iter().zip(&geometry.weights);
            let (joints, weights): (Vec<_>, Vec<_>) = influences
                .map(|(&joints, &weights)| tidy(joints, weights))
                .unzip();
            add(Semantic::Joints(0), self.add_array(&joints, VERTICES));
            add(Semantic::Weights(0), self.add_array(&weights, VERTICES));
        }
        // The greatest index of each width is reserved.
        let indices = match geometry.positions.len() < usize::from(u16::MAX) {
            true => self.add_array(
                &Vec::from_iter(corners.iter().map(|&it| [it as u16])),
                INDICES,
            ),
            false => self.add_array::<_, 1>(corners.as_chunks().0, INDICES),
        };
        let targets = Vec::from_iter((0..geometry.shapes.targets.len()).map(|target| {
            let steps = geometry
                .shapes
                .steps(target)
                .map(|(a, b)| (a.to_array(), b.to_array()));
            let (positions, normals): (Vec<_>, Vec<_>) = steps.unzip();
            MorphTarget {
                positions: Some(self.add_bounded_array(&positions, VERTICES)),
                normals: Some(self.add_array(&normals, VERTICES)),
                tangents: None,
            }
        }));
        Primitive {
            attributes,
            indices: Some(indices),
            mode: Valid(Mode::Triangles),
            material: None,
            targets: Some(targets).filter(|it| !it.is_empty()),
            extensions: None,
            extras: None,
        }
    }

    /// `nodes` are those of the skin's instance.
    pub fn add_skin(&mut self, joints: &[Joint], nodes: &[Index<Node>]) -> Index<Skin> {
        let mut seen = HashSet::new();
        // A skin may name a node only once, so a child stands in for each repeat.
        let mut stand_in = |node: usize| match seen.insert(node) {
            true => nodes[node],
            false => {
                let name = format!("joint {}", self.root.nodes.len());
                self.add_node(Some(nodes[node]), &name, Transform::IDENTITY)
            }
        };
        let joint_nodes = joints.iter().map(|joint| stand_in(joint.node)).collect();
        let finite = |matrix: Mat4| {
            if matrix.is_finite() {
                matrix
            } else {
                Mat4::IDENTITY
            }
        };
        let matrices = Vec::from_iter(
            joints
                .iter()
                .map(|it| finite(it.inverse_bind).to_cols_array()),
        );
        let matrices = self.add_array(&matrices, None);
        self.root.push(Skin {
            joints: joint_nodes,
            inverse_bind_matrices: Some(matrices),
            skeleton: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }
}

/// Of unit length. Without any, they are those of the faces, weighted by area.
fn normals(geometry: &Geometry, corners: &[u32]) -> Vec<[f32; 3]> {
    let mut normals = Vec::from_iter(geometry.normals.iter().copied().map(Vec3::from));
    if normals.is_empty() {
        normals.resize(geometry.positions.len(), Vec3::ZERO);
        for triangle in corners.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|it| Vec3::from(geometry.positions[it as usize]));
            (triangle.iter()).for_each(|&it| normals[it as usize] += (b - a).cross(c - a));
        }
    }
    normals
        .iter()
        .map(|it| it.normalize_or(Vec3::Z).into())
        .collect()
}

/// glTF wants weights that sum to 1, no joint twice, and joint 0 wherever there is no weight.
fn tidy(joints: [u16; 4], weights: [f32; 4]) -> ([u16; 4], [f32; 4]) {
    let mut merged = [0.0; 4];
    for (joint, weight) in joints.iter().zip(weights) {
        merged[joints.iter().position(|it| it == joint).unwrap_or(0)] += weight.max(0.0);
    }
    let total: f32 = merged.iter().sum();
    let weights = match total.is_normal() {
        true => merged.map(|weight| weight / total),
        false => [1.0, 0.0, 0.0, 0.0],
    };
    (
        std::array::from_fn(|slot| if weights[slot] > 0.0 { joints[slot] } else { 0 }),
        weights,
    )
}
