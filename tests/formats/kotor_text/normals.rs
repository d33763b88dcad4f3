//! Normals from smoothing masks, and masks from normals.

use bevy_mdl::format::kotor::{Model, TextOptions, parse_text, write_text};
use glam::Vec3;

use super::{assert_near, mesh, model, text, try_read};

/// A floor of area 1 and a wall of area 1/2 that meet along the Y axis. At the origin the floor's
/// angle is 90° and the wall's 45°.
fn fold(floor_mask: i64, wall_mask: i64) -> String {
    format!(
        "node trimesh a;parent m;verts 4;0 0 0;2 0 0;0 1 0;0 1 1;\
         faces 2;0 1 2 {floor_mask} 0 0 0 0;0 2 3 {wall_mask} 0 0 0 0;endnode"
    )
}

/// The same fold in two meshes. The wall is modelled lying down, away from its node.
fn fold_in_two(wall: &str) -> String {
    format!(
        "node trimesh a;parent m;verts 3;0 0 0;2 0 0;0 1 0;faces 1;0 1 2 1 0 0 0 0;endnode;\
         node trimesh b;parent m;position 0 5 0;orientation 0 1 0 1.5707963;{wall};\
         verts 3;0 -5 0;0 -4 0;-1 -4 0;faces 1;0 1 2 1 0 0 0 0;endnode"
    )
}

/// The floor's normal at the origin.
fn normal(body: &str, configure: impl FnOnce(&mut TextOptions)) -> [f32; 3] {
    let mut options = TextOptions::default();
    configure(&mut options);
    mesh(&parse_text(text(body).as_bytes(), &options).unwrap(), "a").normals[0]
}

fn leaning(x: f32, z: f32) -> Vec3 {
    Vec3::new(x, 0.0, z).normalize()
}

#[test]
fn faces_are_smoothed_where_their_masks_share_a_bit() {
    for (floor, wall) in [(1, 1), (3, 6), (1 << 31, -(1 << 31))] {
        assert_near(normal(&fold(floor, wall), |_| {}), leaning(1.0, 2.0));
    }
    for (floor, wall) in [(1, 2), (0, 0), (3, 4)] {
        assert_near(normal(&fold(floor, wall), |_| {}), Vec3::Z);
        assert_eq!(mesh(&model(&fold(floor, wall)), "a").positions.len(), 6);
    }
}

#[test]
fn weighting_follows_the_options() {
    for (area, angle, floor_share) in [(false, false, 1.0), (false, true, 2.0), (true, true, 4.0)] {
        let found = normal(&fold(1, 1), |options| {
            (options.area_weighting, options.angle_weighting) = (area, angle);
        });
        assert_near(found, leaning(1.0, floor_share));
    }
}

#[test]
fn a_fold_sharper_than_the_crease_angle_stays_hard() {
    let with_crease =
        |degrees: f32| normal(&fold(1, 1), |o| o.crease_angle = Some(degrees.to_radians()));
    assert_near(with_crease(89.0), Vec3::Z);
    assert_near(with_crease(91.0), leaning(1.0, 2.0));
}

#[test]
fn meshes_are_smoothed_together_in_model_space() {
    assert_near(normal(&fold_in_two(""), |_| {}), leaning(1.0, 2.0));
    assert_near(
        mesh(&model(&fold_in_two("")), "b").normals[0],
        leaning(-2.0, 1.0),
    );
    assert_near(
        normal(&fold_in_two(""), |o| o.smooth_across_meshes = false),
        Vec3::Z,
    );
    assert_near(normal(&fold_in_two("render 0"), |_| {}), Vec3::Z);
}

#[test]
fn the_two_sides_of_a_leaf_keep_their_own_normals() {
    let model = model(
        "node trimesh a;parent m;verts 3;0 0 0;1 0 0;0 1 0;faces 2;0 1 2 1 0 0 0 0;0 2 1 1 0 0 0 0;endnode",
    );
    let normals = &mesh(&model, "a").normals;
    assert_eq!(
        [normals[0], normals[3]],
        [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]]
    );
}

#[test]
fn the_tip_of_a_cone_of_very_many_faces_points_up() {
    const FACES: usize = 20_000;
    let rim = (0..FACES).map(|at| {
        let (sin, cos) = (std::f32::consts::TAU * at as f32 / FACES as f32).sin_cos();
        format!("{} {} 0;", 10.0 * cos, 10.0 * sin)
    });
    let faces = (0..FACES).map(|at| {
        format!(
            "0 {} {} {} 0 0 0 0;",
            1 + at,
            1 + (at + 1) % FACES,
            2 * at + 1
        )
    });
    let (rim, faces) = (String::from_iter(rim), String::from_iter(faces));
    let body = format!(
        "node trimesh a;parent m;verts {};0 0 10;{rim}faces {FACES};{faces}endnode",
        FACES + 1
    );
    assert!(normal(&body, |_| {})[2] > 0.999);
}

#[test]
fn hard_and_smooth_edges_survive_writing() {
    let corner_normals = |model: &Model| {
        let meshes = model.nodes.iter().filter_map(|node| node.mesh());
        let corners = meshes.flat_map(|m| {
            m.triangles
                .as_flattened()
                .iter()
                .map(|&v| m.normals[v as usize])
        });
        Vec::from_iter(corners)
    };
    let hard_seam = fold_in_two("").replacen("0 1 2 1", "0 1 2 2", 1);
    for body in [fold(1, 1), fold(1, 2), fold_in_two(""), hard_seam] {
        let before = model(&body);
        let after = try_read(&write_text(&before).unwrap()).unwrap();
        for (after, before) in corner_normals(&after)
            .into_iter()
            .zip(corner_normals(&before))
        {
            assert_near(after, before);
        }
    }
}
