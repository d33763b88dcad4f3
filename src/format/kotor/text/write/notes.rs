//! Writing [notes](crate::format::kotor::text::notes).

use std::fmt::Display;

use bytemuck::Pod;

use super::writer::{Writer, spaced};
use crate::format::{
    keys::finite,
    kotor::{
        Animation, AnimationNode, Mesh, MeshKind, Model,
        binary::Face,
        derived,
        stored::{NodeCount, StoredFaces},
        text::notes::{self, Lists, MeshNotes},
    },
};

/// Compilers round the planes of faces differently, which is not worth a note.
const SAME_PLANE: f32 = 1e-3;

pub(super) fn write_model(model: &Model, out: &mut Writer) {
    if let Some(NodeCount { declared, nodes }) = model.stored_count() {
        let seal = notes::count_seal(model, declared, nodes);
        sealed(notes::COUNT, spaced([declared, nodes]), seal, out);
    }
    if let Some(bounds) = model.stored_bounds() {
        let seal = notes::extent_seal(model, &bounds);
        sealed(notes::EXTENT, numbers(&bounds), seal, out);
    }
}

pub(super) fn write_part(number: Option<u16>, path: u64, out: &mut Writer) {
    if let Some(number) = number {
        sealed(notes::PART, number, notes::part_seal(number, path), out);
    }
}

pub(super) fn write_animation(animation: &Animation, model: &Model, out: &mut Writer) {
    let nodes = model.nodes.len() as u32;
    let declared = animation.declared_count(model.nodes.len());
    if declared != nodes {
        let seal = notes::count_seal(model, declared, nodes);
        sealed(notes::SPAN, spaced([declared, nodes]), seal, out);
    }
}

/// For an animation node that cannot have its target's label.
pub(super) fn write_twin(target: usize, model: &Model, out: &mut Writer) {
    let seal = notes::twin_seal(target, &model.nodes[target].name);
    sealed(notes::TWIN, target, seal, out);
}

pub(super) fn write_animation_node(node: &AnimationNode, model: &Model, out: &mut Writer) {
    let of_target = node.target.and_then(|it| model.nodes[it].part_number);
    if let number @ Some(_) = node.own_number(of_target) {
        write_part(number, notes::animated_path(node, of_target), out);
    }
}

/// The notes of a mesh, whose lists are written as those of `listed`.
pub(super) fn write_mesh(mesh: &Mesh, listed: &Mesh, masks: &[u32], out: &mut Writer) {
    let kept = mesh.kept();
    // A mesh that was built without normals is meant to get them from the reader.
    if kept.normals.is_empty() && kept.outline.is_none() {
        return;
    }
    let [third, fourth] = &listed.extra_uvs;
    let lists = Lists {
        positions: &listed.positions,
        triangles: &listed.triangles,
        masks,
        uvs: [&listed.uvs, &listed.lightmap_uvs, third, fourth],
        colors: &listed.colors,
        is_blade: mesh.kind == MeshKind::Saber,
    };
    let noted = MeshNotes {
        measures: kept.outline.map(|outline| outline.measures),
        normals: kept.normals.to_vec(),
        tangent_spaces: kept.tangent_spaces.unwrap_or_default().to_vec(),
        faces: (kept.outline.filter(|_| !lists.is_blade))
            .map_or_else(Vec::new, |outline| exceptions(mesh, &outline.faces)),
    };

    let lists = lists.seal();
    let seals = format_args!("{lists:016x}");
    sealed(notes::MESH, seals, noted.seal(lists), out);
    rows(notes::MEASURES, noted.measures.as_slice(), out);
    rows(notes::NORMAL, &noted.normals, out);
    rows(notes::BASIS, &noted.tangent_spaces, out);
    for (index, face) in &noted.faces {
        let (plane, neighbours) = (notes::plane(face), spaced(face.neighbours));
        let (keyword, plane) = (notes::PLANE, numbers(&plane));
        out.line(format_args!("# {keyword} {index} {plane} {neighbours}"));
    }
}

/// The faces that the binary writer would not derive as they were stored.
fn exceptions(mesh: &Mesh, stored: &StoredFaces) -> Vec<(u32, Face)> {
    let stored = match stored {
        StoredFaces::All(faces) => faces,
        StoredFaces::Exceptions(faces) => return faces.clone(),
    };
    let differs = |(stored, derived): &(&Face, Face)| {
        let slack = SAME_PLANE * derived.distance.abs().max(1.0);
        stored.neighbours != derived.neighbours
            || !stored.normal.abs_diff_eq(derived.normal, SAME_PLANE)
            || (stored.distance - derived.distance).abs() > slack
    };
    let pairs = (0..).zip(stored.iter().zip(derived::faces(mesh, &mesh.triangles)));
    let differing = pairs.filter(|(_, pair)| differs(pair));
    differing.map(|(index, pair)| (index, *pair.0)).collect()
}

fn sealed(keyword: &str, values: impl Display, seal: u64, out: &mut Writer) {
    out.line(format_args!("# {keyword} {values} {seal:016x}"));
}

fn rows<T: Pod>(keyword: &str, records: &[T], out: &mut Writer) {
    for record in records {
        out.line(format_args!("# {keyword} {}", numbers(record)));
    }
}

fn numbers<T: Pod>(record: &T) -> impl Display {
    let numbers = notes::numbers(std::slice::from_ref(record));
    spaced(numbers.iter().copied().map(finite))
}
