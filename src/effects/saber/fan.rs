//! The mesh that a blade's centre line sweeps.

use bevy_asset::RenderAssetUsages;
use bevy_math::VectorSpace;
use bevy_mesh::{Indices, Mesh, PrimitiveTopology};

use super::history::History;
use crate::{effects::Blade, effects::placement::Placement};

/// Makes brightness fall evenly on a display, though it blends as a linear value.
const GAMMA: f32 = 2.2;
/// Pieces between the base and the tip. A blade that turns about its middle crosses its last pose,
/// and the triangles of the piece with the crossing overlap. In one long piece they show as spokes.
const PIECES: usize = 12;
/// The ends of the pieces, and the two caps.
const ROWS: usize = PIECES + 3;

/// Divides the middle one of the three stretches of a column.
fn subdivide<V: VectorSpace<Scalar = f32>>([base_cap, base, tip, tip_cap]: [V; 4]) -> [V; ROWS] {
    std::array::from_fn(|row| match row {
        0 => base_cap,
        _ if row == ROWS - 1 => tip_cap,
        _ => base.lerp(tip, (row - 1) as f32 / PIECES as f32),
    })
}

/// The fan in the space of the blade as it is `now`, so at the blade's present scale.
pub(super) fn build(blade: &Blade, history: &History, now: &Placement) -> Mesh {
    let into_blade = now.rotation.inverse();
    let axis = subdivide(blade.axis);
    let (mut positions, mut colors) = (Vec::new(), Vec::new());
    history.sweep(|pose, age| {
        positions.extend(axis.map(|point| {
            let offset = pose.rotation * (point * now.scale) + (pose.translation - now.translation);
            (into_blade * offset / now.scale).to_array()
        }));
        let brightness = blade.share * (1.0 - age).max(0.0).powf(GAMMA);
        colors.extend([[1.0, 1.0, 1.0, brightness]; ROWS]);
    });

    let (vertices, columns) = (positions.len(), positions.len() / ROWS);
    let rows = ROWS as u32;
    let quads = (1..columns as u32).flat_map(|column| rows * column..rows * (column + 1) - 1);
    let indices = quads.flat_map(|i| [i - rows, i, i + 1, i - rows, i + 1, i + 1 - rows]);
    Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
    .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![[0.0, 1.0, 0.0]; vertices])
    .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, subdivide(blade.uvs).repeat(columns))
    .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors)
    .with_inserted_indices(Indices::U32(indices.collect()))
}

#[cfg(test)]
mod tests {
    use bevy_mesh::VertexAttributeValues;
    use glam::{Affine3A, Quat, Vec2, Vec3};

    use super::*;

    #[test]
    fn the_fan_trails_the_blade_at_its_present_scale_and_fades_with_age() {
        let blade = Blade {
            axis: [-0.1, 0.0, 1.0, 1.1].map(|z| Vec3::Z * z),
            uvs: [1.0, 0.9, 0.1, 0.0].map(|v| Vec2::new(0.5, v)),
            share: 0.5,
            is_first: true,
        };
        let mut history = History::default();
        for (x, scale) in [(0.0, 1.0), (0.6, 0.5)] {
            let pose = Affine3A::from_scale_rotation_translation(
                Vec3::splat(scale),
                Quat::IDENTITY,
                Vec3::X * x,
            );
            history.record(Placement::new(pose), 0.02, 0.02, 1.0);
        }
        let mesh = build(&blade, &history, history.swinging().unwrap());

        // Columns are 0, 0.008 and 0.02 seconds old.
        let positions = mesh
            .attribute(Mesh::ATTRIBUTE_POSITION)
            .unwrap()
            .as_float3()
            .unwrap();
        let Some(VertexAttributeValues::Float32x4(colors)) = mesh.attribute(Mesh::ATTRIBUTE_COLOR)
        else {
            panic!("the fan has no colours");
        };
        assert_eq!((positions.len(), mesh.indices().unwrap().len()), (45, 168));
        for (tip, x, alpha) in [(13, 0.0, 0.5), (28, -0.48, 0.1625), (43, -1.2, 0.0)] {
            assert!(Vec3::from(positions[tip]).abs_diff_eq(Vec3::new(x, 0.0, 1.0), 1e-4));
            assert!((colors[tip][3] - alpha).abs() < 1e-4);
        }
    }
}
