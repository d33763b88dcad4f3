//! Whether two models are the same, but for what text does not hold.

use bevy_mdl::format::{Keys, kotor::*};
use glam::{Quat, Vec3};

/// Normals, part numbers, warnings and the numbering of vertices may differ.
pub fn assert_same(before: &Model, after: &Model) {
    let header = |model: &Model| {
        build!(Model {
            nodes: Vec::new(),
            animations: Vec::new(),
            warnings: Vec::new(),
            ..model.clone()
        })
    };
    assert_eq!(header(before), header(after));
    assert_eq!(before.nodes.len(), after.nodes.len());
    for (before, after) in before.nodes.iter().zip(&after.nodes) {
        assert_same_rotation(before.orientation, after.orientation);
        assert_eq!(exact_part(before), exact_part(after));
        if let (Some(before), Some(after)) = (before.mesh(), after.mesh()) {
            assert_same_skinning(before, after);
        }
    }
    assert_eq!(before.animations.len(), after.animations.len());
    for (old, new) in before.animations.iter().zip(&after.animations) {
        assert_eq!(without_keys(old), without_keys(new));
        for (old, new) in old.nodes.iter().zip(&new.nodes) {
            let rest = old
                .target
                .map_or(Vec3::ZERO, |node| before.nodes[node].position);
            for (old, new) in old.controllers.iter().zip(&new.controllers) {
                assert_same_keys(old.id, &old.keys, &new.keys, rest);
            }
        }
    }
}

/// The values of an attribute at each corner.
pub fn at_corners<T: Copy>(mesh: &Mesh, values: &[T]) -> Vec<T> {
    let corners = mesh.triangles.as_flattened().iter();
    corners
        .filter_map(|&v| values.get(v as usize).copied())
        .collect()
}

/// The node with a vertex for each corner, less all that is rounded or derived.
fn exact_part(node: &Node) -> Node {
    let mut node = build!(Node {
        orientation: Quat::IDENTITY,
        part_number: None,
        ..node.clone()
    });
    let NodeKind::Mesh(mesh) = &mut node.kind else {
        return node;
    };
    mesh.normals.clear();
    if mesh.kind == MeshKind::Saber {
        return node;
    }
    let kind = match &mesh.kind {
        MeshKind::Skin(_) => MeshKind::Skin(Skin::default()),
        MeshKind::Dangly(dangly) => MeshKind::Dangly(Dangly {
            constraints: at_corners(mesh, &dangly.constraints),
            ..*dangly
        }),
        other => other.clone(),
    };
    **mesh = build!(Mesh {
        kind,
        positions: at_corners(mesh, &mesh.positions),
        uvs: at_corners(mesh, &mesh.uvs),
        lightmap_uvs: at_corners(mesh, &mesh.lightmap_uvs),
        extra_uvs: mesh.extra_uvs.each_ref().map(|uvs| at_corners(mesh, uvs)),
        colors: at_corners(mesh, &mesh.colors),
        triangles: Vec::new(),
        ..(**mesh).clone()
    });
    node
}

fn assert_same_skinning(before: &Mesh, after: &Mesh) {
    let influences = |mesh: &Mesh| {
        let MeshKind::Skin(skin) = &mesh.kind else {
            return Vec::new();
        };
        let joints = at_corners(mesh, &skin.joints).into_flattened();
        let pairs = joints
            .into_iter()
            .zip(at_corners(mesh, &skin.weights).into_flattened());
        let used = pairs.filter(|&(_, weight)| weight > 0.0);
        Vec::from_iter(used.map(|(joint, weight)| (skin.bones[usize::from(joint)], weight)))
    };
    let (before, after) = (influences(before), influences(after));
    assert_eq!(before.len(), after.len());
    for ((old, old_weight), (new, new_weight)) in before.into_iter().zip(after) {
        assert_eq!(old.node, new.node);
        assert!((old_weight - new_weight).abs() < 1e-5);
        assert!(
            old.inverse_bind().abs_diff_eq(new.inverse_bind(), 5e-4),
            "{old:?} became {new:?}"
        );
    }
}

fn without_keys(animation: &Animation) -> Animation {
    let mut animation = animation.clone();
    for node in animation
        .nodes
        .iter_mut()
        .filter(|node| node.controllers.is_empty())
    {
        node.target = None;
    }
    for controller in animation
        .nodes
        .iter_mut()
        .flat_map(|node| &mut node.controllers)
    {
        controller.keys = Keys::default();
    }
    animation
}

fn assert_same_keys(id: ControllerId, before: &Keys, after: &Keys, rest: Vec3) {
    assert!(before.times().eq(after.times()));
    assert_eq!(before.interpolation(), after.interpolation());
    for (old, new) in before.rows().zip(after.rows()) {
        match id {
            ControllerId::Orientation => {
                assert_same_rotation(Quat::from_slice(old), Quat::from_slice(new));
            }
            ControllerId::Position => {
                let (from, to) = (Vec3::from_slice(old), Vec3::from_slice(new));
                let rounding = 2.0 * f32::EPSILON * (rest.length() + from.length());
                assert!(from.abs_diff_eq(to, rounding), "{from} became {to}");
                assert_eq!(old[3..], new[3..]);
            }
            _ => assert_eq!(old, new),
        }
    }
}

fn assert_same_rotation(before: Quat, after: Quat) {
    let (before, after) = (before.normalize(), after.normalize());
    let is_same = before.abs_diff_eq(after, 1e-5) || before.abs_diff_eq(-after, 1e-5);
    assert!(is_same, "{before} became {after}");
}
