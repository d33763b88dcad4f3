//! Skinning and levels of detail.

use bevy::{mesh::skinning::SkinnedMesh, prelude::*};
use bevy_mdl::{gameplay::WolfEtBody, prelude::*};

use super::{app, app_with, assert_at, build::*, corners, show};
use crate::support::TestApp;

/// What [`corners`] should give in a frame, when only so many vertices are kept.
fn exact(app: &TestApp, root: Entity, frame: usize, kept: usize) -> Vec<Vec3> {
    let body = app.get::<WolfEtBody>(root).files();
    let (skeleton, surface) = (body.animations.skeleton(), &body.mesh.surfaces[0]);
    let bones = skeleton.pose(frame).transforms(skeleton);
    let corners = surface
        .collapsed(kept)
        .into_iter()
        .flat_map(|[a, b, c]| [a, c, b]);
    corners
        .map(|corner| surface.vertices[corner as usize].position(&bones))
        .collect()
}

#[track_caller]
fn assert_exact(app: &TestApp, root: Entity, frame: usize, kept: usize) {
    let (found, expected) = (corners(app, root), exact(app, root, frame, kept));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.into_iter().zip(expected) {
        assert_at(found, expected);
    }
}

fn with_vertex(weights: &[Weight]) -> Tree {
    let mut surface = square();
    surface.vertices[2] = vertex(weights);
    game().with(MESH, mdm(&[surface], &[]))
}

/// 300 vertices of four weights that never agree, which takes over 900 joints.
fn crowded() -> Tree {
    let weights = |index: i32| {
        [0, 1, 2, 3].map(|bone| (bone, 0.25, [(bone * index) as f32 * 0.01, 1.0, 2.0]))
    };
    let surface = Surface {
        vertices: (0..300).map(|index| vertex(&weights(index))).collect(),
        triangles: (0..298)
            .map(|first| [first, first + 1, first + 2])
            .collect(),
        collapse: (0..300).map(|index| (index - 200).max(0)).collect(),
        min_vertices: 200,
        ..square()
    };
    game().with(MESH, mdm(&[surface], &[]))
}

#[test]
fn weights_that_never_agree_are_skinned_exactly_and_wound_counter_clockwise() {
    let mut app = app(game());
    let root = app.spawn(MESH);
    show(&mut app, root, "turn", 0.0);
    let corners = corners(&app, root);
    assert_at(corners[0], [10.0, 0.0, 0.0]);
    // 0.25 (2, 4, 20) + 0.75 (6, 0, 30)
    assert_at(corners[1], [5.0, 1.0, 27.5]);
    assert_at(corners[2], [10.0, 0.0, 30.0]);
}

#[test]
fn five_weights_on_four_bones_are_exact_in_every_pose() {
    let mut app = app(with_vertex(&[
        (3, 0.05, [0.0, 10.0, 0.0]),
        (0, 0.3, [1.0, 0.0, 0.0]),
        (1, 0.2, [0.0, 2.0, 0.0]),
        (2, 0.15, [0.0, 0.0, 3.0]),
        (0, 0.3, [4.0, 0.0, 0.0]),
    ]));
    let root = app.spawn(MESH);
    for (clip, frame) in [("turn", 1), ("lie", 2)] {
        show(&mut app, root, clip, 0.0);
        assert_exact(&app, root, frame, 4);
    }
}

#[test]
fn a_fifth_bone_passes_to_the_nearest_relative_and_is_exact_at_rest() {
    let bones = [&COLUMN[..], &[("Arm", 2, 1.0, 10.0)]].concat();
    let mut frames = column_frames();
    for (_, keys) in &mut frames {
        keys.push(keys[3]);
    }
    let tree = with_vertex(&[
        (4, 0.1, [0.0, 10.0, 0.0]),
        (0, 0.3, [0.0; 3]),
        (1, 0.2, [0.0; 3]),
        (2, 0.2, [0.0; 3]),
        (3, 0.2, [0.0; 3]),
    ]);
    let mut app = app(tree.with(SKELETON, mdx(&bones, &frames)));
    let root = app.spawn(MESH);
    show(&mut app, root, "stand", 0.0);
    assert_at(corners(&app, root)[1], [0.0, 1.0, 15.0]);
    // The arm's point stays 10 above the chest, which now lies at x = 40.
    show(&mut app, root, "lie", 0.0);
    assert_at(corners(&app, root)[1], [34.0, 1.0, 1.0]);
}

#[test]
fn a_vertex_without_weight_follows_a_bone() {
    for (weights, expected) in [
        (&[][..], [20.0, 0.0, 0.0]),
        (&[(3, 0.0, [0.0, 1.0, 0.0])], [50.0, 1.0, 0.0]),
    ] {
        let mut app = app(with_vertex(weights));
        let root = app.spawn(MESH);
        show(&mut app, root, "lie", 0.0);
        assert_at(corners(&app, root)[1], expected);
    }
}

#[test]
fn a_surface_with_too_many_joints_is_split_and_stays_exact_at_every_level() {
    let mut app = app_with(crowded(), |settings| {
        settings.full_detail_distance = Some(1.0)
    });
    let root = app.spawn(MESH);
    let meshes = app.get::<MdlInstance>(root).meshes();
    assert!(meshes.len() >= 4);
    assert!(
        meshes
            .iter()
            .all(|&mesh| app.get::<SkinnedMesh>(mesh).joints.len() <= 256)
    );
    show(&mut app, root, "turn", 0.0);
    assert_exact(&app, root, 1, 300);
    app.world_mut()
        .spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 99.0)));
    show(&mut app, root, "lie", 0.0);
    assert_exact(&app, root, 2, 200);
}

/// How many triangles are drawn with a camera at each of these distances.
fn triangles_seen_from(app: &mut TestApp, root: Entity, distances: &[f32]) -> usize {
    for &distance in distances {
        app.world_mut()
            .spawn((Camera3d::default(), Transform::from_xyz(distance, 0.0, 0.0)));
    }
    app.update();
    corners(app, root).len() / 3
}

#[test]
fn detail_goes_by_the_nearest_camera_and_the_size_of_the_model() {
    // The square keeps 3 of its 4 vertices at a share of 0.85, and so from 10 m on.
    for (setting, scale, cameras, triangles) in [
        (None, 1.0, &[99.0][..], 2),
        (Some(8.5), 1.0, &[], 2),
        (Some(8.5), 1.0, &[9.9], 2),
        (Some(8.5), 1.0, &[10.1], 1),
        (Some(8.5), 1.0, &[10.1, 9.9], 2),
        (Some(8.5), 2.0, &[19.0], 2),
    ] {
        let mut app = app_with(game(), |settings| settings.full_detail_distance = setting);
        let root = app.spawn_with(MESH, Transform::from_scale(Vec3::splat(scale)));
        let found = triangles_seen_from(&mut app, root, cameras);
        assert_eq!(found, triangles, "{setting:?} {cameras:?}");
    }
}

#[test]
fn the_files_scale_and_bias_move_the_levels() {
    // The square loses a triangle at a share of 0.85, which is at 8.5 m x scale / (0.85 + bias).
    for (scale_and_bias, distance, triangles) in [
        ([2.0_f32, 0.0], 19.9, 2),
        ([2.0, 0.0], 20.1, 1),
        ([1.0, 0.85], 4.9, 2),
        ([1.0, 0.85], 5.1, 1),
        ([0.0, 1.0], 0.1, 1),
        ([1.0, -1.0], 999.0, 2),
    ] {
        let mut mesh = mdm(&[square()], &[]);
        mesh[72..80].copy_from_slice(scale_and_bias.map(f32::to_le_bytes).as_flattened());
        let mut app = app_with(game().with(MESH, mesh), |settings| {
            settings.full_detail_distance = Some(8.5)
        });
        let root = app.spawn(MESH);
        let found = triangles_seen_from(&mut app, root, &[distance]);
        assert_eq!(found, triangles, "{scale_and_bias:?} at {distance}");
    }
}
