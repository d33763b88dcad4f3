//! A surface's frames to a geometry with morph targets.

use foldhash::HashMap;
use glam::{Vec2, Vec3};

use crate::{
    format::quake::{Surface, Vertex},
    model::{Geometry, Indices, Shapes},
};

/// The share of triangles that must face the way their normals do, for those to be believed.
const LEAST_AGREEMENT: f32 = 0.7;

/// Takes the surface's vertices. Its own shape is that of the frame `rest`. `None` if it has no triangles.
pub(super) fn geometry(surface: &mut Surface, rest: usize, is_sprite: bool) -> Option<Geometry> {
    if surface.triangles.is_empty() {
        return None;
    }
    let own_frame = if surface.frame(rest).is_empty() {
        0
    } else {
        rest
    };
    let (mut vertices, count) = (std::mem::take(&mut surface.vertices), surface.uvs.len());
    let own = own_frame * count..(own_frame + 1) * count;
    if is_sprite || !agrees(surface, &vertices[own.clone()]) {
        let twins = (!is_sprite).then(|| twins(&vertices[own.clone()]));
        for frame in vertices.chunks_mut(count) {
            let normals = match &twins {
                Some(twins) => smooth_normals(surface, frame, twins),
                None => to_centres(frame),
            };
            frame
                .iter_mut()
                .zip(normals)
                .for_each(|(vertex, normal)| vertex.normal = normal);
        }
    }
    let rest = &vertices[own];
    let mut known = HashMap::<&[u8], _>::from_iter([(bytemuck::cast_slice(rest), None)]);
    known.reserve(vertices.len() / count);
    let mut targets = Vec::new();
    let of_frame = vertices.chunks(count).enumerate().map(|(index, frame)| {
        *known.entry(bytemuck::cast_slice(frame)).or_insert_with(|| {
            targets.push(index);
            Some(targets.len() - 1)
        })
    });
    let of_frame = of_frame.collect();
    Some(Geometry {
        positions: rest.iter().map(|it| it.position.into()).collect(),
        normals: rest.iter().map(|it| it.normal.into()).collect(),
        uvs: bytemuck::cast_vec(match is_sprite {
            true => corners(&surface.uvs, rest),
            false => surface.uvs.clone(),
        }),
        indices: Indices::of_triangles(&surface.triangles),
        shapes: Shapes {
            of_frame,
            targets,
            vertices,
            own_frame,
        },
        ..Geometry::default()
    })
}

fn facing(frame: &[Vertex], triangle: &[u32; 3]) -> Vec3 {
    let [a, b, c] = triangle.map(|it| frame[it as usize].position);
    (b - a).cross(c - a)
}

fn agrees(surface: &Surface, frame: &[Vertex]) -> bool {
    let agrees = |triangle: &&[u32; 3]| {
        let stored: Vec3 = triangle.iter().map(|&it| frame[it as usize].normal).sum();
        stored.dot(facing(frame, triangle)) >= 0.0
    };
    surface.triangles.iter().filter(agrees).count() as f32
        >= LEAST_AGREEMENT * surface.triangles.len() as f32
}

/// For each vertex, the first that lies in the same place, as across a seam of the UVs.
fn twins(frame: &[Vertex]) -> Vec<usize> {
    let mut firsts = HashMap::default();
    let first = |(index, vertex): (usize, &Vertex)| {
        *firsts
            .entry(vertex.position.to_array().map(f32::to_bits))
            .or_insert(index)
    };
    frame.iter().enumerate().map(first).collect()
}

fn smooth_normals(surface: &Surface, frame: &[Vertex], twins: &[usize]) -> Vec<Vec3> {
    let mut sums = vec![Vec3::ZERO; frame.len()];
    for triangle in &surface.triangles {
        let facing = facing(frame, triangle);
        triangle
            .iter()
            .for_each(|&it| sums[twins[it as usize]] += facing);
    }
    twins
        .iter()
        .map(|&it| sums[it].normalize_or(Vec3::Z))
        .collect()
}

/// A sprite has no use for normals, so each holds the way to the middle of its square.
fn to_centres(frame: &[Vertex]) -> Vec<Vec3> {
    Vec::from_iter(frame.chunks(4).flat_map(|square| {
        let centre = square.iter().map(|it| it.position).sum::<Vec3>() / square.len() as f32;
        square.iter().map(move |it| centre - it.position)
    }))
}

/// A sprite shows its whole picture, so each UV is the nearest corner. The games ignore the stored
/// ones, so where those are not four corners, places decide.
fn corners(uvs: &[Vec2], frame: &[Vertex]) -> Vec<Vec2> {
    Vec::from_iter(
        uvs.chunks(4)
            .zip(frame.chunks(4))
            .flat_map(|(uvs, square)| {
                let centre = uvs.iter().sum::<Vec2>() / uvs.len() as f32;
                let mut corners = Vec::from_iter(
                    uvs.iter()
                        .map(|it| Vec2::select(it.cmpgt(centre), Vec2::ONE, Vec2::ZERO)),
                );
                if (1..corners.len()).any(|index| corners[..index].contains(&corners[index])) {
                    let mut order = Vec::from_iter(0..square.len());
                    let distance =
                        |index: usize| square[index].position.distance(square[0].position);
                    order.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
                    for (index, corner) in
                        order
                            .into_iter()
                            .zip([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE])
                    {
                        corners[index] = corner;
                    }
                }
                corners
            }),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sprite_without_uvs_gets_corners_that_go_round_it() {
        let square = [Vec3::X, Vec3::Y, -Vec3::X, -Vec3::Y].map(|position| Vertex {
            position,
            normal: Vec3::Z,
        });
        assert_eq!(
            corners(&[Vec2::Y; 4], &square),
            [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y]
        );
    }
}
