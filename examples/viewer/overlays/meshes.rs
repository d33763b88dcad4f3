//! The edges and the normals of meshes, as they are posed.

use bevy::{camera::primitives::Aabb, color::palettes::css, math::FloatOrd, prelude::*};
use bevy_mdl::{PartOf, gameplay::PosedModels};

use super::{Eye, MARK, Overlay, Overlays};
use crate::subject::Picked;

/// Lines are made anew in each frame, so of a module only the nearest meshes get them.
const MOST_VERTICES: usize = 60_000;

pub fn draw(
    mut gizmos: Gizmos,
    parts: Query<(Entity, &Mesh3d, &ChildOf, &GlobalTransform, Option<&Aabb>), With<PartOf>>,
    posed: PosedModels,
    meshes: Res<Assets<Mesh>>,
    overlays: Res<Overlays>,
    picked: Res<Picked>,
    eye: Eye,
) {
    let [edges, normals] = [Overlay::Wireframe, Overlay::Normals].map(|it| overlays.contains(&it));
    let is_picked = |node: &ChildOf| Some(node.parent()) == picked.entity;
    let mut wanted = Vec::from_iter(
        parts
            .iter()
            .filter(|it| edges || normals || is_picked(it.2)),
    );
    wanted.sort_by_cached_key(|&(_, _, node, place, bounds)| {
        let centre = place.transform_point(bounds.copied().unwrap_or_default().center.into());
        (
            !is_picked(node),
            FloatOrd(eye.translation().distance(centre)),
        )
    });
    let mut drawn = 0;
    for (entity, mesh, node, ..) in wanted {
        let (Some(mesh), Some(positions)) = (meshes.get(mesh), posed.positions(entity)) else {
            continue;
        };
        if edges || is_picked(node) {
            let color = if is_picked(node) {
                MARK
            } else {
                css::WHITE.with_alpha(0.6)
            };
            let corners = mesh.indices().into_iter().flat_map(|it| it.iter());
            let corners = Vec::from_iter(corners.map(|index| Vec3::from(positions[index])));
            for &[a, b, c] in corners.as_chunks().0 {
                gizmos.linestrip([a, b, c, a], color);
            }
        }
        if normals {
            for (&at, normal) in positions
                .iter()
                .zip(posed.normals(entity).unwrap_or_default())
            {
                let length = 0.012 * eye.translation_vec3a().distance(at);
                gizmos.line(at.into(), (at + normal * length).into(), css::AQUA);
            }
        }
        drawn += positions.len();
        if drawn > MOST_VERTICES {
            break;
        }
    }
}
