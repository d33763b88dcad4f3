//! Notes: comment lines such as `# @normal 0 0 1`, which hold what the statements cannot.
//!
//! A note ends in a *seal*, a fingerprint of itself and of what it describes. Once either is
//! edited the seal no longer fits, and the reader derives the value. No keyword of a note holds one
//! of the dialect's, because some tools look for those anywhere in a line.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::names;
use crate::format::kotor::{
    AnimationNode, Model,
    binary::{Bounds, Face},
    fingerprint::Fingerprint,
    stored::Measures,
};

/// In the header: the declared node count, and the nodes that there were.
pub(super) const COUNT: &str = "@count";
/// In the header: the model's box and radius.
pub(super) const EXTENT: &str = "@extent";
/// In a node: its part number.
pub(super) const PART: &str = "@part";
/// In an animation node without keys: the index of a target that an earlier node drives too.
pub(super) const TWIN: &str = "@twin";
/// In an animation: the node count that it declares.
pub(super) const SPAN: &str = "@span";
/// In a mesh: the seal of its lists, and that of the notes below.
pub(super) const MESH: &str = "@mesh";
/// The box, radius, mean point and area.
pub(super) const MEASURES: &str = "@box";
/// One for each vertex.
pub(super) const NORMAL: &str = "@normal";
/// One for each vertex: its tangent space.
pub(super) const BASIS: &str = "@basis";
/// A face whose plane or neighbours are not the derived ones.
pub(super) const PLANE: &str = "@plane";

/// For each node, a fingerprint of the supermodel and of the labels on the way down from the root.
pub(super) fn paths<'a>(model: &Model, label: impl Fn(usize) -> &'a str) -> Vec<u64> {
    let mut paths = Vec::<u64>::with_capacity(model.nodes.len());
    for (index, node) in model.nodes.iter().enumerate() {
        paths.push(match node.parent {
            None => of_supermodel(model).finish(),
            Some(parent) => {
                let above = Fingerprint::new().bits(&[paths[parent]]);
                above.name(&names::key(label(index))).finish()
            }
        });
    }
    paths
}

/// The [`paths`] of an animation node, whose number depends on its name and its target's number.
pub(super) fn animated_path(node: &AnimationNode, of_target: Option<u16>) -> u64 {
    let target = of_target.map_or(u32::MAX, u32::from);
    Fingerprint::new().name(&node.name).bits(&[target]).finish()
}

fn of_supermodel(model: &Model) -> Fingerprint {
    Fingerprint::new().name(model.supermodel.as_deref().unwrap_or_default())
}

pub(super) fn part_seal(number: u16, path: u64) -> u64 {
    Fingerprint::new().bits(&[path, number.into()]).finish()
}

pub(super) fn twin_seal(target: usize, name: &str) -> u64 {
    Fingerprint::new()
        .bits(&[target as u64])
        .name(name)
        .finish()
}

pub(super) fn count_seal(model: &Model, declared: u32, nodes: u32) -> u64 {
    of_supermodel(model).bits(&[declared, nodes]).finish()
}

pub(super) fn extent_seal(model: &Model, bounds: &Bounds) -> u64 {
    let extent = Fingerprint::new().numbers(numbers(std::slice::from_ref(bounds)));
    extent.bits(&[u8::from(model.has_emitter())]).finish()
}

/// Records that hold nothing but numbers, as those.
pub(super) fn numbers<T: Pod>(records: &[T]) -> &[f32] {
    bytemuck::cast_slice(records)
}

/// The lists of a mesh that its normals and tangents follow from.
pub(super) struct Lists<'a> {
    pub positions: &'a [[f32; 3]],
    pub triangles: &'a [[u32; 3]],
    pub masks: &'a [u32],
    pub uvs: [&'a [[f32; 2]]; 4],
    pub colors: &'a [[f32; 3]],
    pub is_blade: bool,
}

impl Lists<'_> {
    pub fn seal(&self) -> u64 {
        let shape = Fingerprint::new().numbers(numbers(self.positions));
        let faces = shape.bits(self.triangles).bits(self.masks);
        let mapped = (self.uvs.iter()).fold(faces, |seal, uvs| seal.numbers(numbers(uvs)));
        let colored = mapped.numbers(numbers(self.colors));
        colored.bits(&[u8::from(self.is_blade)]).finish()
    }
}

/// The notes of one mesh.
#[derive(Default)]
pub(super) struct MeshNotes {
    pub measures: Option<Measures>,
    pub normals: Vec<[f32; 3]>,
    pub tangent_spaces: Vec<[Vec3; 3]>,
    /// Each with its index. Only the plane and the neighbours count.
    pub faces: Vec<(u32, Face)>,
}

impl MeshNotes {
    pub fn seal(&self, lists: u64) -> u64 {
        let seal = Fingerprint::new().bits(&[lists]);
        let seal = seal.numbers(numbers(self.measures.as_slice()));
        let seal = seal.numbers(numbers(&self.normals));
        let seal = seal.numbers(numbers(&self.tangent_spaces));
        let seal = self.faces.iter().fold(seal, |seal, (index, face)| {
            let placed = seal.bits(&[*index]).numbers(&plane(face));
            placed.bits(&face.neighbours)
        });
        seal.finish()
    }
}

pub(super) fn plane(face: &Face) -> [f32; 4] {
    face.normal.extend(face.distance).into()
}

pub(super) fn face([x, y, z, distance]: [f32; 4], neighbours: [u16; 3]) -> Face {
    Face {
        normal: Vec3::new(x, y, z),
        distance,
        neighbours,
        ..Face::zeroed()
    }
}
