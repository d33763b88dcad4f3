//! The header, the tree, and nodes that are not meshes.

use bevy_mdl::format::kotor::*;
use glam::{Quat, Vec3};

use super::{assert_near, model, text, try_read};

fn outline(model: &Model) -> Vec<(&str, Option<usize>)> {
    model.nodes.iter().map(|n| (&*n.name, n.parent)).collect()
}

#[test]
fn the_header_is_read() {
    let body = "setsupermodel m S_Male02;classification Character;classification_unk1 4;\
        ignorefog 1;setanimationscale 0.5;headlink 1;name spare;node dummy Neck_G;parent m;endnode";
    let model = model(body);
    assert_eq!(model.supermodel.as_deref(), Some("S_Male02"));
    assert_eq!(supermodel(text(body).as_bytes()), model.supermodel);
    assert_eq!(
        (model.classification, model.subclass),
        (Classification::Character, 4)
    );
    assert_eq!((model.affected_by_fog, model.animation_scale), (false, 0.5));
    assert_eq!(model.inheritance_root, 1);
    assert_eq!(model.unused_names, ["spare".into()]);
}

#[test]
fn null_names_no_supermodel() {
    assert_eq!(supermodel(b"newmodel m\nsetsupermodel m null"), None);
}

#[test]
fn nodes_in_any_order_come_out_in_tree_order() {
    let model = model(
        "node dummy c;parent A;endnode;node dummy b;parent m;endnode;node dummy a;parent m;endnode",
    );
    assert_eq!(
        outline(&model),
        [("m", None), ("b", Some(0)), ("a", Some(0)), ("c", Some(2))]
    );
}

#[test]
fn a_repeated_name_means_the_nearest_earlier_node() {
    let model = model(
        "node dummy a;parent m;endnode;node dummy a;parent a;endnode;node dummy left hand;parent a;endnode;\
         node dummy a__dpl1;parent left hand;endnode",
    );
    let expected = [
        ("m", None),
        ("a", Some(0)),
        ("a", Some(1)),
        ("left hand", Some(2)),
        ("a", Some(3)),
    ];
    assert_eq!(outline(&model), expected);
}

#[test]
fn an_orientation_is_an_axis_and_an_angle() {
    let model = model(
        "node dummy a;parent m;orientation 0 0 2 1.5707963;endnode;node dummy b;parent m;orientation 0 0 0 0;endnode",
    );
    assert_near(model.nodes[1].orientation * Vec3::X, Vec3::Y);
    assert_eq!(model.nodes[2].orientation, Quat::IDENTITY);
}

#[test]
fn unknown_keywords_are_skipped_with_their_rows() {
    let model = model("node dummy a;parent m;gizmo 2;1 2;3 4;position 1 2 3;endnode");
    assert_eq!(model.nodes[1].position, Vec3::new(1.0, 2.0, 3.0));
    assert_eq!(model.warnings, []);
}

#[test]
fn flare_lists_need_no_count() {
    let model = model(
        "node light l;parent m;radius 7;color 1 0.5 -0.5;lightpriority -7;lensflares 2;\
         texturenames zd;sun;halo;flaresizes zd;3;4;flarepositions 2;1;-1;flarecolorshifts 1;0 0 1;\
         flareradius 50;endnode",
    );
    let flare = |texture: &str, size, position, color_shift| Flare {
        texture: Some(texture.into()),
        size,
        position,
        color_shift,
    };
    let expected = build!(Light {
        radius: 7.0,
        color: Vec3::new(1.0, 0.5, -0.5),
        priority: -7,
        flare_radius: 50.0,
        flares: vec![
            flare("sun", 3.0, 1.0, Vec3::Z),
            flare("halo", 4.0, -1.0, Vec3::ZERO),
        ],
        ..Light::default()
    });
    assert_eq!(model.nodes[1].kind, NodeKind::Light(expected.into()));
}

#[test]
fn an_emitter_has_modes_flags_and_values() {
    let model = model(
        "node emitter e;parent m;update explosion;render Motion_Blur;blend PunchThrough;chunkname;\
         texture fx_spark;xgrid 4.0;spawntype 1;bounce 1;p2p 0;controlptsmoothing 1.401298e-045;\
         birthrate 2e1;colorStart 1 0 0;controller124 0.5;endnode",
    );
    let expected = build!(Emitter {
        update: UpdateMode::Explosion,
        render: RenderMode::MotionBlur,
        blend: BlendMode::PunchThrough,
        texture: Some("fx_spark".into()),
        grid: [4, 0],
        spawn_type: SpawnType::Trail,
        flags: EmitterFlags::BOUNCE,
        control_point_smoothing: 1,
        values: EmitterValues::default()
            .with(EmitterProperty::Birthrate, 20.0)
            .with(EmitterProperty::Mass, 0.5)
            .with_color(EmitterProperty::ColorStart, Vec3::X),
        ..Emitter::default()
    });
    assert_eq!(model.nodes[1].kind, NodeKind::Emitter(expected.into()));
}

#[test]
fn a_reference_names_a_model() {
    let model = model("node reference r;parent m;refModel lamp;reattachable 1;endnode");
    let expected = Reference {
        model: Some("lamp".into()),
        reattachable: true,
    };
    assert_eq!(model.nodes[1].kind, NodeKind::Reference(expected));
}

#[test]
fn a_second_root_goes_below_the_first_with_a_warning() {
    let model =
        try_read("newmodel m\nnode dummy m\nendnode\nnode dummy stray\nparent NULL\nendnode")
            .unwrap();
    assert_eq!(outline(&model), [("m", None), ("stray", Some(0))]);
    assert_eq!(model.warnings.len(), 1);
}
