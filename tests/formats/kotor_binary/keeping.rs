//! What was read is written back, until what it follows from is edited.

use bevy_mdl::format::{Keys, kotor::*};
use glam::Vec3;

use super::{compile, fields::Fields, meshes_mut, raw::*, sample};

const TEXT: &str = "newmodel m;node dummy m;parent NULL;endnode;\
    node trimesh plate;parent m;position 1 0 0;tangentspace 1;\
    verts 4;0 0 0;1 0 0;1 1 0;0 1 0;faces 2;0 1 2 1 0 1 2 0;0 2 3 1 0 2 3 0;\
    tverts 4;0 0;1 0;1 1;0 1;endnode;\
    node aabb floor;parent m;verts 4;0 0 5;4 0 5;4 1 5;0 1 5;\
    faces 2;0 1 2 1 0 0 0 1;0 2 3 1 0 0 0 1;endnode;\
    newanim wave m;node dummy plate;parent m;scalekey;0 2;endlist;endnode;\
    node dummy stray;parent plate;scalekey;0 2;endlist;endnode;doneanim wave m";

/// A model as another compiler would write it: nothing that can be derived is as ours would be.
pub fn foreign() -> Raw {
    let model = parse(TEXT.replace(';', "\n").as_bytes(), None).unwrap();
    let mut raw = compile(&model, Game::K1);
    let child =
        |raw: &Raw, node: usize, index: usize| raw.follow(raw.follow(node + 44) + 4 * index);
    let [plate, floor] = [0, 1].map(|index| child(&raw, raw.follow(40), index));
    let animation = raw.follow(raw.follow(88));
    let keyed = child(&raw, raw.follow(animation + 40), 0);
    let stray = child(&raw, keyed, 0);
    let (face, tree) = (raw.follow(plate + 88), raw.follow(floor + 80 + 332));

    raw.words(44, &[77]).put(104, &[-9f32]).put(128, &[12f32]);
    raw.words(animation + 44, &[9]).put(stray + 2, &[50u16]);
    raw.put(plate + 2, &[20u16]).put(keyed + 2, &[21u16]);
    raw.put(plate + 100, &[-3f32])
        .put(plate + 80 + 316, &[8f32]);
    raw.put(face, &[0f32, 0.6, 0.8, 2.0])
        .put(face + 20, &[1u16; 3]);
    raw.put(tree, &[-1f32]);
    // The first vertex gets a normal that no smoothing gives, the second none, and both a tangent.
    let rows: &[(usize, [f32; 3])] = &[
        (12, [0.6, 0.0, -0.8]),
        (44, [0.0, 0.6, 0.8]),
        (68 + 12, [0.0; 3]),
    ];
    for (at, vector) in rows {
        raw.mdx[*at..][..12].copy_from_slice(bytemuck::cast_slice(vector));
    }
    raw
}

/// The fields that an edit changes.
fn changed_by(edit: impl FnOnce(&mut Model)) -> Vec<&'static str> {
    let mut model = foreign().read().unwrap();
    edit(&mut model);
    Fields::of(&foreign()).changed(&Fields::of(&compile(&model, Game::K1)))
}

fn plate(model: &mut Model) -> &mut Mesh {
    meshes_mut(model).next().unwrap()
}

#[test]
fn an_untouched_model_is_written_back_byte_for_byte() {
    let written = compile(&foreign().read().unwrap(), Game::K1);
    assert!(written.mdl == foreign().mdl && written.mdx == foreign().mdx);
}

#[test]
fn an_edit_changes_only_what_follows_from_it() {
    assert_eq!(
        changed_by(|it| plate(it).texture = Some("x".into())),
        ["textures"]
    );
    assert_eq!(
        changed_by(|it| plate(it).face_materials[0] = 4),
        ["materials"]
    );
    assert_eq!(
        changed_by(|it| plate(it).uvs[0][0] = -1.0),
        ["UVs", "normals", "tangents"]
    );
    assert_eq!(
        changed_by(|it| plate(it).positions[2][0] = 2.0),
        [
            "adjacency",
            "area",
            "mesh box",
            "normals",
            "planes",
            "positions",
            "tangents"
        ]
    );
    assert_eq!(
        changed_by(|it| plate(it).triangles.reverse()),
        [
            "adjacency",
            "area",
            "mesh box",
            "normals",
            "planes",
            "tangents",
            "triangles"
        ]
    );
}

#[test]
fn a_tree_is_built_afresh_when_its_triangles_move_or_go() {
    let tree_after = |edit: fn(&mut Mesh)| {
        let mut model = foreign().read().unwrap();
        edit(meshes_mut(&mut model).nth(1).unwrap());
        let from_text = parse(write_text(&model).unwrap().as_bytes(), None).unwrap();
        let [direct, through_text] = [model, from_text]
            .map(|model| Fields::of(&compile(&model, Game::K1)).get::<u32>("node 2", "tree"));
        assert_eq!(direct, through_text);
        (
            direct.len() / 7,
            [0, 3].map(|at| f32::from_bits(direct[at])),
        )
    };
    assert_eq!(tree_after(|_| {}), (3, [-1.0, 4.0]));
    assert_eq!(tree_after(|it| it.positions[1][0] = 9.0), (3, [0.0, 9.0]));
    assert_eq!(tree_after(|it| it.triangles.truncate(1)), (1, [0.0, 4.0]));
}

#[test]
fn a_new_node_gets_a_number_of_its_own_and_an_emitter_a_larger_radius() {
    let mut model = foreign().read().unwrap();
    model.nodes.push(build!(Node {
        parent: Some(0),
        kind: NodeKind::Emitter(Box::default()),
    }));
    let fields = Fields::of(&compile(&model, Game::K1));
    let number = |node| fields.get::<u16>(node, "part number")[0];
    assert_eq!(["node 1", "node 3"].map(number), [20, 77]);
    assert_eq!(fields.get::<u32>("model", "node count"), [78]);
    assert_eq!(fields.get::<f32>("model", "radius"), [40.0]);
}

#[test]
fn animation_nodes_follow_a_renumbered_target_and_strays_get_a_number() {
    let numbers = |model: &Model| {
        Fields::of(&compile(model, Game::K1)).get::<u16>("animation 0", "part number")
    };
    let mut model = foreign().read().unwrap();
    assert_eq!(numbers(&model), [0, 21, 50]);
    model.nodes[1].part_number = Some(30);
    assert_eq!(numbers(&model), [0, 30, 50]);
    let from_text = parse(TEXT.replace(';', "\n").as_bytes(), None).unwrap();
    assert_eq!(numbers(&from_text), [0, 1, 32767]);
}

#[test]
fn irregular_rest_controllers_and_name_indices_stay() {
    let mut raw = Raw::k1();
    let record = |id, columns| [id, 0u16, 0xFFFF, 1, 0, 1, columns, 0];
    raw.array(
        BONE + 56,
        2200,
        &[record(8, 3), record(132, 1), record(999, 2)],
    );
    raw.array(BONE + 68, 2300, &[0f32, 7.0, 8.0, 9.0]);
    let mut model = raw.read().unwrap();
    let values = |model: &Model| {
        let fields = Fields::of(&compile(model, Game::K1));
        assert_eq!(fields.get::<u16>("node 1", "name index"), [3]);
        fields.get::<f32>("node 1", "rest values")
    };
    // By id: the position, the orientation that the header gives, and the other two.
    assert_eq!(values(&model), [7., 8., 9., 0., 0., 0.6, 0.8, 7., 7., 8.]);
    assert!(text_warnings(&model)[0].to_string().contains("\"bone\""));
    model.nodes[1].position = Vec3::ONE;
    assert_eq!(values(&model)[..3], [1.0; 3]);
}

#[test]
fn every_track_survives_both_writers_whatever_its_node() {
    let mut raw = Raw::k1();
    let record = |id, columns| [id, 0u16, 0xFFFF, 1, 0, 10, columns, 0];
    let records = [(132, 1), (100, 3), (100, 1), (84, 1), (999, 5), (998, 0x12)];
    raw.array(
        ANIMATED_BONE + 56,
        RECORDS,
        &records.map(|(id, columns)| record(id, columns)),
    );
    let model = raw.read().unwrap();
    let tracks = &model.animations[0].nodes[1].controllers;
    let unknown = |number, columns| ControllerId::Unknown { number, columns };
    let expected = [
        ControllerId::Alpha,
        ControllerId::SelfIllumination,
        ControllerId::VerticalDisplacement,
        ControllerId::Emitter(EmitterProperty::AlphaStart),
        unknown(999, 5),
        unknown(998, 2),
    ];
    assert_eq!(Vec::from_iter(tracks.iter().map(|it| it.id)), expected);
    assert_eq!(tracks[0].keys, Keys::linear([(0.0, [8.0])]));

    let from_text = parse(write_text(&model).unwrap().as_bytes(), None).unwrap();
    for copy in [compile(&model, Game::K2).read().unwrap(), from_text] {
        assert_eq!(
            (&copy.animations, &copy.warnings[..]),
            (&model.animations, &[][..])
        );
    }
}

#[test]
fn a_supermodel_changes_only_the_numbers_that_it_disagrees_with() {
    let read = |name: &str| sample(&format!("part-numbers/{name}")).read().unwrap();
    let outcome = |heir: &Model, chain: &[Model]| {
        let mut options = WriteOptions::default();
        options.supermodels = chain;
        let files = write_binary(heir, &options).unwrap();
        let nodes = parse(&files.mdl, None).unwrap().nodes;
        let warnings = binary_warnings(heir, &options);
        (
            Vec::from_iter(nodes.iter().flat_map(|node| node.part_number)),
            Vec::from_iter(warnings.iter().map(ToString::to_string)).concat(),
        )
    };
    let (heir, mut chain) = (read("heir"), ["mid", "upper", "top"].map(read));
    assert_eq!(outcome(&heir, &chain), (vec![0, 1, 2], String::new()));

    chain[0].nodes[2].part_number = Some(7);
    let (numbers, warning) = outcome(&heir, &chain);
    assert_eq!(numbers, [0, 1, 7]);
    assert!(
        warning.contains("changed to agree with \"mid\": \"cape\""),
        "{warning}"
    );

    // The cape is now the heir's own, and its number is another node's in the supermodel.
    (chain[0].nodes[2].name, chain[0].nodes[2].part_number) = ("tail".into(), Some(2));
    let (numbers, warning) = outcome(&heir, &chain);
    assert_eq!(numbers, [0, 1, 2]);
    assert!(
        warning.contains("gives to other nodes: \"cape\""),
        "{warning}"
    );
    chain[0].nodes[1].part_number = Some(6);
    assert_eq!(outcome(&heir, &chain).0, [0, 6, 13]);

    // One wrong number among right ones does not show that the rest are wrong.
    let mut heir = heir;
    heir.nodes[1].part_number = Some(6);
    heir.nodes.push(build!(Node {
        part_number: Some(9),
        ..chain[0].nodes[2].clone()
    }));
    heir.nodes[2].part_number = Some(6);
    assert_eq!(outcome(&heir, &chain).0, [0, 6, 6, 2]);
    heir.nodes[2].part_number = Some(2);
    assert_eq!(outcome(&heir, &chain).0, [0, 6, 13, 2]);
}

#[test]
fn what_kotor_1_cannot_hold_is_named() {
    let model = Raw::sample(Game::K2, Platform::Pc).read().unwrap();
    assert_eq!(binary_warnings(&model, &WriteOptions::new(Game::K2)), []);
    let warnings = binary_warnings(&model, &WriteOptions::new(Game::K1));
    let [dirt, hologram] = [0, 1].map(|index| warnings[index].to_string());
    assert!(dirt.contains("dirt settings: \"cloak\""), "{dirt}");
    assert!(hologram.contains("hologram flag: \"cloak\""), "{hologram}");
}
