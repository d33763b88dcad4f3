//! What an `MdlReady` observer finds, and when its changes show.

use bevy_mdl::walkmesh::Walkmeshes;

use super::*;
use crate::walkmeshes::room;

#[derive(Resource)]
struct Found<T>(T);

#[test]
fn an_observer_finds_nodes_placed_and_materials_on() {
    let mut app = TestApp::new();
    let model = app.file("a.mdl", figure()).server().load("a.mdl");
    let look = |ready: On<MdlReady>, world: &World, mut commands: Commands| {
        let instance = world.get::<MdlInstance>(ready.entity).unwrap();
        let hook = world.get::<GlobalTransform>(instance.node("hook").unwrap());
        let is_dressed = has_material(world, instance.meshes()[0]);
        commands.insert_resource(Found((hook.unwrap().translation(), is_dressed)));
    };
    let world = app.world_mut();
    let cart = world.spawn(Transform::from_xyz(5.0, 0.0, 0.0)).id();
    let root = world
        .spawn((MdlRoot(model), ChildOf(cart)))
        .observe(look)
        .id();
    app.until_ready(root);
    let Found((hook, is_dressed)) = app.world().resource::<Found<(Vec3, bool)>>();
    assert_near(*hook, [5.0, 1.0, 0.0]);
    assert!(is_dressed);
}

#[test]
fn an_observer_of_a_layout_finds_the_ground_of_its_rooms() {
    let mut app = TestApp::new();
    app.file("hall.mdl", room("hall", "", "")).file(
        "a.lyt",
        "beginlayout\nroomcount 1\nhall 100 0 2\ndonelayout",
    );
    let layout = app.server().load("a.lyt");
    let stand = |_: On<MdlReady>, walkmeshes: Walkmeshes, mut commands: Commands| {
        let ground = walkmeshes.ground(Vec3::new(105.0, 9.0, -5.0));
        commands.insert_resource(Found(ground.map(|(_, hit)| hit.point)));
    };
    let root = app.world_mut().spawn(MdlRoot(layout)).observe(stand).id();
    app.until_ready(root);
    let Found(ground) = app.world().resource::<Found<Option<Vec3>>>();
    assert_near(ground.unwrap(), [105.0, 3.0, -5.0]);
}

#[test]
fn what_an_observer_changes_shows_in_that_very_frame() {
    let mut app = TestApp::new();
    let model = app.file("a.mdl", figure()).load("a.mdl");
    let hat = model.clone();
    let change = move |ready: On<MdlReady>, mut commands: Commands| {
        let mut animator = MdlAnimator::default();
        animator.play("slide").seek(0.5);
        let place = Transform::from_xyz(0.0, 0.0, 3.0);
        (commands.entity(ready.entity)).insert((animator, place, MdlFade(0.5)));
        let hat = commands.spawn((MdlRoot(hat.clone()), AttachedTo::new(ready.entity, "hook")));
        let hat = hat.id();
        commands.insert_resource(Found(hat));
    };
    let root = app.world_mut().spawn(MdlRoot(model)).observe(change).id();
    app.update();

    let &Found(hat) = app.world().resource::<Found<Entity>>();
    assert!(app.get::<MdlInstance>(hat).is_ready());
    assert_near(app.position(hat, "hook"), [2.0, 2.0, 3.0]);
    for mesh in [first_mesh(&app, root), first_mesh(&app, hat)] {
        let material = app.asset(&app.get::<MeshMaterial3d<MdlMaterial>>(mesh).0);
        assert_eq!(material.base.base_color.alpha(), 0.5);
    }
}
