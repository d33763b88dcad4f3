//! What hand-made files read as.

use bevy_mdl::format::{Cause, files::MemoryFiles, kotor::*};
use futures_lite::future::block_on;
use glam::{Quat, Vec3};

use super::raw::*;

fn cloak(model: &Model) -> &Mesh {
    model.nodes[2].mesh().unwrap()
}

#[test]
fn the_header_and_the_tree_are_read() {
    let model = Raw::k1().read().unwrap();
    assert_eq!(
        (&*model.name, model.supermodel.as_deref()),
        ("sample", Some("S_Base"))
    );
    assert_eq!(
        (model.classification, model.subclass),
        (Classification::Character, 2)
    );
    assert_eq!((model.animation_scale, model.inheritance_root), (0.5, 1));
    let nodes = model
        .nodes
        .iter()
        .map(|node| (&*node.name, node.parent, node.part_number.unwrap()));
    assert_eq!(
        Vec::from_iter(nodes),
        [
            ("root", None, 40),
            ("bone", Some(0), 43),
            ("cloak", Some(0), 42)
        ]
    );
    assert_eq!(model.nodes[1].position, Vec3::new(1.0, 2.0, 3.0));
    assert_eq!(
        model.nodes[1].orientation,
        Quat::from_xyzw(0.0, 0.0, 0.6, 0.8)
    );
    assert_eq!(model.unused_names, ["spare".into()]);
    assert_eq!(model.warnings, []);
}

#[test]
fn a_skin_finds_its_bones_by_tree_position() {
    let model = Raw::k1().read().unwrap();
    let mesh = cloak(&model);
    assert_eq!(mesh.positions[1], [1.0, 0.0, 0.0]);
    assert_eq!(
        (mesh.normals[2], mesh.uvs[2]),
        ([0.0, -1.0, 0.0], [0.0, 1.0])
    );
    assert_eq!(
        (&mesh.triangles[..], &mesh.face_materials[..]),
        (&[[2, 0, 1]][..], &[7][..])
    );
    assert_eq!(
        (mesh.texture.as_deref(), &mesh.lightmap),
        (Some("cloth"), &None)
    );
    assert_eq!(
        (mesh.render, mesh.shadow, mesh.uv_animation),
        (true, true, None)
    );
    let MeshKind::Skin(skin) = &mesh.kind else {
        panic!("not a skin")
    };
    assert_eq!(
        Vec::from_iter(skin.bones.iter().map(|bone| bone.node)),
        [1, 0]
    );
    assert_eq!(skin.bones[0].rotation, Quat::from_xyzw(0.0, 0.0, -0.6, 0.8));
    assert_eq!(skin.bones[0].translation, Vec3::new(4.0, 5.0, 6.0));
    assert_eq!(skin.joints, [[1, 0, 0, 0]; 3]);
    assert_eq!(skin.weights, [[0.25, 0.75, 0.0, 0.0]; 3]);
}

#[test]
fn both_games_on_both_platforms_give_the_same_model() {
    let expected = Raw::k1().read().unwrap();
    for game in [Game::K1, Game::K2] {
        for platform in [Platform::Pc, Platform::Xbox] {
            let raw = Raw::sample(game, platform);
            assert_eq!(
                Variant::of(&raw.mdl).map(|variant| (variant.game, variant.platform)),
                Some((game, platform))
            );
            let model = raw.read().unwrap();
            if game == Game::K2 {
                let Mesh {
                    dirt,
                    hide_in_hologram,
                    ..
                } = cloak(&model);
                assert!(dirt.enabled && *hide_in_hologram);
                assert_eq!((dirt.texture, dirt.coordinate_space), (3, 2));
            }
            assert_eq!(super::kept_by(Game::K1, model), expected);
        }
    }
}

#[test]
fn an_animation_binds_by_name_index_and_keeps_what_does_not_suit() {
    let model = Raw::k1().read().unwrap();
    let wave = &model.animations[0];
    assert_eq!(
        (&*wave.name, wave.length, wave.transition_time),
        ("wave", 2.0, 0.25)
    );
    assert_eq!((wave.events[0].time, &*wave.events[0].name), (1.5, "hit"));
    let bone = &wave.nodes[1];
    assert_eq!(
        (&*bone.name, bone.parent, bone.target),
        ("bone", Some(0), Some(1))
    );
    let [position, orientation, color] = &bone.controllers[..] else {
        panic!("{:?}", bone.controllers)
    };
    assert_eq!(
        (position.id, orientation.id, color.id),
        (
            ControllerId::Position,
            ControllerId::Orientation,
            ControllerId::Color
        )
    );
    assert_eq!(position.keys.sample(1.0), [2.0, 0.0, 3.0]);
    assert_eq!(orientation.keys.sample(0.0), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn an_id_means_what_the_geometry_node_makes_of_it() {
    let mut raw = Raw::k1();
    raw.put(ANIMATED_BONE + 4, &[2u16])
        .words(RECORDS + 32, &[100]);
    let model = raw.read().unwrap();
    assert_eq!(
        model.animations[0].nodes[1].controllers[2].id,
        ControllerId::SelfIllumination
    );
    let kinds = [
        NodeKind::Light(Box::default()),
        NodeKind::Emitter(Box::default()),
        NodeKind::Dummy,
    ];
    assert_eq!(
        kinds.map(|kind| ControllerId::from_number(100, &kind).map(ControllerId::keyword)),
        [Some("verticaldisplacement"), Some("drag"), None]
    );
}

#[test]
fn nine_columns_are_a_bezier_position() {
    assert_eq!(Raw::k1().put(RECORDS + 12, &[9u8]).read(), Raw::k1().read());
}

#[test]
fn the_header_wins_for_the_transform_and_the_last_controller_for_the_rest() {
    let mut raw = Raw::k1();
    let record = |id, first_value, columns| [id, 0u16, 0xFFFF, 1, 0, first_value, columns, 0];
    raw.array(
        BONE + 56,
        2200,
        &[record(8, 1, 3), record(36, 1, 1), record(36, 3, 1)],
    );
    raw.array(BONE + 68, 2300, &[0f32, 7.0, 8.0, 9.0]);
    let bone = &raw.read().unwrap().nodes[1];
    assert_eq!((bone.position.x, bone.scale), (1.0, 9.0));
}

#[test]
fn an_early_exporter_s_rows_need_no_bits() {
    let mut raw = Raw::k1();
    raw.words(MESH + 256, &[0, 0, 12, 0, 24, 0, 0, 0, 0]);
    assert_eq!(raw.read(), Raw::k1().read());
}

#[test]
fn a_normal_of_no_length_takes_its_face_s() {
    let mut raw = Raw::k1();
    raw.mdx[5 + 12..][..12].fill(0);
    assert_eq!(
        cloak(&raw.read().unwrap()).normals[..2],
        [[0.0, 0.0, 1.0], [0.0, -1.0, 0.0]]
    );
}

#[test]
fn unknown_emitter_words_warn_and_fall_back() {
    let mut raw = Raw::k1();
    let (node, header) = (2200, 2280);
    raw.words(385, &[node])
        .put(node, &[5u16, 0, 3])
        .put(header + 223, &[0u8]);
    raw.put(header + 32, b"Geyser")
        .put(header + 64, b"motion_blur")
        .put(header + 96, b"Glow");
    let model = raw.read().unwrap();
    let NodeKind::Emitter(emitter) = &model.nodes[1].kind else {
        panic!("not an emitter")
    };
    assert_eq!(
        (emitter.update, emitter.render, emitter.blend),
        (
            UpdateMode::Fountain,
            RenderMode::MotionBlur,
            BlendMode::Lighten
        )
    );
    assert_eq!(model.warnings.len(), 2);
    assert!(model.warnings[0].to_string().contains("Geyser"));
}

#[test]
fn an_mdx_is_needed_only_for_vertices() {
    let mut raw = Raw::k1();
    assert!(needs_mdx(&raw.mdl));
    let error = parse(&raw.mdl, None).unwrap_err();
    assert!(matches!(error.cause(), Cause::MissingCompanion { .. }));

    raw.words(ROOT + 48, &[1]);
    assert!(!needs_mdx(&raw.mdl));
    assert_eq!(parse(&raw.mdl, None).unwrap().nodes.len(), 2);
}

#[test]
fn loading_finds_the_mdx_in_any_case_and_blames_it_by_name() {
    let raw = Raw::k1();
    let load = |mdx: &[u8]| {
        block_on(load(
            &MemoryFiles::from_iter([("a/B.MDX", mdx)]),
            "a/b.mdl",
            &raw.mdl,
        ))
    };
    assert_eq!(load(&raw.mdx), raw.read());
    assert_eq!(
        load(&raw.mdx[..9]).unwrap_err().companion(),
        Some("a/B.MDX")
    );
}

#[test]
fn the_supermodel_is_in_the_first_208_bytes() {
    assert_eq!(supermodel(&Raw::k1().mdl[..208]).as_deref(), Some("S_Base"));
    assert_eq!(supermodel(&Raw::k1().put(136, b"NULL\0").mdl), None);
}
