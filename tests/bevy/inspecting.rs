//! What a tool can learn of a loaded model.

use bevy::prelude::*;
use bevy_mdl::{
    material::{MdlSurface, PictureRole},
    prelude::*,
};

use crate::{
    models::*,
    sources::{RED, first_pixel, tga},
    support::TestApp,
};

#[test]
fn a_picture_tells_its_file_and_its_directives_and_a_surface_which_it_uses() {
    let mut app = TestApp::new();
    let meshes = triangle("a", "root", "bitmap paint") + &triangle("b", "root", "bitmap absent");
    app.file("in/m.mdl", model("NULL", &meshes))
        .file("in/Paint.tga", tga(RED))
        .file("in/paint.txi", "blending additive\n");
    let model = app.load("in/m.mdl");
    let model = app.asset(&model);
    let [picture] = model.pictures() else {
        panic!("{:?}", model.pictures());
    };
    assert_eq!(
        (picture.name(), picture.directives()),
        ("Paint.tga", Some("blending additive"))
    );
    assert_eq!(picture.file(), Some(&"in/Paint.tga".into()));
    assert_eq!(first_pixel(&app, &picture.images()[0]), RED);
    let used =
        |mesh: usize| Vec::from_iter(model.meshes()[mesh].get::<MdlSurface>().unwrap().images());
    assert_eq!(used(0), [(PictureRole::Color, &picture.images()[0])]);
    assert_eq!(used(1), []);
}

#[test]
fn a_picture_inside_a_model_has_its_name_and_no_file() {
    let mut app = TestApp::new();
    let model = app.own_assets().load("quake/progs/imp.mdl");
    let picture = &app.asset(&model).pictures()[0];
    assert_eq!((picture.name(), picture.file()), ("skin0", None));
}

#[test]
fn an_animation_tells_the_rate_of_its_frames_if_its_format_has_one() {
    let mut app = TestApp::new();
    app.own_assets();
    for (path, name, expected) in [
        ("quake/progs/imp.mdl", "hop", Some(10.0)),
        ("goldsrc/robot.mdl", "walk", Some(24.0)),
        ("showcase/hero.mdl", "walk", None),
    ] {
        let root = app.spawn(path);
        let rate = app
            .get::<MdlInstance>(root)
            .animation(name)
            .unwrap()
            .frames_per_second();
        assert_eq!(rate.map(f32::round), expected, "{path}");
    }
}
