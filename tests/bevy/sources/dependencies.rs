//! What a model waits for, and what it leaves unread.

use bevy_mdl::{FileRole, MdlLoaderSettings, MdlWarning};

use super::*;

fn area() -> TestApp {
    let lamp = "node reference lamp; parent root; refModel lamp; endnode;";
    let mut app = TestApp::new();
    app.file("area.lyt", layout(&["hall"]))
        .file("hall.mdl", model("NULL", lamp))
        .file("lamp.mdl", textured("NULL", "skin"))
        .file("skin.tga", tga(RED));
    app
}

#[test]
fn a_layout_and_its_scene_are_loaded_only_with_all_that_they_place() {
    let mut app = area();
    let _area = app.load("area.lyt");
    assert_eq!(
        colour(&app, &app.server().get_handle("lamp.mdl").unwrap()),
        Some(RED)
    );

    let mut app = area();
    let _scene = app.try_load::<WorldAsset>("area.lyt#Scene").unwrap();
    assert_eq!(
        colour(&app, &app.server().get_handle("lamp.mdl").unwrap()),
        Some(RED)
    );
}

#[test]
fn a_layout_hands_its_settings_down() {
    let mut app = area();
    let server = app.server();
    let bare = |settings: &mut MdlLoaderSettings| settings.load_textures = Some(false);
    let _area = app.wait_for(
        server
            .load_builder()
            .with_settings(bare)
            .load::<Mdl>("area.lyt"),
    );
    assert_eq!(colour(&app, &server.get_handle("lamp.mdl").unwrap()), None);
}

#[test]
fn models_that_reference_each_other_finish_loading_and_are_freed() {
    let referencing = |name| {
        model(
            "NULL",
            &format!("node reference other; parent root; refModel {name}; endnode;"),
        )
    };
    let mut app = TestApp::new();
    let a = app
        .file("a.mdl", referencing("b"))
        .file("b.mdl", referencing("a"))
        .load("a.mdl");
    assert!(app.server().is_loaded_with_dependencies(&a));
    drop(a);
    app.until(|world| world.resource::<Assets<Mdl>>().is_empty());
}

#[test]
fn a_supermodel_costs_only_its_animations() {
    let mut app = TestApp::new();
    app.file("heir.mdl", model("base", ""))
        .file("base.mdl", runner("top", "skin"))
        .file("top.mdl", runner("NULL", "never_drawn"))
        .file("skin.tga", tga(RED));
    let counts = |app: &TestApp| {
        let world = app.world();
        (
            world.resource::<Assets<Image>>().len(),
            world.resource::<Assets<Mesh>>().len(),
        )
    };
    let before = counts(&app);
    let heir = app.load("heir.mdl");
    assert_eq!(counts(&app), before);
    assert_eq!(app.world().resource::<Assets<AnimationClip>>().len(), 2);
    assert_eq!(app.asset(&heir).warnings(), []);
    assert_eq!(crate::logs::containing("never_drawn"), [""; 0]);
}

#[test]
fn a_supermodel_that_the_app_has_loaded_is_shared() {
    let mut app = TestApp::new();
    app.file("heir.mdl", model("base", ""))
        .file("base.mdl", runner("NULL", "NULL"));
    let (base, heir) = (app.load("base.mdl"), app.load("heir.mdl"));
    assert_eq!(app.asset(&heir).supermodel(), Some(&base));
    assert_eq!(app.world().resource::<Assets<AnimationClip>>().len(), 1);
}

#[test]
fn a_broken_supermodel_is_its_heirs_warning_until_it_is_mended() {
    let mut app = TestApp::new();
    let heir = app
        .file("heir.mdl", model("base", ""))
        .file("base.mdl", [0; 40])
        .load("heir.mdl");
    assert!(app.server().is_loaded_with_dependencies(&heir));
    let [MdlWarning::Broken { role, name, .. }] = app.asset(&heir).warnings() else {
        panic!("{:?}", app.asset(&heir).warnings());
    };
    assert_eq!((*role, name.as_str()), (FileRole::Supermodel, "base.mdl"));

    app.edit("base.mdl", runner("NULL", "NULL"));
    app.until(|world| {
        world
            .resource::<Assets<Mdl>>()
            .get(&heir)
            .unwrap()
            .warnings()
            .is_empty()
    });
    assert!(app.asset(&heir).supermodel().is_some());
}
