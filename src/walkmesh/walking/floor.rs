//! The walkable faces of all rooms as one floor, with walls where it ends.
//!
//! Rooms are joined by where their faces are, so hand-made walkmeshes need no links.

use bevy_ecs::entity::Entity;
use bevy_math::{FloatOrd, Vec2, Vec3};
use bevy_platform::collections::HashSet;

use super::plan::{Indexed, Tile, Wall, around, between, flat, raised};
use crate::walkmesh::{SurfaceFlags, SurfaceMaterial, SurfaceTable, scene::Placed};

/// The highest step between faces that share no edge, in metres.
pub(super) const STEP: f32 = 0.3;
/// The widest crack between two rooms. Those of the games reach 0.1 m.
pub(super) const GAP: f32 = 0.12;
/// The widest crack within one room.
const SEAM: f32 = 0.002;
/// What is left of an edge between two ways across it is no wall, if it is shorter than this.
const SLIVER: f32 = 0.02;
/// The least `y` of the normal of a face that can be stood on. Risers of stairs have less.
const LEAST_LEVEL: f32 = 0.05;
/// The most faces that are compared with one edge, so that a heap of faces takes no longer.
const MOST_NEIGHBOURS: usize = 256;

pub(super) struct Face {
    tile: Tile,
    walkmesh: Entity,
    material: SurfaceMaterial,
}

/// A place on the floor.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub position: Vec3,
    pub walkmesh: Entity,
    pub material: SurfaceMaterial,
}

impl Face {
    fn spot(&self, point: Vec2) -> Spot {
        Spot {
            position: raised(point, self.tile.height(point)),
            walkmesh: self.walkmesh,
            material: self.material,
        }
    }
}

pub(crate) struct Floor {
    faces: Indexed<Face>,
    pub(super) walls: Indexed<Wall>,
}

impl Floor {
    pub(in crate::walkmesh) fn new(rooms: &[Placed], table: &SurfaceTable) -> Self {
        let is_walkable = table.having(SurfaceFlags::WALKABLE);
        let mut faces = Vec::new();
        for room in rooms {
            let is_mirrored = room.to_local.matrix3.determinant() < 0.0;
            for face in (room.walkmesh.faces(&room.transform)).filter(|it| is_walkable(it.material))
            {
                let triangle = if is_mirrored {
                    face.triangle.reversed()
                } else {
                    face.triangle
                };
                if triangle.normal().is_ok_and(|normal| normal.y > LEAST_LEVEL) {
                    faces.push(Face {
                        tile: Tile(triangle.vertices),
                        walkmesh: room.entity,
                        material: face.material,
                    });
                }
            }
        }
        let faces = Indexed::new(faces, |face| face.tile.0);
        // Adding zero makes -0 into 0.
        let key = |edge: [Vec3; 2]| edge.map(|end| (end + 0.0).to_array().map(f32::to_bits));
        let edges =
            || (faces.all().iter()).flat_map(|face| face.tile.edges().map(|edge| (face, edge)));
        let known: HashSet<_> = edges().map(|(_, edge)| key(edge)).collect();
        let mut walls = Vec::new();
        for (face, edge) in edges().filter(|&(_, [a, b])| !known.contains(&key([b, a]))) {
            add_walls(&mut walls, Wall(edge), face.walkmesh, &faces);
        }
        let walls = Indexed::new(walls, Wall::corners);
        Self { faces, walls }
    }

    /// The highest floor at a point, from `down` metres below it to `up` metres above.
    pub(super) fn at(&self, point: Vec3, down: f32, up: f32) -> Option<Spot> {
        let column = between(point - Vec3::Y * down, point + Vec3::Y * up);
        let faces = self.faces.within(column);
        (faces.filter(|face| face.tile.contains(flat(point))))
            .map(|face| face.spot(flat(point)))
            .filter(|spot| (-down..=up).contains(&(spot.position.y - point.y)))
            .max_by_key(|spot| FloatOrd(spot.position.y))
    }

    /// The nearest floor to a point that has none. One that lies `ahead` is preferred, so that small
    /// steps get across a crack.
    pub(super) fn near(
        &self,
        point: Vec3,
        sideways: f32,
        upwards: f32,
        ahead: Vec2,
    ) -> Option<Spot> {
        let faces = self.faces.within(around(point, sideways, upwards));
        let way = |spot: &Spot| flat(spot.position - point);
        (faces.map(|face| face.spot(face.tile.nearest(flat(point)))))
            .filter(|spot| {
                way(spot).length() <= sideways && (spot.position.y - point.y).abs() <= upwards
            })
            .min_by_key(|spot| (way(spot).dot(ahead) < 0.0, FloatOrd(way(spot).length())))
    }
}

/// Adds the parts of an edge that have no floor just beyond them.
fn add_walls(walls: &mut Vec<Wall>, edge: Wall, owner: Entity, faces: &Indexed<Face>) {
    let [a, b] = edge.0;
    let outwards = -edge.direction().perp();
    let reach = Vec3::new(GAP, STEP, GAP);
    let bounds = between(a.min(b) - reach, a.max(b) + reach);
    let mut open = Vec::new();
    for face in faces.within(bounds).take(MOST_NEIGHBOURS) {
        let cracks: &[f32] = match face.walkmesh == owner {
            true => &[SEAM],
            false => &[SEAM, GAP / 2.0, GAP],
        };
        let beyond = |crack: &f32| [a, b].map(|end| end + raised(outwards * crack, 0.0));
        open.extend(
            cracks
                .iter()
                .filter_map(|crack| stretch_on(face.tile, beyond(crack))),
        );
    }
    if open.is_empty() {
        return walls.push(edge);
    }
    open.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let (mut done, length) = (0.0_f32, flat(b - a).length());
    for [start, end] in open.into_iter().chain([[1.0, 1.0]]) {
        if (start - done) * length > SLIVER {
            walls.push(Wall([a.lerp(b, done), a.lerp(b, start)]));
        }
        done = done.max(end);
    }
}

/// The fractions of a line between which it is over a tile, and within a step of it.
fn stretch_on(tile: Tile, line: [Vec3; 2]) -> Option<[f32; 2]> {
    // Each of these changes evenly along the line, and must not be negative.
    let [from, to] = line.map(|end| {
        let (weights, above) = (tile.weights(flat(end)), end.y - tile.height(flat(end)));
        [weights.x, weights.y, weights.z, STEP - above, STEP + above]
    });
    let (mut start, mut end) = (0.0_f32, 1.0_f32);
    for (from, to) in from.into_iter().zip(to) {
        match (from >= 0.0, to >= 0.0) {
            (false, false) => return None,
            (false, true) => start = start.max(from / (from - to)),
            (true, false) => end = end.min(from / (from - to)),
            (true, true) => {}
        }
    }
    (start < end).then_some([start, end])
}
