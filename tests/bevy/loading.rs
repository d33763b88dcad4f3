//! Files to assets: companions, labels, settings and faults.

use bevy::{mesh::VertexAttributeValues, prelude::*};
use bevy_mdl::{FileRole, MdlAssetPlugin, format::Format, prelude::*};

use crate::{models::*, support::*};

fn lender(supermodel: &str, name: &str) -> String {
    model(
        supermodel,
        &(dummy("hip", "root", "0 0 0")
            + &animation(name, &slide("hip", "root", "0 0 0", "1 0 0"))),
    )
}

fn animation_names(app: &TestApp, root: Entity) -> Vec<&str> {
    app.get::<MdlInstance>(root)
        .animations()
        .map(|animation| animation.name())
        .collect()
}

fn first_mesh<'a>(app: &'a TestApp, model: &Handle<Mdl>) -> &'a Mesh {
    app.asset(app.asset(model).meshes()[0].mesh())
}

#[test]
fn a_mesh_has_every_attribute_of_its_file() {
    let extra =
        "tangentspace 1; tverts1 3; 0 1; 1 1; 0 0.5; colors 1; 1 0 0; colorindices 1; 0 0 0";
    let mut app = TestApp::new();
    let handle = app
        .compiled("a", &model("NULL", &triangle("face", "root", extra)))
        .load("a.mdl");
    let attribute = |attribute| {
        first_mesh(&app, &handle)
            .attribute(attribute)
            .unwrap()
            .clone()
    };

    assert_eq!(app.asset(&handle).format(), Format::KotorBinary);
    assert_eq!(
        attribute(Mesh::ATTRIBUTE_NORMAL),
        vec![[0.0_f32, 0.0, 1.0]; 3].into()
    );
    // v counts from the top of a picture in Bevy, and from the bottom in the file.
    assert_eq!(
        attribute(Mesh::ATTRIBUTE_UV_0),
        vec![[0.0_f32, 1.0], [1.0, 1.0], [0.0, 0.75]].into()
    );
    assert_eq!(
        attribute(Mesh::ATTRIBUTE_UV_1),
        vec![[0.0_f32, 0.0], [1.0, 0.0], [0.0, 0.5]].into()
    );
    assert_eq!(
        attribute(Mesh::ATTRIBUTE_COLOR),
        vec![[1.0_f32, 0.0, 0.0, 1.0]; 3].into()
    );
    let VertexAttributeValues::Float32x4(tangents) = attribute(Mesh::ATTRIBUTE_TANGENT) else {
        panic!("tangents have four numbers");
    };
    assert_near(Vec3::from_slice(&tangents[0]), Vec3::X);
}

#[test]
fn companions_are_found_in_any_case() {
    let (mdl, mdx) = compile(&model("S_Base", &triangle("face", "root", "")));
    let mut app = TestApp::new();
    app.file("Models/Hero.MDL", mdl)
        .file("Models/hERO.Mdx", mdx)
        .file("Models/s_BASE.Mdl", lender("NULL", "run"));
    let root = app.spawn("Models/Hero.MDL");
    assert_eq!(animation_names(&app, root), ["run"]);
    assert_eq!(app.get::<MdlInstance>(root).meshes().len(), 1);
}

#[test]
fn companions_are_sought_beside_the_model_and_then_in_search_folders() {
    let mut app = TestApp::with(
        MdlPlugins.set(
            MdlAssetPlugin::default()
                .search_in("first")
                .search_in("second/"),
        ),
    );
    let (mdl, mdx) = compile(&model("near", &triangle("face", "root", "")));
    app.file("mod/hero.mdl", mdl).file("second/hero.mdx", mdx);
    app.file("mod/near.mdl", lender("far", "beside"))
        .file("first/near.mdl", lender("far", "shadowed"));
    app.file("first/far.mdl.ascii", lender("NULL", "first"))
        .file("second/far.mdl", lender("NULL", "second"));
    let root = app.spawn("mod/hero.mdl");
    assert_eq!(animation_names(&app, root), ["beside", "first"]);
}

#[test]
fn a_name_in_a_file_cannot_leave_its_folder() {
    let mut app = TestApp::new();
    app.file("secret.mdl", lender("NULL", "run"));
    for (index, name) in ["../secret", "..\\secret", "/secret", "file://secret"]
        .into_iter()
        .enumerate()
    {
        let path = format!("mod/{index}.mdl");
        let handle = app.file(&path, model(name, "")).load(&path);
        assert_eq!(
            warnings(app.asset(&handle)),
            [missing(FileRole::Supermodel, name)]
        );
    }
}

#[test]
fn a_supermodel_is_stored_once_for_all_its_heirs() {
    let mut app = TestApp::new();
    app.file("base.mdl", lender("NULL", "run"))
        .file("a.mdl", model("base", ""))
        .file("b.mdl", model("BASE", ""));
    let (a, b) = (app.load("a.mdl"), app.load("b.mdl"));
    assert_eq!(
        app.asset(&a).supermodel().unwrap(),
        app.asset(&b).supermodel().unwrap()
    );
    assert_eq!(app.world().resource::<Assets<AnimationClip>>().len(), 1);
    assert!(app.server().is_loaded_with_dependencies(&a));
}

#[test]
fn what_is_missing_is_listed_once_and_the_model_still_shows() {
    let lamp = "node reference lamp; parent root; refModel Lamp; endnode;";
    let body = triangle("a", "root", "bitmap Skin") + &triangle("b", "root", "bitmap skin") + lamp;
    let mut app = TestApp::new();
    let root = app
        .file("a.mdl", model("base", &body))
        .file("base.mdl", lender("lost", "run"))
        .spawn("a.mdl");
    let expected = [
        missing(FileRole::Supermodel, "lost"),
        missing(FileRole::Model, "lamp"),
        missing(FileRole::Texture, "skin"),
    ];
    assert_eq!(warnings(app.asset(&app.get::<MdlRoot>(root).0)), expected);
    assert_eq!(app.get::<MdlInstance>(root).meshes().len(), 2);
    assert_eq!(animation_names(&app, root), ["run"]);
}

#[test]
fn a_broken_supermodel_leaves_a_model_without_its_clips() {
    let mut app = TestApp::new();
    let root = app
        .file("a.mdl", lender("base", "own"))
        .file("base.mdl", [0; 40])
        .spawn("a.mdl");
    assert_eq!(animation_names(&app, root), ["own"]);
}

#[test]
fn a_cycle_of_supermodels_is_cut_where_it_repeats_and_is_freed() {
    let mut app = TestApp::new();
    app.file("a.mdl", lender("b", "one"))
        .file("b.mdl", lender("c", "two"))
        .file("c.mdl", lender("a", "three"));
    let root = app.file("heir.mdl", model("b", "")).spawn("heir.mdl");
    assert_eq!(animation_names(&app, root), ["two", "three", "one"]);

    let heir = app.get::<MdlRoot>(root).0.clone();
    assert!(app.server().is_loaded_with_dependencies(&heir));
    let on_cycle = app.asset(app.asset(&heir).supermodel().unwrap());
    assert_eq!(
        warnings(on_cycle),
        [r#"the supermodel "b" is ignored: its chain of files never ends"#]
    );

    drop(heir);
    app.world_mut().despawn(root);
    app.until(|world| world.resource::<Assets<Mdl>>().is_empty());
}

#[test]
fn an_mdx_is_needed_only_by_a_model_with_meshes() {
    let mut app = TestApp::new();
    app.file("bones.mdl", compile(&lender("NULL", "run")).0)
        .load("bones.mdl");
    app.file(
        "solid.mdl",
        compile(&model("NULL", &triangle("face", "root", ""))).0,
    );
    let error = app.try_load::<Mdl>("solid.mdl").unwrap_err().to_string();
    assert!(
        error.contains("solid.mdl: ") && error.contains("solid.mdx"),
        "{error}"
    );
}

#[test]
fn an_error_names_the_file_the_place_and_the_cause() {
    let mut app = TestApp::new();
    app.file("cut.mdl", &compile(&lender("NULL", "run")).0[..100])
        .file("ogre.mdl", b"RAPO\x06\0\0\0");
    let error = app.try_load::<Mdl>("cut.mdl").unwrap_err().to_string();
    assert!(
        error.contains("cut.mdl: at offset 12: the file ends after 100 bytes"),
        "{error}"
    );
    let error = app.try_load::<Mdl>("ogre.mdl").unwrap_err().to_string();
    assert!(
        error.contains("ogre.mdl: ") && error.contains("a Hexen II model"),
        "{error}"
    );
}

#[test]
fn labels_reach_single_parts() {
    let mut app = TestApp::new();
    app.compiled(
        "a",
        &model(
            "NULL",
            &(triangle("face", "root", "") + &animation("Wave", "")),
        ),
    );
    let path = |label: MdlAssetLabel| label.from_asset("a.mdl").to_string();

    let mesh = app.try_load::<Mesh>(&path(MdlAssetLabel::Mesh(0))).unwrap();
    assert_eq!(app.asset(&mesh).count_vertices(), 3);
    let clip = app
        .try_load::<AnimationClip>(&path(MdlAssetLabel::Animation("WAVE".into())))
        .unwrap();
    assert_eq!(app.asset(&clip).duration(), 1.0);
    let material = app
        .try_load::<StandardMaterial>(&path(MdlAssetLabel::Material(0)))
        .unwrap();
    assert_eq!(app.asset(&material).alpha_mode, AlphaMode::Opaque);
}

#[test]
fn a_meta_file_overrules_the_plugins_settings() {
    let without_textures =
        MdlAssetPlugin::default().with_settings(|settings| settings.load_textures = Some(false));
    let mut app = TestApp::with(MdlPlugins.set(without_textures));
    let text = model("NULL", &triangle("face", "root", "bitmap skin"));
    app.file("plain.mdl", &text).file("textured.mdl", &text).meta(
        "textured.mdl",
        r#"(meta_format_version: "1.0", asset: Load(loader: "bevy_mdl::MdlLoader", settings: (load_textures: Some(true))))"#,
    );
    let (plain, textured) = (app.load("plain.mdl"), app.load("textured.mdl"));
    assert_eq!(app.asset(&plain).warnings(), []);
    assert_eq!(
        warnings(app.asset(&textured)),
        [missing(FileRole::Texture, "skin")]
    );
}

#[test]
#[should_panic = "`MdlPlugins` needs `AssetPlugin`"]
fn a_missing_prerequisite_is_named() {
    App::new().add_plugins((MinimalPlugins, MdlPlugins));
}

#[test]
fn a_supermodel_lends_its_clips_without_its_mdx() {
    let mut app = TestApp::new();
    app.file(
        "near.mdl",
        compile(&model(
            "far",
            &(triangle("face", "root", "") + &animation("walk", "")),
        ))
        .0,
    );
    let root = app
        .file("far.mdl", lender("NULL", "run"))
        .file("a.mdl", model("near", ""))
        .spawn("a.mdl");
    assert_eq!(animation_names(&app, root), ["walk", "run"]);
}
