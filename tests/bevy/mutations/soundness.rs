//! What Bevy relies on in the entities and assets that it is given.

use bevy::{
    mesh::{
        VertexAttributeValues,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    pbr::MAX_JOINTS,
    prelude::*,
};
use bevy_mdl::effects::EmitterParticles;

pub fn check(world: &mut World) {
    for (name, transform) in world.query::<(NameOrEntity, &Transform)>().iter(world) {
        let is_sound = transform.is_finite() && transform.rotation.is_normalized();
        assert!(is_sound, "{name}: {transform:?}");
    }
    for light in world.query::<&PointLight>().iter(world) {
        let color = light.color.to_linear().to_vec4();
        assert!(
            (color * light.intensity).is_finite() && light.range.is_finite(),
            "{light:?}"
        );
    }
    for particles in world.query::<&EmitterParticles>().iter(world) {
        assert!(
            particles
                .iter()
                .all(|it| it.position.is_finite() && it.size.is_finite())
        );
    }
    let mut drawn = world.query::<(NameOrEntity, &Mesh3d, Option<&SkinnedMesh>)>();
    for (name, mesh, skin) in drawn.iter(world) {
        let joints = skin.map(|skin| check_skin(world, skin));
        let mesh = world.resource::<Assets<Mesh>>().get(mesh).unwrap();
        check_mesh(mesh, joints, &name.to_string());
    }
}

/// Gives the number of joints.
fn check_skin(world: &World, skin: &SkinnedMesh) -> usize {
    let poses = world.resource::<Assets<SkinnedMeshInverseBindposes>>();
    let poses = poses.get(&skin.inverse_bindposes).unwrap();
    assert!((1..=MAX_JOINTS).contains(&poses.len()) && poses.len() == skin.joints.len());
    assert!(poses.iter().all(Mat4::is_finite), "{poses:?}");
    assert!((skin.joints.iter()).all(|&joint| world.get::<GlobalTransform>(joint).is_some()));
    poses.len()
}

fn check_mesh(mesh: &Mesh, joints: Option<usize>, name: &str) {
    let count = mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().len();
    assert!(count > 0, "{name} is empty");
    if let Some(indices) = mesh.indices() {
        assert!(
            indices.len().is_multiple_of(3) && indices.iter().all(|index| index < count),
            "{name}"
        );
    }
    for attribute in [Mesh::ATTRIBUTE_JOINT_INDEX, Mesh::ATTRIBUTE_JOINT_WEIGHT] {
        assert_eq!(
            mesh.contains_attribute(attribute),
            joints.is_some(),
            "{name}"
        );
    }
    for (attribute, values) in mesh.attributes() {
        let is_finite = |numbers: &[f32]| numbers.iter().all(|number| number.is_finite());
        let is_sound = match values {
            VertexAttributeValues::Float32x2(all) => is_finite(all.as_flattened()),
            VertexAttributeValues::Float32x3(all) => is_finite(all.as_flattened()),
            VertexAttributeValues::Float32x4(all) => is_finite(all.as_flattened()),
            VertexAttributeValues::Uint16x4(all) => {
                (all.as_flattened().iter()).all(|&joint| Some(joint.into()) < joints)
            }
            _ => panic!(
                "{} of {name} has a format that is not checked",
                attribute.name
            ),
        };
        assert!(
            is_sound && values.len() == count,
            "{} of {name}: {values:?}",
            attribute.name
        );
    }
}
