//! Paths outside the asset folder.

use bevy::{asset::UnapprovedPathMode, ecs::system::RunSystemOnce};
use bevy_mdl::{FileRole, MdlAssetPlugin, MdlTextures};

use super::*;

/// A hero, its supermodel, its texture and a layout that places it, in the folder `outside`.
fn disk() -> Disk {
    let disk = Disk::new();
    disk.compiled("outside/hero", &textured("base", "skin"))
        .file("outside/BASE.mdl", runner("NULL", "skin"))
        .file("outside/Skin.tga", tga(RED))
        .file("outside/area.lyt", layout(&["hero"]));
    disk
}

fn app(disk: &Disk, mode: UnapprovedPathMode, plugin: MdlAssetPlugin) -> TestApp {
    let assets = AssetPlugin {
        unapproved_path_mode: mode,
        ..default()
    };
    start(disk.server(assets), MdlPlugins.set(plugin))
}

#[track_caller]
fn assert_whole(app: &TestApp, hero: &Handle<Mdl>) {
    assert_eq!(app.asset(hero).warnings(), []);
    assert_eq!(colour(app, hero), Some(RED));
    let base = app.asset(app.asset(hero).supermodel().unwrap());
    assert!(base.animation("run").is_some());
}

#[test]
fn a_model_loads_by_an_absolute_path_with_its_companions_in_any_case() {
    let disk = disk();
    let mut app = app(&disk, UnapprovedPathMode::Allow, default());
    let hero = app.load(&disk.path("outside/hero.mdl"));
    assert_whole(&app, &hero);
}

#[test]
fn a_search_folder_may_be_outside_unless_that_is_forbidden() {
    use UnapprovedPathMode::*;
    let disk = disk();
    disk.file("assets/own.mdl", textured("base", "skin"));
    for mode in [Allow, Deny] {
        for folder in [disk.path("outside"), "../outside".into()] {
            let mut app = app(
                &disk,
                mode.clone(),
                MdlAssetPlugin::default().search_in(folder),
            );
            let own = app.load("own.mdl");
            assert_whole(&app, &own);
        }
    }
    let folder = "../assets/../outside";
    let mut app = app(&disk, Forbid, MdlAssetPlugin::default().search_in(folder));
    let own = app.load("own.mdl");
    let expected = [
        missing(FileRole::Supermodel, "base"),
        missing(FileRole::Texture, "skin"),
    ];
    assert_eq!(warnings(app.asset(&own)), expected);
    assert_eq!(crate::logs::containing(folder).len(), 1);
}

#[test]
fn an_override_covers_a_layouts_rooms_and_their_companions() {
    let disk = disk();
    let mut app = app(&disk, UnapprovedPathMode::Deny, default());
    let server = app.server();
    let area = server
        .load_builder()
        .override_unapproved()
        .load("../outside/area.lyt");
    let root = app.world_mut().spawn(MdlRoot(area)).id();
    app.until_ready(root);
    assert_whole(&app, &server.get_handle("../outside/hero.mdl").unwrap());
}

#[test]
fn a_texture_by_itself_obeys_the_mode() {
    let disk = disk();
    for (mode, loads) in [
        (UnapprovedPathMode::Allow, true),
        (UnapprovedPathMode::Deny, false),
    ] {
        let mut app = app(&disk, mode, default());
        let load = |textures: MdlTextures| textures.load("../outside/Skin.tga");
        let texture = app.world_mut().run_system_once(load).unwrap();
        assert_eq!(app.wait_for(texture).is_ok(), loads);
    }
}
