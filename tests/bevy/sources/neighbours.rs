//! The app's own images, loaders and folders, and its order of calls.

use std::convert::Infallible;

use bevy::{
    asset::{AssetLoader, LoadContext, LoadedFolder, io::Reader},
    image::{CompressedImageFormats, ImageFormatSetting, ImageLoader, ImageLoaderSettings},
};

use super::*;

/// Registers Bevy's loader of images when `DefaultPlugins` does: after all plugins are built.
struct LateImageLoader;

impl Plugin for LateImageLoader {
    fn build(&self, _: &mut App) {}

    fn finish(&self, app: &mut App) {
        app.register_asset_loader(ImageLoader::new(CompressedImageFormats::NONE));
    }
}

fn png() -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let picture = image::RgbImage::from_pixel(1, 1, BLUE.into());
    picture
        .write_to(&mut bytes, image::ImageFormat::Png)
        .unwrap();
    bytes.into_inner()
}

#[test]
fn the_apps_own_images_load_whatever_their_extension() {
    let mut app = TestApp::with((ImagePlugin::default(), LateImageLoader, MdlPlugins));
    app.file("b.PNG", png())
        .file("b.pNg", png())
        .file("bare", png());
    for path in ["b.PNG", "b.pNg"] {
        let image = app.try_load(path).unwrap();
        assert_eq!(first_pixel(&app, &image), BLUE);
    }
    let server = app.server();
    let guess = |settings: &mut ImageLoaderSettings| settings.format = ImageFormatSetting::Guess;
    let bare = app.wait_for(server.load_builder().with_settings(guess).load("bare"));
    assert_eq!(first_pixel(&app, &bare.unwrap()), BLUE);
}

#[test]
fn an_extension_that_the_app_has_claimed_stays_its_own() {
    #[derive(Asset, TypePath)]
    struct Sheet;
    #[derive(TypePath)]
    struct SheetLoader;
    impl AssetLoader for SheetLoader {
        type Asset = Sheet;
        type Settings = ();
        type Error = Infallible;

        async fn load(
            &self,
            _: &mut dyn Reader,
            _: &(),
            _: &mut LoadContext<'_>,
        ) -> Result<Sheet, Infallible> {
            Ok(Sheet)
        }

        fn extensions(&self) -> &[&str] {
            &["anim", "skin"]
        }
    }
    let own = |app: &mut App| _ = app.init_asset::<Sheet>().register_asset_loader(SheetLoader);
    let mut app = TestApp::with((own, MdlPlugins));
    app.file("own/a.anim", "").file("own/a.skin", "");
    let folder = app.server().load_folder("own");
    let _folder = app.wait_for(folder).unwrap();
    assert_eq!(app.world().resource::<Assets<Sheet>>().len(), 2);
}

#[test]
fn a_load_may_start_before_the_plugins_are_finished() {
    let mut app = App::new();
    let source = MemorySource::mount(&mut app);
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), MdlPlugins));
    let mut early = TestApp { app, source };
    early
        .file("a.mdl", runner("NULL", "skin"))
        .file("skin.tga", tga(RED));
    let model = early.server().load("a.mdl");
    // This gives the loader time to run into the asset types that are not there yet.
    std::thread::sleep(std::time::Duration::from_millis(200));

    let mut app = TestApp::start(early.app, early.source);
    let model = app.wait_for(model).unwrap();
    assert_eq!(colour(&app, &model), Some(RED));
}

#[test]
fn a_folder_loads_with_the_companions_in_it() {
    let mut app = TestApp::new();
    app.compiled("models/hero", &textured("NULL", "skin"))
        .file("models/skin.tga", tga(RED))
        .file("models/skin.TXI", "mipmap 0")
        .file("models/hero.wok", "BWM V1.0")
        .file("models/._hero.mdl", b"\x00\x05\x16\x07\x00\x02\x00\x00")
        .file(
            "models/deeper/man01.mdl",
            [b"IDSQ\x0a".as_slice(), &[0; 71]].concat(),
        );
    assert!(app.try_load::<Mdl>("models/deeper/man01.mdl").is_err());

    let folder = app.server().load_folder("models");
    let folder: Handle<LoadedFolder> = app.wait_for(folder).unwrap();
    assert_eq!(app.asset(&folder).handles.len(), 7);
    let hero = app.server().get_handle("models/hero.mdl").unwrap();
    assert_eq!(colour(&app, &hero), Some(RED));
}
