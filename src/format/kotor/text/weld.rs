//! Finding the corners that meet at one point, within a mesh and across meshes.

use std::collections::HashMap;

use glam::DVec3;

use super::placement::Placement;
use crate::format::kotor::{Mesh, MeshKind, Node};

/// Positions this close on every axis are one point. Tools print about six digits.
const TOLERANCE: f64 = 1e-4;
/// Wide enough that most searches stay in one cell, and narrow enough that a cell holds few points.
const CELL: f64 = 8.0 * TOLERANCE;

/// A mesh and where it is.
pub(super) struct Surface<'a> {
    pub mesh: &'a Mesh,
    pub placement: Placement,
}

impl<'a> Surface<'a> {
    /// The meshes of `nodes`, in their order.
    pub fn all(nodes: &'a [Node]) -> Vec<Self> {
        let placed = nodes.iter().zip(Placement::of_all(nodes));
        let surfaces =
            placed.filter_map(|(node, placement)| node.mesh().map(|mesh| Self { mesh, placement }));
        surfaces.collect()
    }
}

/// Only meshes of one family are smoothed together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    Drawn,
    Hidden,
    Alone(u32),
}

/// The corners of all surfaces, numbered in order: by surface, by triangle, by corner.
pub(super) struct Corners {
    /// The point at which each corner lies.
    pub points: Vec<u32>,
    /// Every corner, sorted by point.
    by_point: Vec<u32>,
}

impl Corners {
    pub fn weld(surfaces: &[Surface], across_meshes: bool) -> Self {
        let mut grid = Grid::default();
        let mut points = Vec::new();
        for (index, Surface { mesh, placement }) in (0..).zip(surfaces) {
            let family = match mesh.kind {
                _ if !across_meshes => Family::Alone(index),
                MeshKind::Walkmesh(_) | MeshKind::Saber => Family::Alone(index),
                _ if mesh.render => Family::Drawn,
                _ => Family::Hidden,
            };
            let mut known = vec![None; mesh.positions.len()];
            points.extend(mesh.triangles.as_flattened().iter().map(|&vertex| {
                let position = mesh.positions[vertex as usize];
                *known[vertex as usize]
                    .get_or_insert_with(|| grid.point(family, placement.point(position)))
            }));
        }
        let mut by_point = Vec::from_iter(0..points.len() as u32);
        by_point.sort_by_key(|&corner| points[corner as usize]);
        Self { points, by_point }
    }

    /// The corners at each point, in the order of the points' numbers.
    pub fn fans(&self) -> impl Iterator<Item = &[u32]> {
        self.by_point
            .chunk_by(|&a, &b| self.points[a as usize] == self.points[b as usize])
    }
}

/// A spatial hash of points.
#[derive(Default)]
struct Grid {
    /// The newest point of each cell.
    cells: HashMap<(Family, [u64; 3]), u32>,
    /// Each point's position, and the next older point of its cell.
    points: Vec<(DVec3, Option<u32>)>,
}

impl Grid {
    /// The number of the point at a position, which is added if there is none.
    fn point(&mut self, family: Family, position: DVec3) -> u32 {
        let (low, high) = (cell(position - TOLERANCE), cell(position + TOLERANCE));
        let span = |axis: usize| {
            let beyond = (high[axis] != low[axis]).then_some(high[axis]);
            std::iter::once(low[axis]).chain(beyond)
        };
        let mut nearby = span(0)
            .flat_map(|x| span(1).flat_map(move |y| span(2).map(move |z| (family, [x, y, z]))));
        if let Some(point) = nearby.find_map(|key| self.find(key, position)) {
            return point;
        }
        let point = self.points.len() as u32;
        let older = self.cells.insert((family, cell(position)), point);
        self.points.push((position, older));
        point
    }

    fn find(&self, key: (Family, [u64; 3]), position: DVec3) -> Option<u32> {
        let newest = self.cells.get(&key).copied();
        std::iter::successors(newest, |&point| self.points[point as usize].1).find(|&point| {
            self.points[point as usize]
                .0
                .abs_diff_eq(position, TOLERANCE)
        })
    }
}

/// Cells are centred on round numbers, where models have many vertices. They are named by floats,
/// since integers would saturate and put all distant points in one cell.
fn cell(position: DVec3) -> [u64; 3] {
    (position / CELL + 0.5).floor().to_array().map(f64::to_bits)
}
