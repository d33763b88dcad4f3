//! Effects show from the first frame in which a camera can see them.

use bevy::prelude::*;
use bevy_mdl::{
    MdlInstance, MdlRoot,
    effects::{Dangly, Saber, Wind},
    material::MdlMaterial,
};

use super::{all, models, only, set, vertices};
use crate::{particles, support::TestApp};

/// Far to the left of the camera's view.
const ASIDE: Transform = Transform::from_xyz(-4.0, 0.0, 0.0);

fn app_with_camera() -> TestApp {
    let mut app = TestApp::seeing(());
    app.insert_resource(Wind::CALM);
    let camera = (Camera3d::default(), Transform::from_xyz(0.0, 0.0, 5.0));
    app.world_mut().spawn(camera);
    app
}

#[test]
fn a_hem_trails_in_the_frame_in_which_it_comes_into_view() {
    let mut app = app_with_camera();
    let root = app
        .file("m.mdl", models::banner())
        .spawn_with("m.mdl", ASIDE);
    (0..3).for_each(|_| app.step(0.01));
    let cloth = only::<Dangly>(&mut app);
    assert!(!app.get::<ViewVisibility>(cloth).get());

    set(&mut app, root, Transform::IDENTITY);
    app.step(0.01);
    let corners = vertices(&app, cloth);
    let leftmost = corners.iter().map(|it| it.x).fold(0.0, f32::min);
    assert!(leftmost < -0.8, "{corners:?}");
}

#[test]
fn a_trail_shows_in_the_frame_in_which_its_blade_comes_into_view() {
    let mut app = app_with_camera();
    app.file("m.mdl", models::saber());
    let root = app.spawn_with("m.mdl", (Saber::Ignited, Visibility::Hidden));
    (0..3).for_each(|_| app.step(0.01));
    let swung = Transform::from_rotation(Quat::from_rotation_z(1.0));
    set(&mut app, root, (swung, Visibility::Inherited));
    app.step(0.01);

    let mut trails = all::<Mesh3d>(&mut app);
    trails.retain(|&it| app.get::<Name>(it).as_str() == "Trail");
    assert_eq!(trails.len(), 2);
    assert!(trails.iter().all(|&it| app.get::<ViewVisibility>(it).get()));
}

#[test]
fn a_chunk_is_drawn_in_the_frame_of_its_birth() {
    let mut app = app_with_camera();
    let rock = models::node("trimesh", "rock", &(models::square(0.5) + "; alpha 0.5"));
    let emitter = "chunkname rock; birthrate 1; sizeStart 1; sizeEnd 1";
    app.file("rock.mdl", models::model(&rock))
        .file("m.mdl", particles::model(&[emitter], ""));
    let (_rock, root) = (app.load("rock.mdl"), app.spawn("m.mdl"));
    app.step(1.0);

    let chunk = all::<MdlRoot>(&mut app).into_iter().find(|&it| it != root);
    let mesh = app.get::<MdlInstance>(chunk.unwrap()).meshes()[0];
    app.get::<MeshMaterial3d<MdlMaterial>>(mesh);
    assert!(app.get::<ViewVisibility>(mesh).get());
}
