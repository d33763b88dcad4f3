//! Enemy Territory models, from files to entities.

#[path = "../../formats/wolfet/build.rs"]
pub mod build;
mod corpus;
mod loading;
mod playing;
mod skinning;

use bevy::{
    mesh::{
        VertexAttributeValues,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};
use bevy_mdl::{MdlAssetPlugin, MdlLoaderSettings, prelude::*};

use crate::support::TestApp;
use build::Tree;

const INCH: f32 = 0.0254;

fn app_with(tree: Tree, settings: impl FnOnce(&mut MdlLoaderSettings)) -> TestApp {
    let mut app = TestApp::with(MdlPlugins.set(MdlAssetPlugin::default().with_settings(settings)));
    for (path, bytes) in tree {
        app.file(&path, bytes);
    }
    app
}

fn app(tree: Tree) -> TestApp {
    app_with(tree, |_| {})
}

/// From Bevy's world to the game's axes and units.
fn in_game(point: Vec3) -> Vec3 {
    Vec3::new(-point.z, -point.x, point.y) / INCH
}

fn place(app: &TestApp, root: Entity, node: &str) -> Vec3 {
    in_game(app.position(root, node))
}

/// Where a node's +X points.
fn heading(app: &TestApp, root: Entity, node: &str) -> Vec3 {
    let transform = app.get::<GlobalTransform>(app.node(root, node));
    in_game(transform.affine().transform_vector3(Vec3::X))
}

#[track_caller]
fn assert_at(found: Vec3, expected: impl Into<Vec3>) {
    let expected = expected.into();
    assert!(found.distance(expected) < 2e-3, "{found} is not {expected}");
}

/// The corners of every triangle of a model, skinned as the GPU would, in the game's space.
fn corners(app: &TestApp, root: Entity) -> Vec<Vec3> {
    let mut corners = Vec::new();
    // A head and its accessories have no skin.
    for &entity in app
        .get::<MdlInstance>(root)
        .meshes()
        .iter()
        .filter(|&&it| app.world().get::<SkinnedMesh>(it).is_some())
    {
        let (mesh, skin) = (
            app.asset(&app.get::<Mesh3d>(entity).0),
            app.get::<SkinnedMesh>(entity),
        );
        let inverse_binds: &SkinnedMeshInverseBindposes = app.asset(&skin.inverse_bindposes);
        let joint = |index: usize| {
            app.get::<GlobalTransform>(skin.joints[index]).to_matrix() * inverse_binds[index]
        };
        let matrices = Vec::from_iter((0..skin.joints.len()).map(joint));
        let (
            Some(VertexAttributeValues::Float32x3(positions)),
            Some(VertexAttributeValues::Uint16x4(joints)),
            Some(VertexAttributeValues::Float32x4(weights)),
        ) = (
            mesh.attribute(Mesh::ATTRIBUTE_POSITION),
            mesh.attribute(Mesh::ATTRIBUTE_JOINT_INDEX),
            mesh.attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT),
        )
        else {
            panic!("the mesh is not skinned");
        };
        corners.extend(mesh.indices().unwrap().iter().map(|vertex| {
            let share = |slot: usize| {
                let matrix = matrices[usize::from(joints[vertex][slot])];
                matrix.transform_point3(positions[vertex].into()) * weights[vertex][slot]
            };
            in_game((0..4).map(share).sum())
        }));
    }
    corners
}

/// Shows one moment of a clip, with no fade.
fn show(app: &mut TestApp, root: Entity, clip: &str, seconds: f32) {
    app.animate(root, |animator| {
        _ = animator.play(clip).set_fade(0.0).seek(seconds)
    });
}
