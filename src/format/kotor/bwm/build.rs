//! Working out a walkmesh's tables from its triangles.

use std::collections::HashMap;

use glam::Vec3;

use super::{Border, Bwm, BwmKind, Edge, Face};

/// Corners are one vertex if they round to the same multiple of this, in metres.
const WELD: f32 = 1e-4;

impl Bwm {
    /// The walkmesh of a door or placeable, from the corners and the material of each triangle, in
    /// the model's space. Corners at one place become one vertex.
    pub fn of_object(triangles: impl IntoIterator<Item = ([Vec3; 3], u32)>) -> Self {
        let (mut walkmesh, mut indices) = (Self::default(), HashMap::new());
        for (corners, material) in triangles {
            let corners = corners.map(|corner| {
                let key = (corner.as_dvec3() / f64::from(WELD)).round().as_i64vec3();
                *indices.entry(key).or_insert_with(|| {
                    walkmesh.vertices.push(corner);
                    walkmesh.vertices.len() as u32 - 1
                })
            });
            walkmesh.faces.push(Face { corners, material });
        }
        walkmesh
    }

    /// The walkmesh of a room, from triangles in the area's space. The faces whose material
    /// `is_walkable` come first, and get their neighbours and outlines. No border has a room yet.
    pub fn of_room(
        triangles: impl IntoIterator<Item = ([Vec3; 3], u32)>,
        is_walkable: impl Fn(u32) -> bool,
    ) -> Self {
        let mut walkmesh = Self {
            kind: BwmKind::Room,
            ..Self::of_object(triangles)
        };
        walkmesh
            .faces
            .sort_by_key(|face| !is_walkable(face.material));
        let count = walkmesh
            .faces
            .partition_point(|face| is_walkable(face.material));
        let edges =
            || (0..count as u32).flat_map(|face| (0..3).map(move |corner| Edge { face, corner }));

        let (mut neighbours, mut open) = (vec![[None; 3]; count], HashMap::<_, Vec<Edge>>::new());
        for edge in edges() {
            let [start, end] = walkmesh.corners_of(edge);
            match open.get_mut(&[end, start]).and_then(Vec::pop) {
                Some(other) => {
                    neighbours[edge.face as usize][usize::from(edge.corner)] = Some(other);
                    neighbours[other.face as usize][usize::from(other.corner)] = Some(edge);
                }
                None => open.entry([start, end]).or_default().push(edge),
            }
        }
        let beyond = |edge: Edge| neighbours[edge.face as usize][usize::from(edge.corner)];
        let next = |edge: Edge| Edge {
            corner: (edge.corner + 1) % 3,
            ..edge
        };
        let mut is_listed = vec![[false; 3]; count];
        for first in edges().filter(|&edge| beyond(edge).is_none()) {
            let (mut outline, mut edge) = (Vec::new(), first);
            while !std::mem::replace(
                &mut is_listed[edge.face as usize][usize::from(edge.corner)],
                true,
            ) {
                outline.push(Border { edge, room: None });
                // The next border is found by turning about the end of this one, face by face.
                edge = next(edge);
                while let Some(other) = beyond(edge) {
                    edge = next(other);
                }
            }
            walkmesh
                .outlines
                .extend(Some(outline).filter(|it| !it.is_empty()));
        }
        Self {
            neighbours,
            ..walkmesh
        }
    }

    /// Where an edge starts and ends.
    pub fn ends_of(&self, edge: Edge) -> [Vec3; 2] {
        self.corners_of(edge)
            .map(|corner| self.vertices[corner as usize])
    }

    fn corners_of(&self, Edge { face, corner }: Edge) -> [u32; 2] {
        [corner, (corner + 1) % 3].map(|it| self.faces[face as usize].corners[usize::from(it)])
    }
}
