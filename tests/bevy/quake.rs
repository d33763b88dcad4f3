//! Models that animate by frames of vertices.

use bevy::{camera::primitives::Aabb, mesh::morph::MeshMorphWeights, prelude::*};
use bevy_mdl::{
    FrameClip, MdlAssetPlugin, MdlFrame, MdlSkin, MdlVariants,
    gameplay::{QuakeModel, QuakePlayerColors},
    install::GameFolderPlugin,
    material::MdlMaterial,
    prelude::*,
};

use crate::{
    corpus_path::corpus,
    props::tga,
    quake_files::{Shape, pcx, pk3},
    support::{MemorySource, TestApp, assert_near, warnings},
};

const INCH: f32 = 0.0254;

fn mesh_of(app: &TestApp, root: Entity, index: usize) -> Entity {
    app.get::<MdlInstance>(root).meshes()[index]
}

/// How far forward a mesh of [`Shape::square`] is drawn, which is the frame that it shows.
fn shown(app: &TestApp, root: Entity, index: usize) -> f32 {
    let entity = mesh_of(app, root, index);
    let mesh = app.asset(&app.get::<Mesh3d>(entity).0);
    let MeshMorphWeights::Value { weights } = app.get(entity) else {
        unreachable!()
    };
    let targets = mesh.morph_targets().unwrap().chunks(4);
    assert!(targets.len() == weights.len() && weights.len() <= 256);
    let own = mesh
        .attribute(Mesh::ATTRIBUTE_POSITION)
        .unwrap()
        .as_float3()
        .unwrap()[0][0];
    let frame = own
        + targets
            .zip(weights)
            .map(|(target, weight)| target[0].position.x * weight)
            .sum::<f32>();
    (frame * 100.0).round() / 100.0
}

fn play(app: &mut TestApp, root: Entity, name: &str, seconds: f32) {
    app.animate(root, |it| _ = it.play(name));
    app.step(0.0);
    app.step(seconds);
}

#[test]
fn frame_names_make_the_animations() {
    let names = [
        "Run1", "run_2", "pain101", "pain102", "pain201", "run001", "run002", "7", "death1",
    ];
    let mut app = TestApp::new();
    let model = app.file("a.md2", Shape::square(names).md2()).load("a.md2");
    let clips = Vec::from_iter(
        app.asset(&model)
            .animations()
            .iter()
            .map(|it| (it.name(), it.length())),
    );
    assert_eq!(
        clips,
        [
            ("run", 0.1),
            ("pain1", 0.1),
            ("pain2", 0.0),
            ("run_2", 0.1),
            ("frame", 0.0),
            ("death", 0.0)
        ]
    );
}

#[test]
fn frames_mix_loop_and_cross_fade_on_a_shared_mesh() {
    let mut app = TestApp::new();
    app.file(
        "a.mdl",
        Shape::square(["a1", "a2", "a3", "b1"]).mdl(&[[1; 64]], &[]),
    );
    let [root, other] = [(); 2].map(|()| app.spawn("a.mdl"));
    play(&mut app, root, "a", 0.15);
    assert_eq!([shown(&app, root, 0), shown(&app, other, 0)], [1.5, 0.0]);
    app.step(0.125);
    assert_eq!(
        shown(&app, root, 0),
        0.5,
        "on the way back to the first frame"
    );
    app.step(0.075);
    play(&mut app, root, "b", 0.05);
    assert_eq!(
        shown(&app, root, 0),
        2.0,
        "half way from frame 1 to frame 3"
    );
    let [mesh, twin] = [root, other].map(|it| mesh_of(&app, it, 0));
    assert_eq!(app.get::<Mesh3d>(mesh), app.get::<Mesh3d>(twin));
    assert_eq!(app.get::<Aabb>(mesh).max().x, 3.0);
}

#[test]
fn a_group_plays_by_itself_and_the_app_can_name_its_own_clips() {
    let clips = |it: &mut bevy_mdl::MdlLoaderSettings| {
        it.frame_clips = Some(vec![FrameClip::new("end", 1..9)])
    };
    let mut app = TestApp::with(MdlPlugins.set(MdlAssetPlugin::default().with_settings(clips)));
    let root = app
        .file(
            "a.mdl",
            Shape::square(["a", "b", "c"]).mdl(&[], &[0.2, 0.3, 0.4]),
        )
        .spawn("a.mdl");
    app.step(0.0);
    app.step(0.1);
    assert_eq!(shown(&app, root, 0), 0.5);
    play(&mut app, root, "end", 0.1);
    assert_eq!(shown(&app, root, 0), 2.0);
    let model = app.load("a.mdl");
    assert!(warnings(app.asset(&model))[0].contains("cut short"));
}

#[test]
fn any_number_of_frames_can_be_shown() {
    let mut app = TestApp::new();
    let root = app
        .file("a.md3", Shape::square([""; 500]).md3())
        .spawn("a.md3");
    let part = app.node(root, "model");
    for (frame, expected) in [
        (MdlFrame::between(256, 257, 0.5), 256.5),
        (MdlFrame::new(9999), 499.0),
        (MdlFrame::between(3, 490, 0.25), 3.0),
    ] {
        app.world_mut().entity_mut(part).insert(frame);
        app.step(0.0);
        assert_eq!(shown(&app, root, 0), expected);
    }
}

#[test]
fn a_coarser_file_takes_over_with_distance() {
    let plugin = MdlAssetPlugin::default().with_settings(|it| it.full_detail_distance = Some(10.0));
    let mut app = TestApp::with(MdlPlugins.set(plugin));
    app.file("a.md3", Shape::square([""; 3]).md3())
        .file("a_1.md3", Shape::square([""]).md3());
    let (root, camera) = (
        app.spawn("a.md3"),
        app.world_mut().spawn(Camera3d::default()).id(),
    );
    let part = app.node(root, "model");
    app.world_mut().entity_mut(part).insert(MdlFrame::new(2));
    for (metres, expected) in [(11.0, 0.0), (9.0, 2.0)] {
        app.world_mut()
            .entity_mut(camera)
            .insert(Transform::from_xyz(metres, 0.0, 0.0));
        app.step(0.0);
        app.step(0.0);
        assert_eq!(shown(&app, root, 0), expected);
    }
}

fn picture_of(app: &TestApp, mesh: Entity) -> [u8; 3] {
    let material = match app.world().get::<MeshMaterial3d<MdlMaterial>>(mesh) {
        Some(material) => &app.asset(&material.0).base,
        None => app.asset(&app.get::<MeshMaterial3d<StandardMaterial>>(mesh).0),
    };
    *app.asset(material.base_color_texture.as_ref().unwrap())
        .data
        .as_ref()
        .unwrap()
        .first_chunk()
        .unwrap()
}

#[test]
fn an_mdl_takes_its_games_palette_its_skins_and_a_players_colours() {
    let mut app = TestApp::new();
    app.file(
        "id1/gfx/palette.lmp",
        Vec::from_iter((0..=255).flat_map(|it| [it, 0, 0])),
    );
    let root = app
        .file(
            "id1/progs/a.mdl",
            Shape::square(["a"]).mdl(&[[5; 64], [18; 64]], &[]),
        )
        .spawn("id1/progs/a.mdl");
    let mesh = mesh_of(&app, root, 0);
    assert_eq!(
        (picture_of(&app, mesh), app.get::<QuakeModel>(root).flags()),
        ([5, 0, 0], 8)
    );
    app.world_mut().entity_mut(root).insert((
        MdlSkin(1),
        QuakePlayerColors {
            shirt: 4,
            trousers: 0,
        },
    ));
    app.step(0.0);
    app.step(0.0);
    assert_eq!(picture_of(&app, mesh), [66, 0, 0]);
    app.world_mut()
        .entity_mut(root)
        .remove::<QuakePlayerColors>();
    app.step(0.0);
    assert_eq!(picture_of(&app, mesh), [18, 0, 0]);
}

#[test]
fn the_halves_of_a_player_move_separately_and_wear_one_skin() {
    let mut app = TestApp::new();
    for (part, tag) in [
        ("lower", "tag_torso"),
        ("upper", "tag_head"),
        ("head", "tag_none"),
    ] {
        app.file(
            &format!("p/{part}.md3"),
            Shape {
                tags: vec![tag.into()],
                ..Shape::square([""; 40])
            }
            .md3(),
        );
        app.file(
            &format!("p/{part}_default.skin"),
            "plate,p/plain\ntag_head,",
        )
        .file(&format!("p/{part}_red.skin"), "plate,p/red.jpg");
    }
    app.file("p/plain.pcx", pcx())
        .file("p/red.tga", tga(1, &[[255, 0, 0, 255]]));
    let rows = String::from_iter((0..25).map(|row| format!("{} 2 0 10\n", 2 * row)));
    let root = app.file("p/animation.cfg", rows).spawn("p/animation.cfg");
    assert_eq!([0, 1, 2].map(|it| shown(&app, root, it)), [30.0, 22.0, 0.0]);
    app.world_mut()
        .resource_mut::<bevy_mdl::MdlAnimationSettings>()
        .cross_fade = false;
    app.animate(root, |it| _ = it.play("legs_run"));
    play(&mut app, root, "torso_attack", 0.05);
    assert_eq!([0, 1].map(|it| shown(&app, root, it)), [16.5, 14.5]);
    // The torso's tag has turned the head's to the left.
    assert_near(
        app.position(root, "head"),
        Vec3::new(40.0 - 14.5, -80.0, -16.5 - 40.0) * INCH,
    );
    (0..3).for_each(|_| app.step(0.1));
    assert_eq!([0, 1].map(|it| shown(&app, root, it)), [17.0, 22.0]);

    let red = app.get::<MdlVariants>(root).skin_named("RED").unwrap();
    app.world_mut().entity_mut(root).insert(red);
    app.step(0.0);
    assert_eq!(picture_of(&app, mesh_of(&app, root, 2)), [255, 0, 0]);
}

#[test]
fn a_soldier_has_a_head_that_moves_by_itself_and_a_scripted_coat() {
    let mut app = TestApp::new();
    app.own_assets();
    let character = "characterDef { mesh models/tinman/body.mdm \n skin teal \n animationGroup animations/tinman.anim \n \
                     hudhead models/head.md3 \n hudheadanims face.anim }";
    app.file("wolfet/characters/a.char", character)
        .file("wolfet/face.anim", "0 1 10 0\n1 3 10 3");
    app.file(
        "wolfet/models/head.mdc",
        Shape {
            tags: vec!["tag_mouth".into()],
            ..Shape::square([""; 4])
        }
        .mdc(),
    );
    app.file("wolfet/models/hat.md3", Shape::square([""]).md3());
    app.file(
        "wolfet/scripts/a.shader",
        "models/plate\n{\nimplicitMask models/tinman/teal.tga\n}",
    );
    let skin = std::fs::read_to_string("assets/wolfet/models/tinman/body_teal.skin")
        .unwrap()
        .replace("tinman/teal", "plate");
    app.file(
        "wolfet/models/tinman/body_teal.skin",
        format!("md3_hat, models/hat.md3\nmd3_rank, models/none.md3\n{skin}"),
    );

    let (model, root) = (
        app.load("wolfet/characters/a.char"),
        app.spawn("wolfet/characters/a.char"),
    );
    assert_eq!(warnings(app.asset(&model)), [""; 0]);
    let meshes = app.asset(&model).meshes();
    assert!(
        meshes
            .iter()
            .all(|it| app.asset(it.material()).alpha_mode == AlphaMode::Mask(0.5))
    );
    let head = meshes.len() - 2;
    let instance = app.get::<MdlInstance>(root);
    assert!(
        instance.face_animations().count() == 2
            && instance
                .animations()
                .all(|it| !it.name().starts_with("head"))
    );
    app.animate(root, |it| _ = it.play("run"));
    play(&mut app, root, "head_idle2", 0.15);
    assert_eq!(shown(&app, root, head), 2.5);
    assert_near(
        app.position(root, "md3_head"),
        app.position(root, "tag_head"),
    );
    assert_near(
        app.get::<Transform>(app.get::<ChildOf>(app.node(root, "md3_hat")).0)
            .translation,
        [2.5, -40.0, -40.0],
    );
}

#[test]
fn a_game_folder_is_an_asset_source() {
    let folder = tempfile::TempDir::new().unwrap();
    let script = b"models/plate\n{\n{\nmap Models/Paint\ntcGen vector 1 2\n}\n}";
    std::fs::write(
        folder.path().join("a.pk3"),
        pk3(&[("Models/A.md3", &Shape::square([""]).md3())]),
    )
    .unwrap();
    std::fs::write(
        folder.path().join("b.pk3"),
        pk3(&[("scripts/a.shader", script), ("models/paint.PCX", &pcx())]),
    )
    .unwrap();
    let mut app = App::new();
    let source = MemorySource::mount(&mut app);
    app.add_plugins((
        GameFolderPlugin::new(&folder),
        MinimalPlugins,
        AssetPlugin::default(),
        MdlPlugins,
    ));
    let mut app = TestApp::start(app, source);
    let (model, root) = (
        app.load("game://models/a.md3"),
        app.spawn("game://models/a.md3"),
    );
    assert_eq!(picture_of(&app, mesh_of(&app, root, 0)), [1, 0, 255]);
    assert!(matches!(&warnings(app.asset(&model))[..], [only] if only.contains("tcgen vector")));
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn corpus_soldiers_and_players_lack_nothing() {
    for (game, path, meshes) in [
        (
            "wolfet/etmain",
            "characters/temperate/allied/soldier.char",
            10,
        ),
        (
            "wolfet/etmain",
            "characters/temperate/axis/engineer.char",
            10,
        ),
        ("quake/openarena", "models/players/sarge/animation.cfg", 3),
    ] {
        let mut app = App::new();
        let source = MemorySource::mount(&mut app);
        app.add_plugins((
            GameFolderPlugin::new(corpus(game)),
            MinimalPlugins,
            AssetPlugin::default(),
            MdlPlugins,
        ));
        let mut app = TestApp::start(app, source);
        let model = app.load(&format!("game://{path}"));
        assert_eq!(warnings(app.asset(&model)), [""; 0]);
        assert!(app.asset(&model).meshes().len() >= meshes);
        assert!(
            app.asset(&model)
                .meshes()
                .iter()
                .all(|it| app.asset(it.material()).base_color_texture.is_some())
        );
    }
}
