//! Re-parenting, attaching and dropping.

use super::*;
use crate::{goldsrc::builder::Studio, logs};

fn scale_of(app: &TestApp, root: Entity) -> Vec3 {
    let node = app.get::<MdlInstance>(root).nodes()[0];
    app.get::<GlobalTransform>(node).scale()
}

fn with_goldsrc() -> TestApp {
    let mut app = TestApp::new();
    for (path, bytes) in Studio::tiny().files("tiny") {
        app.file(&path, bytes);
    }
    app
}

#[test]
fn a_model_in_a_plain_holder_converts_its_units_once_wherever_that_goes() {
    let mut app = with_goldsrc();
    let body = app.spawn("tiny.mdl");
    let holder = app.world_mut().spawn(Transform::default()).id();
    let held = app.spawn_with("tiny.mdl", ChildOf(holder));
    let hand = app.node(body, "hand");
    app.world_mut().entity_mut(holder).insert(ChildOf(hand));
    app.update();
    assert_near(scale_of(&app, held), [0.0254; 3]);
    app.world_mut().entity_mut(holder).remove::<ChildOf>();
    app.update();
    assert_near(scale_of(&app, held), [0.0254; 3]);
}

/// A KotOR model with an offset in the hand of a GoldSrc one, which is moved and turned.
fn armed() -> (TestApp, Entity, Entity) {
    let mut app = with_goldsrc();
    let place = Transform::from_xyz(5.0, 0.0, 0.0).with_rotation(Quat::from_rotation_y(1.0));
    let body = app.spawn_with("tiny.mdl", place);
    let offset = Transform::from_xyz(0.0, 0.0, 10.0);
    app.file("sword.mdl", figure());
    let sword = app.spawn_with("sword.mdl", (AttachedTo::new(body, "hand"), offset));
    (app, body, sword)
}

#[test]
fn a_dropped_model_stays_where_it_was_and_can_be_taken_up_again() {
    let (mut app, body, sword) = armed();
    let hook = app.node(sword, "hook");
    let held = app.get::<GlobalTransform>(hook).affine();
    let is_in_place =
        |app: &TestApp| held.abs_diff_eq(app.get::<GlobalTransform>(hook).affine(), 1e-4);

    app.world_mut().entity_mut(sword).remove::<AttachedTo>();
    app.update();
    assert!(app.world().get::<ChildOf>(sword).is_none());
    assert!(is_in_place(&app));
    assert_near(app.get::<Transform>(sword).scale, Vec3::ONE);

    (app.world_mut().entity_mut(sword)).insert(AttachedTo::new(body, "hand"));
    app.update();
    assert!(is_in_place(&app));
}

#[test]
fn a_place_or_a_parent_that_is_given_along_with_the_drop_stays() {
    let (mut app, _, sword) = armed();
    let place = Transform::from_xyz(1.0, 2.0, 3.0);
    (app.world_mut().entity_mut(sword).insert(place)).remove::<AttachedTo>();
    assert_eq!(*app.get::<Transform>(sword), place);

    let (mut app, _, sword) = armed();
    let rack = app.world_mut().spawn(Transform::default()).id();
    (app.world_mut().entity_mut(sword).insert(ChildOf(rack))).remove::<AttachedTo>();
    app.update();
    assert_eq!(app.get::<ChildOf>(sword).parent(), rack);
}

#[test]
fn a_misspelt_node_is_answered_with_the_nearest_names() {
    let mut app = TestApp::new();
    let host = app.file("misspelt.mdl", figure()).spawn("misspelt.mdl");
    app.world_mut().spawn(AttachedTo::new(host, "hok"));
    app.update();
    let [warning] = &logs::containing("misspelt.mdl")[..] else {
        panic!("there is not exactly one warning");
    };
    assert!(
        warning.contains(r#"no node "hok"; the nearest are "hook""#),
        "{warning}"
    );
}

#[test]
fn a_model_tells_how_its_axes_become_bevys() {
    let mut app = with_goldsrc();
    let (goldsrc, kotor) = (
        app.load("tiny.mdl"),
        app.file("a.mdl", figure()).load("a.mdl"),
    );
    let convert = |model| app.asset::<Mdl>(model).to_bevy_axes() * Vec3::new(1.0, 2.0, 3.0);
    assert_near(convert(&kotor), [1.0, 3.0, -2.0]);
    assert_near(convert(&goldsrc), Vec3::new(-2.0, 3.0, -1.0) * 0.0254);
}
