//! Bevy's tangents, for the meshes that it can work them out for.

use std::error::Error;

use bevy_math::Vec4;
use bevy_mesh::{Mesh, VertexAttributeValues};
use bevy_platform::collections::HashMap;

/// How many corners may meet at the point of an average corner. The time grows with the square.
const MOST_NEIGHBOURS: u64 = 256;

pub(super) fn add(mesh: &mut Mesh) -> Result<(), Box<dyn Error>> {
    if is_crowded(mesh) {
        return Err("too many of its faces meet at one point".into());
    }
    mesh.generate_tangents()?;
    if let Some(VertexAttributeValues::Float32x4(tangents)) =
        mesh.attribute_mut(Mesh::ATTRIBUTE_TANGENT)
    {
        // Products of huge positions and UVs overflow.
        for tangent in tangents
            .iter_mut()
            .filter(|it| !Vec4::from(**it).is_finite())
        {
            *tangent = [1.0, 0.0, 0.0, 1.0];
        }
    }
    Ok(())
}

fn is_crowded(mesh: &Mesh) -> bool {
    let positions = mesh.attribute(Mesh::ATTRIBUTE_POSITION);
    let (Some(positions), Some(indices)) =
        (positions.and_then(|it| it.as_float3()), mesh.indices())
    else {
        return false;
    };
    let mut corners = HashMap::<_, u64>::new();
    for index in indices.iter() {
        // Adding 0 turns -0 into 0.
        let point = positions[index].map(|number| (number + 0.0).to_bits());
        *corners.entry(point).or_default() += 1;
    }
    let pairs: u64 = corners.values().map(|count| count * count).sum();
    pairs > MOST_NEIGHBOURS * indices.len() as u64
}
