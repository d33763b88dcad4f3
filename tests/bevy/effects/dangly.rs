use bevy::{camera::primitives::Aabb, prelude::*};
use bevy_mdl::{
    MdlInstance,
    effects::{Dangly, DanglySettings, Wind},
};

use super::{models, set, uploads, vertices};
use crate::support::{TestApp, assert_near};

const HEM: Vec3 = Vec3::new(-0.5, -0.5, 0.0);

/// A banner in still air that a camera sees: its root and its mesh.
fn spawn_banner(app: &mut TestApp) -> (Entity, Entity) {
    app.insert_resource(Wind::CALM);
    let root = app.file("m.mdl", models::banner()).spawn("m.mdl");
    let mesh = app.get::<MdlInstance>(root).meshes()[0];
    set(app, mesh, ViewVisibility::VISIBLE);
    app.update();
    (root, mesh)
}

#[test]
fn only_the_instance_that_moves_trails_and_it_does_so_in_that_frame() {
    let mut app = TestApp::new();
    let [(root, moved), (_, still)] = [(); 2].map(|()| spawn_banner(&mut app));
    set(&mut app, root, Transform::from_xyz(0.0, 0.0, 1.0));
    assert_eq!(uploads(&mut app, 0.01), 1);
    assert_near(vertices(&app, moved)[0], HEM + 0.6 * Vec3::Z);
    assert_near(vertices(&app, moved)[2], [0.5, 0.5, 1.0]);
    assert_near(vertices(&app, still)[0], HEM);
    assert_near(app.get::<Aabb>(moved).half_extents.into(), [1.0, 0.5, 1.0]);
}

#[test]
fn a_mesh_that_has_settled_or_is_paused_uploads_nothing() {
    let mut app = TestApp::new();
    let (root, mesh) = spawn_banner(&mut app);
    assert_eq!(uploads(&mut app, 0.1), 0);
    set(&mut app, root, Transform::from_xyz(1.0, 0.0, 0.0));
    // Bevy may announce the new copy a frame late, so this moves it twice.
    assert_eq!([0.1; 2].map(|seconds| uploads(&mut app, seconds)), [1; 2]);

    app.world_mut().resource_mut::<Time<Virtual>>().pause();
    assert_eq!(uploads(&mut app, 0.1), 0);
    app.world_mut().resource_mut::<Time<Virtual>>().unpause();

    (0..60).for_each(|_| app.step(0.1));
    assert_eq!(uploads(&mut app, 0.1), 0);
    assert_near(vertices(&app, mesh)[0], HEM + Vec3::X);
}

#[test]
fn an_unseen_mesh_goes_back_to_the_shared_one_unless_told_to_move() {
    let mut app = TestApp::new();
    let (_, mesh) = spawn_banner(&mut app);
    let shared = app.get::<Mesh3d>(mesh).clone();
    app.insert_resource(Wind::new(2.0));
    assert_eq!([0.1; 2].map(|seconds| uploads(&mut app, seconds)), [1; 2]);
    assert_ne!(*app.get::<Mesh3d>(mesh), shared);

    set(&mut app, mesh, ViewVisibility::HIDDEN);
    assert_eq!(uploads(&mut app, 0.1), 0);
    assert_eq!(*app.get::<Mesh3d>(mesh), shared);

    app.world_mut()
        .resource_mut::<DanglySettings>()
        .simulate_unseen = true;
    assert_eq!(uploads(&mut app, 0.1), 1);
}

#[test]
fn a_blast_blows_the_hem_to_its_limit_and_removing_the_component_undoes_it() {
    let mut app = TestApp::new();
    let (_, mesh) = spawn_banner(&mut app);
    app.world_mut()
        .resource_mut::<Wind>()
        .blast(Vec3::Z, 4.0, 1.0);
    app.step(0.05);
    assert_near(vertices(&app, mesh)[0], HEM - 0.4 * Vec3::Z);

    app.world_mut().entity_mut(mesh).remove::<Dangly>();
    app.step(0.05);
    assert_near(vertices(&app, mesh)[0], HEM);
}

#[test]
fn the_copy_goes_with_its_instance() {
    let mut app = TestApp::new();
    let (root, mesh) = spawn_banner(&mut app);
    app.insert_resource(Wind::new(2.0));
    app.step(0.1);
    let copy = app.get::<Mesh3d>(mesh).id();
    app.world_mut().despawn(root);
    app.update();
    assert!(!app.world().resource::<Assets<Mesh>>().contains(copy));
}
