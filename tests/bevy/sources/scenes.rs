//! Labels, and models that are used only as scenes.

use bevy::world_serialization::WorldSerializationPlugin;

use super::*;

fn app() -> TestApp {
    let mut app = TestApp::with((WorldSerializationPlugin, MdlPlugins));
    let body = triangle("face", "root", "bitmap skin") + &animation("Default", "");
    app.file("a.mdl", model("NULL", &body))
        .file("skin.tga", tga(RED));
    app
}

/// Spawns the scene, and gives its host and the root of its model.
fn spawn_scene(app: &mut TestApp, path: &str) -> (Entity, Entity) {
    let scene = app.try_load(path).unwrap();
    let host = app.world_mut().spawn(WorldAssetRoot(scene)).id();
    app.until(|world| world.get::<Children>(host).is_some());
    let root = app.get::<Children>(host)[0];
    app.until_ready(root);
    (0..10).for_each(|_| app.update());
    (host, root)
}

#[test]
fn a_scene_reloads_when_a_texture_changes_and_is_freed_with_its_last_user() {
    let mut app = app();
    let (host, _) = spawn_scene(&mut app, "a.mdl#Scene");
    app.edit("skin.tga", tga(BLUE));
    app.until(|world| {
        let mut images = world.resource::<Assets<Image>>().iter();
        images.any(|(_, image)| image.data.as_ref().is_some_and(|it| it.starts_with(&BLUE)))
    });
    app.world_mut().despawn(host);
    app.until(|world| world.resource::<Assets<Mdl>>().is_empty());
}

#[test]
fn asking_for_the_model_later_leaves_its_scenes_alone() {
    let mut app = app();
    let (_, root) = spawn_scene(&mut app, "a.mdl#Scene");
    let face = app.node(root, "face");
    let own = app.world_mut().spawn(ChildOf(face)).id();
    let _held = (
        app.load("a.mdl"),
        app.try_load::<WorldAsset>("a.mdl#Scene0").unwrap(),
    );
    (0..10).for_each(|_| app.update());
    assert_eq!(app.get::<ChildOf>(own).parent(), face);
}

#[test]
fn asking_for_a_label_later_leaves_instances_alone() {
    let mut app = app();
    let root = app.spawn("a.mdl");
    let face = app.node(root, "face");
    let _clip = app
        .try_load::<AnimationClip>("a.mdl#Animation/Default")
        .unwrap();
    (0..10).for_each(|_| app.update());
    assert_eq!(app.node(root, "face"), face);
}

#[test]
fn labels_may_be_spelt_as_for_gltf_and_as_in_the_file() {
    let mut app = app();
    let (_, root) = spawn_scene(&mut app, "a.mdl#Scene0");
    assert_eq!(app.get::<MdlInstance>(root).meshes().len(), 1);
    let clip = app
        .try_load::<AnimationClip>("a.mdl#Animation/Default")
        .unwrap();
    assert_eq!(app.asset(&clip).duration(), 1.0);
}

#[test]
fn a_label_that_the_file_lacks_does_not_stall_the_model() {
    let mut app = app();
    let model = app.load("a.mdl");
    assert!(app.try_load::<Mesh>("a.mdl#Mesh7").is_err());
    let server = app.server();
    app.until(|_| server.is_loaded_with_dependencies(&model));
}
