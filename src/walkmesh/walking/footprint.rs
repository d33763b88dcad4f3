//! The ground that a door or a placeable covers.

use bevy_math::{Vec2, Vec3, bounding::Aabb3d};
use bevy_platform::collections::HashSet;

use super::plan::{Indexed, Tile, Wall, around, flat, raised};
use crate::walkmesh::scene::Placed;

/// Most placeables have only a flat outline. It stops feet that are this many metres above or below.
const REACH: f32 = 1.0;
/// How far beside an edge to look for more of the footprint.
const PROBE: f32 = 0.002;
/// The most faces that are tried at one point, so that a heap of faces takes no longer.
const MOST_FACES: usize = 64;

/// Its tiles and walls are all at height 0.
pub(crate) struct Footprint {
    /// Where the feet are that it stops, if they have no radius.
    bounds: Aabb3d,
    tiles: Indexed<Tile>,
    walls: Indexed<Wall>,
}

impl Footprint {
    pub(in crate::walkmesh) fn new(obstacle: &Placed) -> Self {
        let faces = Vec::from_iter(obstacle.walkmesh.faces(&obstacle.transform));
        let corners = || faces.iter().flat_map(|face| face.triangle.vertices);
        let (min, max) = (
            corners().fold(Vec3::MAX, Vec3::min),
            corners().fold(Vec3::MIN, Vec3::max),
        );
        let bounds = Aabb3d {
            min: min.with_y(min.y - REACH).into(),
            // Whoever is on the storey above is not stopped.
            max: max.with_y((max.y - 0.1).max(min.y + REACH)).into(),
        };
        let tiles = faces
            .iter()
            .map(|face| Tile(face.triangle.vertices.map(|it| it.with_y(0.0))));
        let tiles = Indexed::new(tiles.collect(), |tile| tile.0);

        let mut seen = HashSet::new();
        let sides = (tiles.all().iter().flat_map(Tile::edges)).flat_map(|[a, b]| [[a, b], [b, a]]);
        let is_outline = |wall: &Wall| {
            let ([a, b], beside) = (wall.0.map(flat), wall.direction().perp() * PROBE);
            a.distance(b) > PROBE
                && [0.02, 0.5, 0.98]
                    .iter()
                    .any(|&at| !covers(&tiles, a.lerp(b, at) + beside))
        };
        let walls = (sides
            .filter(|side| seen.insert(side.map(|end| end.to_array().map(f32::to_bits)))))
        .map(Wall)
        .filter(is_outline);
        let walls = Indexed::new(walls.collect(), Wall::corners);
        Self {
            bounds,
            tiles,
            walls,
        }
    }

    /// Its walls within `reach` of some feet, if those are between `rise` below it and `rise` above.
    /// Feet that are inside it already meet none, and so can leave.
    pub(super) fn walls_near(
        &self,
        feet: Vec3,
        reach: f32,
        rise: f32,
    ) -> impl Iterator<Item = &Wall> {
        let near = around(feet, reach, rise);
        let is_near =
            near.min.cmple(self.bounds.max).all() && near.max.cmpge(self.bounds.min).all();
        let stops = is_near && !covers(&self.tiles, flat(feet));
        let walls = stops.then(|| self.walls.within(around(feet.with_y(0.0), reach, 0.0)));
        walls.into_iter().flatten()
    }
}

fn covers(tiles: &Indexed<Tile>, point: Vec2) -> bool {
    let near = tiles.within(around(raised(point, 0.0), 0.0, 0.0));
    // The weights of an upright face are not finite.
    (near.take(MOST_FACES)).any(|tile| tile.weights(point).is_finite() && tile.contains(point))
}
