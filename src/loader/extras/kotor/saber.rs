//! The blades of lightsabers.

use bevy_math::{Vec2, Vec3};
use bevy_platform::collections::HashMap;

use crate::{
    effects::Blade,
    format::kotor::{MeshKind, Model, Node},
};

/// The first vertex of the column that the trail sweeps.
const AXIS: usize = 88;
/// Planes whose ends are within this many metres of each other are one blade.
const SAME_LINE: f32 = 0.05;
/// A plane is compared with no more blades than this, however many a file has.
const MAX_BLADES: usize = 16;

/// The description of each drawn saber node, by its index.
pub(super) fn blades(model: &Model) -> HashMap<usize, Blade> {
    let planes = model.nodes.iter().enumerate();
    let mut planes: Vec<_> = planes
        .filter_map(|(index, node)| Some((index, plane(node)?)))
        .collect();
    if planes.is_empty() {
        return HashMap::new();
    }
    // At rest a blade has scale 0, and so no direction.
    let transforms = model.unscaled_transforms();
    let mut lines: Vec<[Vec3; 2]> = Vec::new();
    let mut fans = Vec::new();
    let mut planes_per_fan = HashMap::new();
    for (node, plane) in &mut planes {
        let ends = plane
            .ends()
            .map(|end| transforms[*node].transform_point3(end));
        let is_same =
            |line: &[Vec3; 2]| (0..2).all(|end| line[end].distance(ends[end]) < SAME_LINE);
        let line = lines
            .iter()
            .take(MAX_BLADES)
            .position(is_same)
            .unwrap_or_else(|| {
                plane.is_first = true;
                lines.push(ends);
                lines.len() - 1
            });
        let texture = model.nodes[*node]
            .mesh()
            .and_then(|mesh| mesh.texture.as_deref());
        let fan = (line, texture.map(str::to_ascii_lowercase));
        *planes_per_fan.entry(fan.clone()).or_insert(0.0) += 1.0;
        fans.push(fan);
    }
    for ((_, plane), fan) in planes.iter_mut().zip(fans) {
        plane.share /= planes_per_fan[&fan];
    }
    planes.into_iter().collect()
}

fn plane(node: &Node) -> Option<Blade> {
    let mesh = node
        .mesh()
        .filter(|mesh| mesh.kind == MeshKind::Saber && mesh.render)?;
    let positions: &[_; 4] = mesh.positions.get(AXIS..)?.first_chunk()?;
    let uvs: &[_; 4] = mesh.uvs.get(AXIS..)?.first_chunk()?;
    Some(Blade {
        axis: positions.map(Vec3::from),
        // Pictures are stored top row first.
        uvs: uvs.map(|[u, v]| Vec2::new(u, 1.0 - v)),
        share: 1.0,
        is_first: false,
    })
}
