//! `.meta` files, and the asset processor.

use bevy::{
    asset::processor::{AssetProcessor, FileTransactionLogFactory},
    ecs::system::RunSystemOnce,
    image::{CompressedImageFormats, ImageLoader},
};
use bevy_mdl::{MdlTextures, material::MdlTexture};

use super::*;

fn load_texture(app: &mut TestApp, path: &'static str) -> Handle<MdlTexture> {
    let load = move |textures: MdlTextures| textures.load(path);
    app.world_mut().run_system_once(load).unwrap()
}

fn texture_colour(app: &TestApp, texture: &Handle<MdlTexture>) -> [u8; 3] {
    first_pixel(app, app.asset(texture).image().unwrap())
}

#[test]
fn processed_assets_keep_all_their_companions() {
    let disk = Disk::new();
    disk.compiled("assets/hero", &textured("base", "skin"))
        .file("assets/base.mdl.ascii", runner("NULL", "skin"))
        .file("assets/skin.tga", tga(RED))
        .file("assets/skin.txi", "blending additive")
        .file("assets/area.lyt", layout(&["hero"]));
    let mut app = disk.server(AssetPlugin {
        mode: AssetMode::Processed,
        use_asset_processor_override: Some(true),
        ..default()
    });
    let file_path = disk.path("log").into();
    let processor = app.world().resource::<AssetProcessor>().data();
    (processor.set_log_factory(Box::new(FileTransactionLogFactory { file_path }))).unwrap();
    app.init_asset::<Image>()
        .register_asset_loader(ImageLoader::new(CompressedImageFormats::NONE));
    let mut app = start(app, MdlPlugins);

    let _area = app.load("area.lyt");
    let hero = app.load("hero.mdl");
    assert_eq!(app.asset(&hero).warnings(), []);
    assert!(app.asset(&hero).supermodel().is_some());
    let material = app.asset(app.asset(&hero).meshes()[0].material());
    assert_eq!(material.alpha_mode, AlphaMode::Add);

    let texture = load_texture(&mut app, "skin.tga");
    let texture = app.wait_for(texture).unwrap();
    assert_eq!(texture_colour(&app, &texture), RED);
}

#[test]
fn a_texture_loads_and_reloads_whatever_its_meta_file_names() {
    let meta =
        r#"(meta_format_version: "1.0", asset: Load(loader: "bevy_mdl::TpcLoader", settings: ()))"#;
    let mut app = TestApp::new();
    app.file("skin.tga", tga(RED)).meta("skin.tga", meta);
    let texture = load_texture(&mut app, "skin.tga");
    assert_eq!(texture, load_texture(&mut app, "skin.tga"));
    let texture = app.wait_for(texture).unwrap();
    assert_eq!(texture_colour(&app, &texture), RED);

    let old = app.asset(&texture).clone();
    app.edit("skin.tga", tga(BLUE));
    app.until(|world| world.resource::<Assets<MdlTexture>>().get(&texture) != Some(&old));
    assert_eq!(texture_colour(&app, &texture), BLUE);

    let lost = load_texture(&mut app, "lost.tga");
    let error = app.wait_for(lost).unwrap_err().to_string();
    assert!(error.contains("lost.tga: entity not found"), "{error}");
}

#[test]
fn the_loaders_keep_the_names_that_meta_files_hold() {
    let server = TestApp::new().server();
    for name in ["MdlLoader", "TpcLoader", "TextureLoader", "CompanionLoader"] {
        let name = format!("bevy_mdl::{name}");
        let loader = bevy::tasks::block_on(server.get_asset_loader_with_type_name(&name));
        assert!(loader.is_ok(), "{name}");
    }
}
