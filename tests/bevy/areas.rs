//! Layouts, and culling by VIS files.

use bevy::prelude::*;
use bevy_mdl::{
    FileRole,
    area::{AreaViewer, DoorHook, NoRoomCulling, Room},
    effects::EmitterParticles,
    prelude::*,
};

use crate::{
    support::{TestApp, assert_near, missing, warnings},
    walkmeshes::room,
};

const LAYOUT: &str = "beginlayout
  roomcount 5\n Hall 0 0 0\n **** 0 0 0\n yard 20 0 0\n cell 40 2 3\n gone 0 0 0
  doorhookcount 1\n hall door_1 0 7 8 9 0.707107 0 0 0.707107\ndonelayout";
const VISIBILITY: &str = "hall 1\n YARD\nyard 2\n hall\n cell\n";
const IN_HALL: Vec3 = vec3(5.0, 2.0, -5.0);
const IN_YARD: Vec3 = vec3(25.0, 2.0, -5.0);
const IN_CELL: Vec3 = vec3(45.0, 5.0, -5.0);

fn app() -> TestApp {
    let mut app = TestApp::new();
    app.file("area.lyt", LAYOUT).file("Area.VIS", VISIBILITY);
    for name in ["hall", "yard", "cell"] {
        app.file(&format!("{name}.mdl"), room(name, "", ""));
    }
    app
}

fn model_of(app: &TestApp, root: Entity, node: &str) -> Entity {
    app.get::<Children>(app.node(root, node))[0]
}

fn shown(app: &mut TestApp, area: Entity) -> Vec<&'static str> {
    app.update();
    let is_shown = |name: &&str| app.get::<Visibility>(app.node(area, name)) != Visibility::Hidden;
    ["hall", "yard", "cell"]
        .into_iter()
        .filter(is_shown)
        .collect()
}

#[test]
fn rooms_and_door_hooks_stand_in_place() {
    let mut app = app();
    let area = app.spawn_with("area.lyt", Transform::from_xyz(0.0, 100.0, 0.0));
    assert_near(
        app.position(model_of(&app, area, "cell"), "floor"),
        [40.0, 104.0, -2.0],
    );
    assert_eq!(app.get::<Room>(app.node(area, "cell")).index(), 3);
    assert_eq!(app.get::<DoorHook>(app.node(area, "door_1")).index(), 0);

    let door = app.spawn_with("hall.mdl", AttachedTo::new(area, "door_1"));
    app.update();
    let floor = app.get::<GlobalTransform>(app.node(door, "floor"));
    assert_near(floor.transform_point(Vec3::X), [7.0, 110.0, -9.0]);
}

#[test]
fn a_missing_room_warns_and_a_placeholder_does_not() {
    let mut app = app();
    let area = app.load("area.lyt");
    let missing = missing(FileRole::Model, "gone");
    assert_eq!(warnings(app.asset(&area)), [missing]);
}

#[test]
fn a_broken_room_or_vis_leaves_the_rest() {
    let mut app = app();
    app.file("yard.mdl", "rubbish")
        .file("Area.VIS", "hall many");
    let area = app.spawn("area.lyt");
    app.world_mut()
        .spawn((AreaViewer::default(), Transform::from_translation(IN_HALL)));
    assert_eq!(shown(&mut app, area).len(), 3);
    assert_near(app.position(model_of(&app, area, "hall"), "floor"), Vec3::Y);
    let warning = app.asset(&app.get::<MdlRoot>(area).0).warnings()[1].to_string();
    assert!(
        warning.contains("Area.VIS") && warning.contains("line 1"),
        "{warning}"
    );
}

#[test]
fn a_broken_layout_names_its_file_and_line() {
    let mut app = app();
    app.file("area.lyt", LAYOUT.replace("20 0 0", "20 x 0"));
    let error = app.try_load::<Mdl>("area.lyt").unwrap_err().to_string();
    assert!(error.contains("area.lyt: at line 5"), "{error}");
}

#[test]
fn rooms_bring_their_loops_and_references() {
    let mut app = app();
    let nodes = "node dummy fan\n parent hall\nendnode\nnode reference lamp\n parent hall\n position 1 0 0\n refmodel cell\nendnode";
    let spin = "newanim animloop1 hall\n length 2\n transtime 0\n node dummy hall\n parent NULL\n endnode
        node dummy fan\n parent hall\n positionkey 2\n 0 0 0 0\n 2 4 0 0\n endnode\ndoneanim animloop1 hall";
    app.file("hall.mdl", room("hall", nodes, spin));
    let area = app.spawn("area.lyt");
    let hall = model_of(&app, area, "hall");
    app.step(2.5);
    assert_near(app.position(hall, "fan"), Vec3::X);
    assert_near(
        app.position(model_of(&app, hall, "lamp"), "floor"),
        [1.0, 1.0, 0.0],
    );
}

#[test]
fn a_room_without_a_walkmesh_is_prewarmed_too() {
    let mut app = app();
    app.file("yard.mdl", crate::particles::model(&["birthrate 3"], ""));
    let area = app.spawn("area.lyt");
    let emitter = app.node(model_of(&app, area, "yard"), "e0");
    assert_eq!(app.get::<EmitterParticles>(emitter).iter().count(), 30);
}

#[test]
fn only_what_the_cameras_room_sees_is_shown() {
    let mut app = app();
    let area = app.spawn("area.lyt");
    let camera = app.world_mut().spawn(Camera3d::default()).id();
    let mut count_from = |position| {
        app.world_mut()
            .entity_mut(camera)
            .insert(Transform::from_translation(position));
        shown(&mut app, area).len()
    };
    for elsewhere in [IN_YARD, IN_CELL, IN_HALL + Vec3::Y * 50.0, Vec3::NEG_X] {
        assert_eq!(
            [count_from(IN_HALL), count_from(elsewhere)],
            [2, 3],
            "{elsewhere}"
        );
    }
}

#[test]
fn a_marked_viewer_outranks_cameras_and_culling_can_be_turned_off() {
    let mut app = app();
    let area = app.spawn("area.lyt");
    app.world_mut()
        .spawn((Camera3d::default(), Transform::from_translation(IN_YARD)));
    app.world_mut().spawn((
        AreaViewer::default(),
        Transform::from_translation(IN_HALL.with_y(0.95)),
    ));
    assert_eq!(shown(&mut app, area), ["hall", "yard"]);
    app.world_mut().entity_mut(area).insert(NoRoomCulling);
    assert_eq!(shown(&mut app, area), ["hall", "yard", "cell"]);
}

#[test]
fn editing_the_vis_reloads_the_area() {
    let mut app = app();
    let area = app.spawn("area.lyt");
    app.world_mut()
        .spawn((AreaViewer::default(), Transform::from_translation(IN_HALL)));
    app.edit("Area.VIS", "hall 1\n cell");
    app.until(|world| {
        let yard = world
            .get::<MdlInstance>(area)
            .and_then(|area| area.node("yard"));
        yard.is_some_and(|yard| world.get::<Room>(yard).unwrap().is_culled())
    });
    assert_eq!(shown(&mut app, area), ["hall", "cell"]);
}
