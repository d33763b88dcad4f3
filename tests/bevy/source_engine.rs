//! Source models.

use bevy::prelude::*;
use bevy_mdl::{
    MdlBody, MdlPoseParameters, MdlRootMotion, MdlSkin,
    gameplay::{Hitboxes, NamedActivity},
    prelude::*,
};

use crate::{
    source_files::{Sequence, Storage, Studio, vtf},
    support::{TestApp, assert_near, warnings},
};

fn put<'a>(app: &'a mut TestApp, stem: &str, studio: &Studio) -> &'a mut TestApp {
    studio
        .files(stem)
        .into_iter()
        .fold(app, |app, (path, bytes)| app.file(&path, bytes))
}

fn with(sequences: impl Into<Vec<Sequence>>) -> Studio {
    Studio {
        sequences: sequences.into(),
        ..Studio::sign()
    }
}

fn forward(app: &TestApp, root: Entity) -> f32 {
    (app.get::<Transform>(app.node(root, "board")).translation.x * 100.0).round() / 100.0
}

fn play(app: &mut TestApp, root: Entity, name: &str, seconds: f32) {
    app.animate(root, |it| _ = it.play(name));
    app.step(0.0);
    app.step(seconds);
}

#[test]
fn the_sample_has_its_skins_body_hitbox_attachment_and_events() {
    let mut app = TestApp::new();
    let (model, root) = (
        app.own_assets().load("source/models/sign.mdl"),
        app.spawn("source/models/sign.mdl"),
    );
    assert_eq!(warnings(app.asset(&model)), [""; 0]);
    let sway = app.asset(&model).animation("sway").unwrap();
    assert_eq!(
        (
            sway.cues()[0].time,
            &*sway.cues()[0].name,
            &*sway.get::<NamedActivity>().unwrap().name
        ),
        (0.2, "AE_STEP x", "ACT_IDLE")
    );
    play(&mut app, root, "sway", 0.15);
    assert_near(app.position(root, "hook"), Vec3::NEG_Z * 6.0 * 0.0254);
    assert_eq!(app.get::<Hitboxes>(app.node(root, "board")).0[0].group, 1);

    let mesh = app.get::<MdlInstance>(root).meshes()[0];
    let blue = |app: &TestApp| {
        app.asset(&app.get::<MeshMaterial3d<StandardMaterial>>(mesh).0)
            .base_color
            .to_srgba()
            .blue
    };
    assert!((blue(&app) - 0.2).abs() < 1e-3);
    app.world_mut()
        .entity_mut(root)
        .insert((MdlSkin(1), MdlBody::default().with("body", 1)));
    app.step(0.0);
    assert!(blue(&app) > 0.99 && app.get::<Visibility>(mesh) == Visibility::Hidden);
}

#[test]
fn includes_lend_sequences_by_bone_name_depth_first() {
    let mut app = TestApp::new();
    let declared = Sequence {
        flags: 0x800,
        ..Sequence::new("a", &[1])
    };
    put(
        &mut app,
        "heir",
        &Studio {
            includes: vec!["models/none.mdl", "Models\\First.mdl", "models/second.mdl"],
            ..with([declared])
        },
    );
    put(
        &mut app,
        "first",
        &Studio {
            includes: vec!["models/heir.mdl", "models/deep.mdl"],
            ..with([])
        },
    );
    let stored = Sequence {
        storage: Storage::Sections,
        ..Sequence::new("a", &[2, 2, 2])
    };
    put(
        &mut app,
        "deep",
        &Studio {
            bones: ["other", "x", "Board"].map(String::from).into(),
            ..with([stored])
        },
    );
    put(
        &mut app,
        "second",
        &with([Sequence::new("a", &[3]), Sequence::new("b", &[4])]),
    );
    let (model, root) = (app.load("models/heir.mdl"), app.spawn("models/heir.mdl"));
    assert_eq!(
        warnings(app.asset(&model))
            .iter()
            .filter(|it| it.contains("supermodel"))
            .count(),
        1
    );
    for (name, expected) in [("a", 2.0), ("b", 4.0)] {
        play(&mut app, root, name, 0.0);
        assert_eq!(forward(&app, root), expected);
    }
}

#[test]
fn deltas_add_and_weights_mix_without_piling_up() {
    let delta = Sequence {
        flags: 0x15,
        ..Sequence::new("delta", &[2, 2])
    };
    let part = Sequence {
        flags: 1,
        weights: vec![0.0, 0.25],
        ..Sequence::new("part", &[48, 48])
    };
    let mut app = TestApp::new();
    let root = put(
        &mut app,
        "m",
        &with([Sequence::new("base", &[8]), part, delta]),
    )
    .spawn("models/m.mdl");
    for (name, expected) in [("base", 8.0), ("part", 18.0), ("delta", 20.0)] {
        play(&mut app, root, name, 0.05);
        assert_eq!(forward(&app, root), expected);
    }
    app.animate(root, |it| {
        ["part", "delta"].into_iter().for_each(|name| it.stop(name))
    });
    app.step(0.1);
    assert_eq!(forward(&app, root), 8.0);
}

#[test]
fn a_pose_parameter_steers_a_grid_and_its_root_motion() {
    let grid = Sequence {
        cells: vec![vec![0, -40], vec![0, 0, 0], vec![0, 20]],
        ..Sequence::new("go", &[])
    };
    let mut app = TestApp::new();
    let steering = (
        MdlPoseParameters::default().with("AIM_YAW", 365.0),
        MdlRootMotion,
    );
    let root = put(&mut app, "m", &with([grid])).spawn_with("models/m.mdl", steering);
    play(&mut app, root, "go", 0.1);
    assert_eq!(forward(&app, root), 5.0);
    assert_near(
        app.get::<Transform>(root).translation,
        Vec3::NEG_Z * 5.0 * 0.0254,
    );
}

#[test]
fn a_material_says_what_its_alpha_means() {
    for (keys, mode) in [
        ("", AlphaMode::Opaque),
        ("$translucent 1", AlphaMode::Blend),
        ("$alphatest 1 $alphatestreference .4", AlphaMode::Mask(0.4)),
        ("$alphatest 1 $selfillum 1", AlphaMode::Opaque),
        ("$additive 1", AlphaMode::Add),
    ] {
        let mut app = TestApp::new();
        app.file(
            "materials/models/front.vmt",
            format!("a {{ $basetexture a.tga $bumpmap a {keys} }}"),
        );
        app.file("materials/a.vtf", vtf([1, 1], 0, 1, 0, &[1, 2, 3, 128]));
        let model = put(&mut app, "m", &Studio::sign()).load("models/m.mdl");
        let material = app.asset(app.asset(&model).meshes()[0].material());
        assert_eq!(material.alpha_mode, mode, "{keys}");
        assert!(
            material.base_color_texture.is_some()
                && material.normal_map_texture.is_some()
                && material.flip_normal_map_y
        );
        let image = app.try_load::<Image>("materials/a.vtf").unwrap();
        assert_eq!(app.asset(&image).data, Some(vec![1, 2, 3, 128]));
    }
}

#[test]
fn a_missing_vertex_or_triangle_file_is_an_error_that_names_it() {
    for (count, name) in [(1, "m.vvd"), (2, "m.dx90.vtx")] {
        let mut app = TestApp::new();
        for (path, bytes) in &Studio::sign().files("m")[..count] {
            app.file(path, bytes);
        }
        let error = app.try_load::<Mdl>("models/m.mdl").unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}
