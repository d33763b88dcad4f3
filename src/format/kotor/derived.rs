//! What a compiled mesh holds that follows from its triangles.

use std::{borrow::Cow, collections::HashMap};

use glam::{Vec2, Vec3};

use super::{
    Mesh, MeshKind,
    binary::{Bounds, Face},
    geometry::{area_normal, blade_normal, face_normal_sums},
    stored::{Measures, StoredFaces},
};

pub const NO_NEIGHBOUR: u16 = u16::MAX;

/// Triangles with their planes and neighbours. Every index must fit 16 bits.
pub fn faces(mesh: &Mesh, triangles: &[[u32; 3]]) -> Vec<Face> {
    let materials = mesh
        .face_materials
        .iter()
        .copied()
        .chain(std::iter::repeat(0));
    let parts = triangles
        .iter()
        .zip(neighbours(mesh, triangles))
        .zip(materials);
    let faces = parts.map(|((&triangle, neighbours), material)| {
        let corners = mesh.corners(triangle);
        let normal = area_normal(corners).normalize_or_zero();
        Face {
            normal,
            distance: -normal.dot(corners[0]),
            material,
            neighbours,
            vertices: triangle.map(|vertex| vertex as u16),
        }
    });
    faces.collect()
}

/// A mesh's faces, with the planes and neighbours that it was read with.
pub fn restored_faces(mesh: &Mesh, stored: &StoredFaces) -> Vec<Face> {
    let mut faces = match stored {
        StoredFaces::All(faces) => faces.clone(),
        StoredFaces::Exceptions(exceptions) => {
            let mut faces = faces(mesh, &mesh.triangles);
            for &(index, stored) in exceptions {
                let face = &mut faces[index as usize];
                *face = Face {
                    vertices: face.vertices,
                    ..stored
                };
            }
            faces
        }
    };
    for (index, face) in faces.iter_mut().enumerate() {
        face.material = mesh.face_materials.get(index).copied().unwrap_or_default();
    }
    faces
}

/// For each triangle, the one across the edge from each corner to the next.
fn neighbours(mesh: &Mesh, triangles: &[[u32; 3]]) -> Vec<[u16; 3]> {
    // Vertices are split at seams, so edges are compared by position. Adding 0 turns -0 into 0.
    let mut places = HashMap::new();
    let places = Vec::from_iter(mesh.positions.iter().zip(0u32..).map(|(position, index)| {
        *places
            .entry(position.map(|number| (number + 0.0).to_bits()))
            .or_insert(index)
    }));
    let mut neighbours = vec![[NO_NEIGHBOUR; 3]; triangles.len()];
    let mut open_edges = HashMap::<_, (u16, usize)>::new();
    // Faces past the 65,535th cannot be named.
    for (triangle, face) in triangles.iter().zip(0..NO_NEIGHBOUR) {
        let [a, b, c] = triangle.map(|vertex| places[vertex as usize]);
        if a == b || b == c || c == a {
            continue;
        }
        for (edge, (from, to)) in [(a, b), (b, c), (c, a)].into_iter().enumerate() {
            // A neighbour that faces the other way runs along the edge in the same direction.
            match open_edges
                .remove(&(to, from))
                .or_else(|| open_edges.remove(&(from, to)))
            {
                Some((other, other_edge)) => {
                    neighbours[usize::from(face)][edge] = other;
                    neighbours[usize::from(other)][other_edge] = face;
                }
                None => drop(open_edges.insert((from, to), (face, edge))),
            }
        }
    }
    neighbours
}

/// The box and the mean of the vertices, the radius about that mean, and the area.
pub fn measures(mesh: &Mesh) -> Measures {
    let points = || mesh.positions.iter().copied().map(Vec3::from);
    let mean = points().sum::<Vec3>() / mesh.positions.len().max(1) as f32;
    let bounds = Bounds {
        min: points().reduce(Vec3::min).unwrap_or_default(),
        max: points().reduce(Vec3::max).unwrap_or_default(),
        radius: points()
            .map(|point| point.distance(mean))
            .fold(0.0, f32::max),
    };
    let area = area(mesh);
    Measures { bounds, mean, area }
}

fn area(mesh: &Mesh) -> f32 {
    let doubled = mesh
        .triangles
        .iter()
        .map(|&triangle| area_normal(mesh.corners(triangle)).length());
    doubled.sum::<f32>() / 2.0
}

/// The mesh's normals, or those of the faces round each vertex if it has none.
pub fn normals(mesh: &Mesh) -> Cow<'_, [[f32; 3]]> {
    if !mesh.normals.is_empty() {
        return Cow::Borrowed(&mesh.normals);
    }
    if mesh.kind == MeshKind::Saber {
        return vec![blade_normal(mesh); mesh.positions.len()].into();
    }
    let sums = face_normal_sums(mesh).into_iter();
    sums.map(|sum| sum.normalize_or(Vec3::Z).to_array())
        .collect()
}

/// For each vertex +∂P/∂v, −∂P/∂u and the normal. Where the UVs are mirrored the first is negated,
/// as in real files, so that every basis has the same handedness.
pub fn tangent_spaces(mesh: &Mesh) -> Vec<[Vec3; 3]> {
    let mut sums = vec![[Vec3::ZERO; 2]; mesh.positions.len()];
    for &triangle in mesh.triangles.iter().filter(|_| !mesh.uvs.is_empty()) {
        let corners @ [a, b, c] = mesh.corners(triangle);
        let [uv_a, uv_b, uv_c] = triangle.map(|vertex| Vec2::from(mesh.uvs[vertex as usize]));
        let (edges, steps) = ([b - a, c - a], [uv_b - uv_a, uv_c - uv_a]);
        let uv_area = steps[0].perp_dot(steps[1]);
        if uv_area == 0.0 {
            continue;
        }
        let weight = area_normal(corners).length();
        let along_u = (edges[0] * steps[1].y - edges[1] * steps[0].y).normalize_or_zero();
        let along_v = (edges[1] * steps[0].x - edges[0] * steps[1].x).normalize_or_zero();
        for vertex in triangle {
            let [bitangent, tangent] = &mut sums[vertex as usize];
            *bitangent += along_v * weight;
            *tangent -= along_u * weight.copysign(uv_area);
        }
    }
    let normals = normals(mesh);
    let spaces = sums
        .iter()
        .zip(&*normals)
        .map(|([bitangent, tangent], &normal)| {
            [
                bitangent.normalize_or(Vec3::X),
                tangent.normalize_or(Vec3::X),
                normal.into(),
            ]
        });
    spaces.collect()
}
