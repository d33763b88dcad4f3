//! Joining a mesh's separate lists of positions, UVs and colours into vertices.

use std::collections::HashMap;

use glam::Vec3;

use super::{
    mesh::{Layer, MeshDraft},
    notes::MeshNotes,
    reader::Reader,
    skin,
    tree::Labels,
};
use crate::format::{
    Cause,
    kotor::{
        Mesh, MeshKind, Node, NodeKind,
        geometry::blade_normal,
        text::{TextOptions, normals::corner_normals, placement::Placement, saber, weld::Surface},
    },
    lexer::Result,
};

/// Gives the meshes of `nodes` their attributes. `drafts` has an entry for each node.
/// Without options, a mesh whose notes still apply takes its normals from them.
pub(super) fn finish_meshes(
    nodes: &mut [Node],
    drafts: Vec<Option<Box<MeshDraft>>>,
    labels: &Labels,
    options: Option<TextOptions>,
    reader: &mut Reader,
) -> Result {
    let placements = Placement::of_all(nodes);
    let mut noted = Vec::new();
    // Whatever can refuse the file comes before the normals, which take longest.
    for (index, (node, draft)) in nodes.iter_mut().zip(&drafts).enumerate() {
        let (NodeKind::Mesh(mesh), Some(draft)) = (&mut node.kind, draft) else {
            continue;
        };
        reader.spend::<(Vertex, [f32; 24])>(mesh.positions.len(), draft.label)?;
        if let MeshKind::Skin(skin) = &mut mesh.kind {
            *skin = skin::read(&draft.weights, index, labels, &placements, reader)?;
        }
        check_rows(mesh, draft, reader);
        noted.push(match options {
            None => MeshNotes::read(mesh, draft, reader),
            Some(_) => None,
        });
    }

    let masks = Vec::from_iter(
        drafts
            .iter()
            .flatten()
            .flat_map(|d| d.masks.iter().copied()),
    );
    let normals = match noted.iter().all(Option::is_some) {
        true => Vec::new(),
        false => corner_normals(&Surface::all(nodes), &masks, &options.unwrap_or_default()),
    };
    let (mut normals, mut noted) = (normals.as_slice(), noted.into_iter());
    for (node, draft) in nodes.iter_mut().zip(drafts) {
        let (NodeKind::Mesh(mesh), Some(draft)) = (&mut node.kind, draft) else {
            continue;
        };
        let blade =
            (mesh.kind == MeshKind::Saber).then(|| saber::layout(&mesh.positions, &mesh.triangles));

        let own_normals = normals.split_off(..3 * mesh.triangles.len());
        let notes = noted.next().flatten();
        let mut vertices = match notes {
            Some(_) => unsplit(mesh),
            None => split(mesh, &draft, own_normals.unwrap_or_default()),
        };
        match blade {
            Some(Some(layout)) => {
                vertices = layout.into_iter().map(|vertex| vertices[vertex]).collect();
                mesh.triangles = Mesh::SABER_TRIANGLES.into();
                mesh.face_materials = vec![0; mesh.triangles.len()];
            }
            Some(None) => {
                mesh.kind = MeshKind::Rigid;
                reader.warn(draft.label.fault(Cause::Unexpected {
                    expected: "a blade of 12, 16 or 176 vertices",
                    found: mesh.positions.len().to_string(),
                }));
            }
            None => {}
        }
        fill(mesh, &draft, &vertices);
        if mesh.kind == MeshKind::Saber {
            mesh.normals = vec![blade_normal(mesh); mesh.positions.len()];
        }
        if let Some(notes) = notes {
            notes.apply(mesh);
        }
        mesh.store_tree(Vec::new());
    }
    Ok(())
}

/// Vertices without a row stay still, which is seldom meant.
fn check_rows(mesh: &Mesh, draft: &MeshDraft, reader: &mut Reader) {
    let (rows, expected) = match &mesh.kind {
        MeshKind::Skin(skin) => (skin.weights.len(), "one row of weights for each vertex"),
        MeshKind::Dangly(dangly) => (dangly.constraints.len(), "one constraint for each vertex"),
        _ => return,
    };
    if rows != mesh.positions.len() {
        let found = format!("{rows} for {}", mesh.positions.len());
        reader.warn(draft.label.fault(Cause::Unexpected { expected, found }));
    }
}

/// The rows of the text that make up a vertex, and the bits of its normal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Vertex {
    position: u32,
    uvs: [u32; 4],
    color: u32,
    normal: [u32; 3],
}

fn bits(normal: Vec3) -> [u32; 3] {
    normal.to_array().map(f32::to_bits)
}

/// One vertex for each row of `verts`.
fn unsplit(mesh: &Mesh) -> Vec<Vertex> {
    Vec::from_iter((0..mesh.positions.len() as u32).map(|row| Vertex {
        position: row,
        uvs: [row; 4],
        color: row,
        normal: bits(Vec3::Z),
    }))
}

/// Points the triangles at one vertex for each distinct corner. The first corner at each row of
/// `verts` keeps the row's number, so that a mesh that needs no splitting keeps its order.
fn split(mesh: &mut Mesh, draft: &MeshDraft, normals: &[Vec3]) -> Vec<Vertex> {
    let mut vertices = unsplit(mesh);
    let mut is_used = vec![false; vertices.len()];
    let mut copies = HashMap::new();
    for (corner, index) in mesh.triangles.as_flattened_mut().iter_mut().enumerate() {
        let vertex = Vertex {
            position: *index,
            uvs: draft.uvs.each_ref().map(|layer| layer.row_at(corner)),
            color: draft.colors.row_at(corner),
            normal: bits(normals[corner]),
        };
        let row = *index as usize;
        if !std::mem::replace(&mut is_used[row], true) {
            vertices[row] = vertex;
        } else if vertices[row] != vertex {
            *index = *copies.entry(vertex).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            });
        }
    }
    vertices
}

fn fill(mesh: &mut Mesh, draft: &MeshDraft, vertices: &[Vertex]) {
    let rows = || vertices.iter().map(|vertex| vertex.position);
    mesh.positions = gather(&mesh.positions, rows());
    mesh.normals = vertices
        .iter()
        .map(|v| v.normal.map(f32::from_bits))
        .collect();
    let [uvs, lightmap_uvs, third, fourth] =
        std::array::from_fn(|set| draft.uvs[set].gather(vertices.iter().map(|v| v.uvs[set])));
    (mesh.uvs, mesh.lightmap_uvs, mesh.extra_uvs) = (uvs, lightmap_uvs, [third, fourth]);
    mesh.colors = draft.colors.gather(vertices.iter().map(|v| v.color));
    match &mut mesh.kind {
        MeshKind::Skin(skin) => {
            skin.joints = gather(&skin.joints, rows());
            skin.weights = gather(&skin.weights, rows());
        }
        MeshKind::Dangly(dangly) => dangly.constraints = gather(&dangly.constraints, rows()),
        _ => {}
    }
}

/// The values at `rows`, and zeros for rows that there are not.
fn gather<T: Copy + Default>(values: &[T], rows: impl Iterator<Item = u32>) -> Vec<T> {
    rows.map(|row| values.get(row as usize).copied().unwrap_or_default())
        .collect()
}

impl<T: Copy + Default> Layer<'_, T> {
    fn row_at(&self, corner: usize) -> u32 {
        let rows = self.indices.faces.as_flattened();
        rows.get(corner).copied().unwrap_or_default()
    }

    fn gather(&self, rows: impl Iterator<Item = u32>) -> Vec<T> {
        if self.values.is_empty() {
            return Vec::new();
        }
        gather(&self.values, rows)
    }
}
