//! Lists, and what is derived from them.

use bevy_mdl::format::kotor::*;
use glam::{Vec2, Vec3};

use super::{TRIANGLE, assert_near, mesh, model};

const SQUARE: &str = "verts 4;0 0 0;1 0 0;1 1 0;0 1 0";

fn kind(type_word: &str, statements: &str) -> MeshKind {
    let model = model(&format!("node {type_word} a;parent m;{statements};endnode"));
    mesh(&model, "a").kind.clone()
}

fn skin(bones: &str, weights: &str) -> Skin {
    let body = format!(
        "node skin s;parent m;position 0 0 1;{TRIANGLE};weights 3;{weights};endnode;{bones}"
    );
    match &mesh(&model(&body), "s").kind {
        MeshKind::Skin(skin) => skin.clone(),
        other => panic!("{other:?} is no skin"),
    }
}

#[test]
fn a_vertex_is_split_where_its_uvs_differ() {
    let model = model(&format!(
        "node danglymesh a;parent m;{SQUARE};faces 2;0 1 2 1 0 1 2 7;0 2 3 1 3 2 1 9;\
         tverts 4;0 0 0;1 0 0;1 1 0;0.5 0.5 0;constraints 4;10;20;30;40;period 3;endnode"
    ));
    let mesh = mesh(&model, "a");
    assert_eq!(mesh.triangles, [[0, 1, 2], [4, 2, 3]]);
    assert_eq!(mesh.face_materials, [7, 9]);
    assert_eq!(
        (mesh.positions[4], mesh.uvs[4], mesh.uvs[3]),
        ([0.0; 3], [0.5; 2], [1.0, 0.0])
    );
    let dangly = Dangly {
        constraints: vec![10.0, 20.0, 30.0, 40.0, 10.0],
        period: 3.0,
        ..Dangly::default()
    };
    assert_eq!(mesh.kind, MeshKind::Dangly(dangly));
}

#[test]
fn lightmap_uvs_are_indexed_in_each_of_three_ways() {
    for indices in [
        "faces 1;0 1 2 1 0 0 0 0;texindices1 1;2 1 0",
        "faces 1;0 1 2 1 0 0 0 2 1 0 0",
        "faces 1;0 1 2 1 2 1 0 0",
    ] {
        let model = model(&format!(
            "node trimesh a;parent m;lightmap lm;verts 3;0 0 0;1 0 0;0 1 0;{indices};lightmaptverts 3;0 0;1 1;2 2;endnode"
        ));
        let mesh = mesh(&model, "a");
        assert_eq!(
            mesh.lightmap_uvs,
            [[2.0; 2], [1.0; 2], [0.0; 2]],
            "{indices}"
        );
        assert!(mesh.lightmapped && mesh.uvs.is_empty());
    }
}

#[test]
fn colours_and_further_uvs_have_their_own_indices() {
    let model = model(&format!(
        "node trimesh a;parent m;{TRIANGLE};colors 2;1 0 0;0 0 1;colorindices 1;1 1 0;\
         tverts3 1;0.5 NaN;texindices3 1;0 0 0;endnode"
    ));
    let mesh = mesh(&model, "a");
    assert_eq!(
        mesh.colors,
        [[0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]
    );
    assert_eq!(mesh.extra_uvs, [vec![], vec![[0.5, 0.0]; 3]]);
}

#[test]
fn scrolling_counts_only_when_it_is_switched_on() {
    let scrolling = |flag| {
        let model = model(&format!(
            "node trimesh a;parent m;uvdirectiony 0.5;animateuv {flag};endnode"
        ));
        mesh(&model, "a").uv_animation.map(|uv| uv.direction)
    };
    assert_eq!(
        [scrolling(0), scrolling(1)],
        [None, Some(Vec2::new(0.0, 0.5))]
    );
}

#[test]
fn the_rows_of_multimaterial_are_no_statements() {
    let model = model("node trimesh a;parent m;bitmap wall;multimaterial 1;bitmap 2;endnode");
    assert_eq!(mesh(&model, "a").texture.as_deref(), Some("wall"));
}

#[test]
fn the_bind_pose_takes_the_skins_space_to_the_bones() {
    let arm = "node dummy arm;parent m;position 2 0 0;orientation 0 0 1 1.5707963;endnode";
    let skin = skin(arm, "arm 1;arm 1;root 1");
    assert_eq!(skin.bones[0].node, 2);
    // (1, 0, 0) in the skin is (1, 0, 1) in the model: 1 along the arm's +Y, and 1 up.
    assert_near(
        skin.bones[0].inverse_bind().transform_point3(Vec3::X),
        [0.0, 1.0, 1.0],
    );
    assert_eq!(skin.weights[2], [0.0; 4]);
}

#[test]
fn a_bone_of_scale_zero_binds_as_if_it_were_shown() {
    let skin = skin("node dummy b;parent m;scale 0;endnode", "b 1;b 1;b 1");
    assert_eq!(skin.bones[0].translation, Vec3::Z);
}

#[test]
fn the_four_largest_weights_are_kept() {
    let bones =
        ["a", "b", "c", "bone 2", "bone"].map(|b| format!("node dummy {b};parent m;endnode"));
    let skin = skin(&bones.join(";"), "a 0.1 b 1 c 1 bone 2 4 bone 2;a 1;a 1");
    assert_eq!(skin.weights[0], [0.5, 0.25, 0.125, 0.125]);
    assert_eq!(
        skin.joints[0].map(|joint| skin.bones[usize::from(joint)].node),
        [5, 6, 3, 4]
    );
}

#[test]
fn a_tree_of_boxes_is_rebuilt_unless_it_fits() {
    let walkmesh = |last_leaf: &str| {
        let lists = format!(
            "{SQUARE};faces 2;0 1 2 1 0 0 0 4;0 2 3 1 0 0 0 7;\
             aabb 0 0 0 1 1 0 -1;0 0 0 1 1 0 0;{last_leaf};roomlinks;5 2;endlist"
        );
        match kind("aabb", &lists) {
            MeshKind::Walkmesh(walkmesh) => walkmesh,
            other => panic!("{other:?} is no walkmesh"),
        }
    };
    let sound = walkmesh("0 0 0 1 1 0 1");
    let contents = Vec::from_iter(sound.tree.iter().map(|node| node.content));
    use AabbContent::{Children, Triangle};
    assert_eq!(contents, [Children([1, 2]), Triangle(0), Triangle(1)]);
    assert_eq!(sound.room_links, [RoomLink { edge: 5, room: 2 }]);
    for stale in ["0 0 0 1 1 0 0", "0 0 0 0.5 1 0 1", "0 0 0 1 1 0 -1"] {
        let contents = walkmesh(stale).tree.into_iter().map(|node| node.content);
        assert!(
            contents.eq([Children([1, 2]), Triangle(1), Triangle(0)]),
            "{stale}"
        );
    }
}

/// Columns of four vertices at each x, of which the first two are joined by a face.
fn blade(header: &str, columns: &[f32], face: &str) -> Mesh {
    let rows = columns
        .iter()
        .flat_map(|x| (0..4).map(move |z| format!("{x} 0 {z}")));
    let rows = Vec::from_iter(rows);
    let model = model(&format!(
        "node {header};parent m;verts {};{};faces 1;{face} 1 0 0 0 0;endnode",
        rows.len(),
        rows.join(";")
    ));
    mesh(&model, "blade").clone()
}

#[test]
fn a_blade_of_any_order_gets_the_binary_layout() {
    for mesh in [
        blade("trimesh 2081__blade", &[0.0, 1.0, 0.0, -1.0], "0 4 5"),
        blade("lightsaber blade", &[-1.0, 0.0, 1.0, 0.0], "4 8 9"),
        blade("lightsaber blade", &[1.0, -1.0, 0.0], "8 0 1"),
    ] {
        assert_eq!(mesh.kind, MeshKind::Saber);
        assert_eq!(mesh.triangles, Mesh::SABER_TRIANGLES);
        let expected = (0..176).map(|vertex| {
            let x = [(1, 1.0), (23, -1.0)]
                .into_iter()
                .find(|edge| edge.0 == vertex / 4);
            [x.map_or(0.0, |edge| edge.1), 0.0, (vertex % 4) as f32]
        });
        assert_eq!(mesh.positions, Vec::from_iter(expected));
    }
}

#[test]
fn a_saber_that_is_no_blade_stays_a_plain_mesh() {
    assert_eq!(kind("lightsaber", TRIANGLE), MeshKind::Rigid);
}
