//! Assets to entities: roots, scenes, references, attachments and hot reload.

use bevy::{
    camera::visibility::DynamicSkinnedMeshBounds,
    mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    prelude::*,
    world_serialization::{WorldInstanceReady, WorldSerializationPlugin},
};
use bevy_mdl::{PartOf, prelude::*};

use crate::{models::*, support::*};

fn with_hook(position: &str) -> String {
    model("NULL", &dummy("hook", "root", position))
}

fn references(names: &[&str]) -> String {
    let node = |(index, name)| {
        format!("node reference r{index}; parent root; position 0 0 1; refModel {name}; endnode;")
    };
    model(
        "NULL",
        &names.iter().enumerate().map(node).collect::<String>(),
    )
}

fn count<C: Component>(app: &mut TestApp) -> usize {
    app.world_mut().query::<&C>().iter(app.world()).count()
}

fn is_hidden(app: &TestApp, entity: Entity) -> bool {
    let upwards = |&entity: &Entity| app.world().get::<ChildOf>(entity).map(ChildOf::parent);
    std::iter::successors(Some(entity), upwards)
        .any(|entity| app.get::<Visibility>(entity) == Visibility::Hidden)
}

/// Waits until the model has been built anew.
fn until_rebuilt(app: &mut TestApp, root: Entity) {
    let old = app.get::<MdlInstance>(root).nodes()[0];
    app.until(|world| {
        world
            .get::<MdlInstance>(root)
            .is_some_and(|new| new.is_ready() && new.nodes()[0] != old)
    });
}

#[derive(Resource, Default)]
struct Seen(usize);

#[test]
fn a_model_arrives_y_up_and_facing_minus_z() {
    let mut app = TestApp::new();
    let root = app
        .compiled("a", &with_hook("1 2 3"))
        .spawn_with("a.mdl", Transform::from_xyz(10.0, 0.0, 0.0));
    assert_near(app.position(root, "HOOK"), [11.0, 3.0, -2.0]);
    assert_eq!(app.get::<PartOf>(app.node(root, "hook")).root(), root);
}

#[test]
fn a_root_is_told_once_when_all_is_there() {
    let mut app = TestApp::new();
    app.file("a.mdl", references(&["b"]))
        .file("b.mdl", with_hook("0 0 0"))
        .init_resource::<Seen>();
    let model = app.server().load("a.mdl");
    let on_ready = |_: On<MdlReady>, instances: Query<&MdlInstance>, mut seen: ResMut<Seen>| {
        assert_eq!(instances.count(), 2);
        seen.0 += 1;
    };
    let root = app.world_mut().spawn(MdlRoot(model)).observe(on_ready).id();
    app.until_ready(root);
    app.step(1.0);
    assert_eq!(app.world().resource::<Seen>().0, 1);
}

#[test]
fn a_skin_is_a_skinned_mesh_on_its_bones() {
    let skin = format!(
        "node skin body; parent root; position 1 0 0; {TRIANGLE} weights 3; arm 1; arm 1; arm 0; endnode;"
    );
    let mut app = TestApp::new();
    let root = app
        .file(
            "a.mdl",
            model("NULL", &(dummy("arm", "root", "0 0 2") + &skin)),
        )
        .spawn("a.mdl");
    let mesh = app.get::<MdlInstance>(root).meshes()[0];
    let skin = app.get::<SkinnedMesh>(mesh);
    // The vertex without a bone follows the skin's own node.
    assert_eq!(skin.joints, [app.node(root, "arm"), app.node(root, "body")]);
    let binds: &SkinnedMeshInverseBindposes = app.asset(&skin.inverse_bindposes);
    assert_near(binds[0].transform_point3(Vec3::ZERO), [1.0, 0.0, -2.0]);
    assert!(
        app.world()
            .entity(mesh)
            .contains::<DynamicSkinnedMeshBounds>()
    );
    assert!(
        app.asset(&app.get::<Mesh3d>(mesh).0)
            .skinned_mesh_bounds()
            .is_some()
    );
}

#[test]
fn a_scene_is_whole_when_bevy_says_so_and_animates() {
    let mut app = TestApp::with((WorldSerializationPlugin, MdlPlugins));
    let clip = animation("default", &slide("hook", "root", "0 0 0", "4 0 0"));
    app.file("a.mdl", model("base", &dummy("hook", "root", "0 0 1")))
        .init_resource::<Seen>();
    app.file(
        "base.mdl",
        model("NULL", &(dummy("hook", "root", "0 0 0") + &clip)),
    );
    let scene = app.server().load(MdlAssetLabel::Scene.from_asset("a.mdl"));
    let on_ready = |_: On<WorldInstanceReady>, nodes: Query<&PartOf>, mut seen: ResMut<Seen>| {
        seen.0 = nodes.count()
    };
    let host = app
        .world_mut()
        .spawn(WorldAssetRoot(scene))
        .observe(on_ready)
        .id();
    app.until(|world| world.resource::<Seen>().0 == 2);

    let root = app.get::<Children>(host)[0];
    app.until_ready(root);
    app.step(0.25);
    assert_near(app.position(root, "hook"), [1.0, 1.0, 0.0]);
}

#[test]
fn a_reference_spawns_its_model_in_the_same_axes() {
    let mut app = TestApp::new();
    app.file("room.mdl", references(&["Lamp"]))
        .file("lamp.mdl", with_hook("0 2 0"));
    let room = app.spawn("room.mdl");
    let lamp = app.get::<Children>(app.node(room, "r0"))[0];
    assert_near(app.position(lamp, "hook"), [0.0, 1.0, -2.0]);
}

#[test]
fn references_that_form_a_cycle_stop_where_they_repeat() {
    let mut app = TestApp::new();
    app.file("a.mdl", references(&["a", "b"]))
        .file("b.mdl", references(&["a", "b"]))
        .spawn("a.mdl");
    assert_eq!(count::<MdlInstance>(&mut app), 2);
}

#[test]
fn references_that_multiply_stop_at_the_limit() {
    let mut app = TestApp::new();
    for (file, next) in [("a.mdl", "b"), ("b.mdl", "c"), ("c.mdl", "d")] {
        app.file(file, references(&[next; 100]));
    }
    app.file("d.mdl", with_hook("0 0 0")).spawn("a.mdl");
    // Each `c` has 101 nodes and a share of 25, where all would be over two million.
    assert_eq!(count::<MdlInstance>(&mut app), 101);
}

#[test]
fn an_attachment_waits_for_its_host_and_is_converted_once() {
    let mut app = TestApp::new();
    app.file("body.mdl", with_hook("0 0 1"))
        .file("sword.mdl", with_hook("0 2 0"));
    let body = app.world_mut().spawn(MdlRoot::default()).id();
    let sword = app.spawn_with("sword.mdl", AttachedTo::new(body, "Hook"));
    assert!(is_hidden(&app, sword));

    app.world_mut().get_mut::<MdlRoot>(body).unwrap().0 = app.server().load("body.mdl");
    app.until_ready(body);
    assert_near(app.position(sword, "hook"), [0.0, 1.0, -2.0]);
    assert!(!is_hidden(&app, sword));
}

#[test]
fn an_attachment_to_no_node_is_at_the_hosts_origin() {
    let mut app = TestApp::new();
    let body = app
        .file("a.mdl", with_hook("0 0 1"))
        .spawn_with("a.mdl", Transform::from_xyz(5.0, 0.0, 0.0));
    let sword = app.spawn_with("a.mdl", AttachedTo::new(body, "tail"));
    assert_near(app.position(sword, "hook"), [5.0, 1.0, 0.0]);
}

#[test]
fn models_attached_to_each_other_form_no_cycle() {
    let mut app = TestApp::new();
    let first = app.file("a.mdl", with_hook("0 0 1")).spawn("a.mdl");
    let second = app.spawn_with("a.mdl", AttachedTo::new(first, "hook"));
    app.world_mut()
        .entity_mut(first)
        .insert(AttachedTo::new(second, "hook"));
    app.update();
    assert_near(app.position(second, "hook"), [0.0, 2.0, 0.0]);
}

#[test]
fn swapping_the_model_keeps_attachments_and_nothing_else() {
    let mut app = TestApp::new();
    app.file(
        "old.mdl",
        model(
            "NULL",
            &(dummy("hook", "root", "0 0 1") + &triangle("face", "root", "")),
        ),
    );
    let body = app.file("new.mdl", with_hook("0 0 3")).spawn("old.mdl");
    let hat = app.world_mut().spawn(AttachedTo::new(body, "hook")).id();
    app.update();

    let new = app.server().load("new.mdl");
    app.world_mut().entity_mut(body).insert(MdlRoot(new));
    app.until_ready(body);
    assert_near(
        app.get::<GlobalTransform>(hat).translation(),
        [0.0, 3.0, 0.0],
    );
    assert_eq!(
        (count::<PartOf>(&mut app), app.get::<Children>(body).len()),
        (2, 1)
    );
    app.until(|world| world.resource::<Assets<Mesh>>().is_empty());
}

#[test]
fn despawning_the_root_leaves_no_entity_and_no_asset() {
    let mut app = TestApp::new();
    app.file("base.mdl", model("NULL", &animation("run", "")))
        .compiled("a", &model("base", &triangle("face", "root", "")));
    let body = app.spawn_with("a.mdl", MdlAnimator::playing("run"));
    app.spawn_with("a.mdl", AttachedTo::new(body, "face"));
    app.world_mut().despawn(body);

    assert_eq!(count::<Transform>(&mut app), 0);
    fn is_empty<A: Asset>(world: &World) -> bool {
        world.resource::<Assets<A>>().is_empty()
    }
    let checks = [
        is_empty::<Mdl>,
        is_empty::<Mesh>,
        is_empty::<AnimationClip>,
        is_empty::<AnimationGraph>,
        is_empty::<StandardMaterial>,
    ];
    app.until(|world| checks.iter().all(|is_empty| is_empty(world)));
}

#[test]
fn removing_the_component_removes_the_model() {
    let mut app = TestApp::new();
    let root = app.file("a.mdl", with_hook("0 0 0")).spawn("a.mdl");
    app.world_mut().entity_mut(root).remove::<MdlRoot>();
    app.update();
    assert_eq!(
        (count::<PartOf>(&mut app), count::<MdlInstance>(&mut app)),
        (0, 0)
    );
}

#[test]
fn an_edited_model_is_built_anew_and_plays_on() {
    let text = |rest| model("base", &dummy("hip", "root", rest));
    let base = |to| {
        model(
            "NULL",
            &(dummy("hip", "root", "0 0 0")
                + &animation("run", &slide("hip", "root", "0 0 0", to))),
        )
    };
    let mut app = TestApp::new();
    let root = app
        .file("a.mdl", text("0 0 1"))
        .file("base.mdl", base("2 0 0"))
        .spawn_with("a.mdl", MdlAnimator::playing("run"));
    app.step(0.5);

    app.edit("a.mdl", text("0 0 5"));
    until_rebuilt(&mut app, root);
    assert_near(app.position(root, "hip"), [1.0, 5.0, 0.0]);

    app.edit("base.mdl", base("8 0 0"));
    until_rebuilt(&mut app, root);
    assert_near(app.position(root, "hip"), [4.0, 5.0, 0.0]);
    assert_eq!(count::<PartOf>(&mut app), 2);
}

#[test]
fn an_edited_mdx_reloads_its_model() {
    let text = model("NULL", &triangle("face", "root", ""));
    let mut app = TestApp::new();
    let root = app.compiled("a", &text).spawn("a.mdl");
    app.edit("a.mdx", compile(&text.replace(" 1 0 0\n", " 7 0 0\n")).1);
    until_rebuilt(&mut app, root);
    let mesh = app.asset(
        &app.get::<Mesh3d>(app.get::<MdlInstance>(root).meshes()[0])
            .0,
    );
    assert_eq!(
        mesh.attribute(Mesh::ATTRIBUTE_POSITION)
            .unwrap()
            .as_float3()
            .unwrap()[1],
        [7.0, 0.0, 0.0]
    );
}

#[test]
fn a_held_model_finds_a_host_that_gets_its_model_later_as_a_scene() {
    let mut app = TestApp::with((WorldSerializationPlugin, MdlPlugins));
    app.file("body.mdl", with_hook("0 0 1"))
        .file("sword.mdl", with_hook("0 2 0"));
    let body = app.world_mut().spawn(Transform::default()).id();
    let holder = app.world_mut().spawn(AttachedTo::new(body, "hook")).id();
    let sword = app.spawn_with("sword.mdl", ChildOf(holder));

    let scene = app
        .server()
        .load(MdlAssetLabel::Scene.from_asset("body.mdl"));
    app.world_mut()
        .entity_mut(body)
        .insert(WorldAssetRoot(scene));
    app.until(|world| world.query::<&MdlInstance>().iter(world).count() == 2);
    assert_near(app.position(sword, "hook"), [0.0, 1.0, -2.0]);
}

#[test]
fn loading_a_label_leaves_instances_alone() {
    let mut app = TestApp::new();
    let root = app
        .file("a.mdl", model("NULL", &triangle("face", "root", "")))
        .spawn("a.mdl");
    let face = app.node(root, "face");
    (0..4).for_each(|_| app.update());
    app.try_load::<StandardMaterial>("a.mdl#Material0").unwrap();
    assert_eq!(app.node(root, "face"), face);
}
