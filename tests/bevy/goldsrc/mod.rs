//! GoldSrc models in an app.

mod animation;
#[path = "../../formats/goldsrc/builder.rs"]
pub mod builder;
mod corpus;
mod variants;

use bevy::{
    mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    prelude::*,
};
use bevy_mdl::{
    FileRole,
    gameplay::{AttachmentPoint, Hitboxes},
    prelude::*,
};
use builder::{Sequence, Studio};

use crate::support::{TestApp, assert_near, missing, warnings};

fn add(app: &mut TestApp, stem: &str, studio: &Studio) {
    for (path, bytes) in studio.files(stem) {
        app.file(&path, bytes);
    }
}

fn spawn(studio: &Studio, bundle: impl Bundle) -> (TestApp, Entity) {
    let mut app = TestApp::new();
    add(&mut app, "tiny", studio);
    let root = app.spawn_with("tiny.mdl", bundle);
    (app, root)
}

/// Where a point of the game's space is in Bevy's.
fn game(x: f32, y: f32, z: f32) -> Vec3 {
    Vec3::new(-y, z, -x) * 0.0254
}

/// The corners of a mesh's first triangle in the world, skinned as the renderer would.
fn first_triangle(app: &TestApp, root: Entity, mesh: usize) -> [Vec3; 3] {
    let entity = app.get::<MdlInstance>(root).meshes()[mesh];
    let (mesh, skin) = (app.get::<Mesh3d>(entity), app.get::<SkinnedMesh>(entity));
    let binds: &SkinnedMeshInverseBindposes = app.asset(&skin.inverse_bindposes);
    let [joint] = skin.joints[..] else {
        panic!("only the one bone in use is a joint");
    };
    let matrix = app.get::<GlobalTransform>(joint).to_matrix() * binds[0];
    let triangle = app.asset(&mesh.0).triangles().unwrap().next().unwrap();
    triangle.vertices.map(|at| matrix.transform_point3(at))
}

#[test]
fn the_first_frame_of_the_first_sequence_shows_when_nothing_plays() {
    let mut studio = Studio::tiny();
    studio.sequences[0] = Sequence::of_root("idle", &[&[[0.0, 0.0, 5.0, 0.0, 0.0, 90.0]]]);
    let (app, root) = spawn(&studio, ());
    assert_near(app.position(root, "hand"), game(0.0, 10.0, 5.0));
}

#[test]
fn triangles_are_counter_clockwise_and_follow_their_bone() {
    const CHROME: u32 = 2;
    for flags in [0, CHROME] {
        let mut studio = Studio::tiny();
        studio.textures[0].flags = flags;
        let (mut app, root) = spawn(&studio, MdlAnimator::playing("rise"));
        app.step(1.0);
        let [a, b, c] = first_triangle(&app, root, 1);
        assert_near(a, game(0.0, 10.0, 20.0));
        assert_near(b, game(-1.0, 10.0, 21.0));
        assert_near(c, game(0.0, 10.0, 21.0));
    }
}

#[test]
fn a_zero_normal_becomes_that_of_its_face() {
    let mut studio = Studio::tiny();
    studio.body_groups[0].1[0].vertices[0].2 = Vec3::ZERO;
    let (app, root) = spawn(&studio, ());
    let mesh = app.get::<Mesh3d>(app.get::<MdlInstance>(root).meshes()[0]);
    let normals = app.asset(&mesh.0).attribute(Mesh::ATTRIBUTE_NORMAL);
    assert_eq!(normals.unwrap().as_float3().unwrap(), [[1.0, 0.0, 0.0]; 4]);
}

#[test]
fn bones_with_empty_and_repeated_names_move_apart() {
    let mut studio = Studio::tiny();
    studio.bones = vec![("", -1, Vec3::ZERO), ("", -1, Vec3::X)];
    let (mut app, root) = spawn(&studio, MdlAnimator::playing("rise"));
    app.step(1.0);
    let place = |index: usize| {
        let node = app.get::<MdlInstance>(root).nodes()[index];
        app.get::<GlobalTransform>(node).translation()
    };
    assert_near(place(0), game(0.0, 0.0, 20.0));
    assert_near(place(1), game(1.0, 0.0, 0.0));
}

#[test]
fn attachments_are_nodes_and_hitboxes_are_on_their_bones() {
    let mut studio = Studio::tiny();
    studio.attachments = vec![(1, Vec3::new(1.0, 2.0, 3.0))];
    studio.hitboxes = vec![(1, 5, [-Vec3::ONE, Vec3::ONE])];
    let (mut app, root) = spawn(&studio, ());
    let point = app.node(root, "attachment0");
    assert_eq!(app.get::<AttachmentPoint>(point).0, 0);
    let held = app.spawn_with("tiny.mdl", AttachedTo::new(root, "attachment0"));
    assert_near(app.position(held, "hand"), game(21.0, 2.0, 3.0));

    let [hitbox] = app.get::<Hitboxes>(app.node(root, "hand")).0[..] else {
        panic!("the hand has one hitbox");
    };
    assert_eq!((hitbox.group, hitbox.max), (5, Vec3::ONE));
    assert!(app.world().get::<Hitboxes>(app.node(root, "hip")).is_none());
}

fn split() -> Studio {
    let mut studio = Studio::tiny();
    studio.textures_apart = true;
    studio.sequences[0].group = 1;
    studio
}

#[test]
fn companions_load_in_any_case_and_not_by_themselves() {
    let mut app = TestApp::new();
    let paths = ["tiny.mdl", "TINY01.mdl", "tinyt.MDL"];
    for (path, (_, bytes)) in paths.into_iter().zip(split().files("tiny")) {
        app.file(path, bytes);
    }
    let model = app.load("tiny.mdl");
    assert_eq!(app.asset(&model).warnings(), []);
    assert_eq!(app.asset(&model).animations().len(), 2);
    let error = app.try_load::<Mdl>("tinyt.MDL").unwrap_err().to_string();
    assert!(error.contains("load tiny.mdl"), "{error}");
}

#[test]
fn missing_companions_warn_and_the_rest_works() {
    let mut app = TestApp::new();
    app.file("tiny.mdl", &split().files("tiny")[0].1);
    let root = app.spawn_with("tiny.mdl", MdlAnimator::playing("rise"));
    app.step(1.0);
    assert_near(app.position(root, "hip"), game(0.0, 0.0, 20.0));
    assert_eq!(app.get::<MdlInstance>(root).meshes().len(), 3);
    assert_eq!(
        warnings(app.asset(&app.get::<MdlRoot>(root).0)),
        [
            missing(FileRole::Texture, "tinyt.mdl"),
            missing(FileRole::Animations, "tiny01.mdl")
        ]
    );
}
