//! What follows from a mesh's triangles.

use glam::Vec3;

use super::Mesh;

impl Mesh {
    /// The positions of a triangle's corners.
    pub(crate) fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize].into())
    }
}

/// A triangle's normal, as long as twice its area.
pub(super) fn area_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

/// Brings normals to unit length. One of no length takes that of the faces round its vertex.
///
/// Gives the normals as they were, or none if all were sound.
pub(super) fn repair_normals(mesh: &mut Mesh) -> Vec<[f32; 3]> {
    let is_unit = |normal: &[f32; 3]| (Vec3::from(*normal).length_squared() - 1.0).abs() < 0.02;
    // Without an early exit the loop vectorises.
    if mesh
        .normals
        .iter()
        .fold(true, |all, normal| all & is_unit(normal))
    {
        return Vec::new();
    }
    let unrepaired = mesh.normals.clone();
    let from_faces = face_normal_sums(mesh);
    for (normal, from_faces) in mesh.normals.iter_mut().zip(from_faces) {
        if !is_unit(normal) {
            let mut candidates = [Vec3::from(*normal), from_faces].into_iter();
            let usable = candidates.find(|vector| vector.length_squared().is_normal());
            *normal = usable.map_or(Vec3::Z, Vec3::normalize).into();
        }
    }
    unrepaired
}

/// The one normal that all vertices of a blade have: that of its first half.
pub(super) fn blade_normal(mesh: &Mesh) -> [f32; 3] {
    let first_half = &Mesh::SABER_TRIANGLES[..Mesh::SABER_TRIANGLES.len() / 2];
    let normals = first_half.iter().map(|&it| area_normal(mesh.corners(it)));
    (normals.sum::<Vec3>().normalize_or(Vec3::NEG_Y) + 0.0).into()
}

/// For each vertex, the sum of its faces' normals, weighted by their areas.
pub(super) fn face_normal_sums(mesh: &Mesh) -> Vec<Vec3> {
    let mut sums = vec![Vec3::ZERO; mesh.positions.len()];
    for &triangle in &mesh.triangles {
        let normal = area_normal(mesh.corners(triangle));
        for vertex in triangle {
            sums[vertex as usize] += normal;
        }
    }
    sums
}
