//! A model's entities behave as Bevy's own do, whatever an app does with them.

pub mod copies;
mod graphs;
mod moving;
mod ready;

use bevy::{camera::visibility::RenderLayers, ecs::entity_disabling::Disabled, prelude::*};
use bevy_mdl::{
    PartOf,
    material::{MdlFade, MdlMaterial, MdlSurface},
    prelude::*,
};

use crate::{effects::models::light, models::*, support::*};

/// A triangle `face`, and a `hook` 1 m up that the clip `slide` moves 4 m along X.
fn figure() -> String {
    let clip = animation("slide", &slide("hook", "root", "0 0 1", "4 0 1"));
    let plain = "ambient 1 1 1; diffuse 1 1 1";
    model(
        "NULL",
        &(dummy("hook", "root", "0 0 1") + &triangle("face", "root", plain) + &clip),
    )
}

fn count<C: Component>(app: &mut TestApp) -> usize {
    app.world_mut().query::<&C>().iter(app.world()).count()
}

fn first_mesh(app: &TestApp, root: Entity) -> Entity {
    app.get::<MdlInstance>(root).meshes()[0]
}

fn has_material(world: &World, mesh: Entity) -> bool {
    let mesh = world.entity(mesh);
    mesh.contains::<MeshMaterial3d<StandardMaterial>>()
        || mesh.contains::<MeshMaterial3d<MdlMaterial>>()
}

#[test]
fn a_model_that_a_pool_disables_when_ready_shows_once_it_is_enabled() {
    let mut app = TestApp::seeing(());
    let model = app.file("a.mdl", figure()).load("a.mdl");
    let disable = |ready: On<MdlReady>, mut commands: Commands| {
        let mut root = commands.entity(ready.entity);
        root.insert_recursive::<Children>(Disabled);
    };
    let root = app.world_mut().spawn(MdlRoot(model)).observe(disable).id();
    app.until_ready(root);
    let changes = (MdlFade(0.5), Transform::from_xyz(5.0, 0.0, 0.0));
    app.world_mut().entity_mut(root).insert(changes);
    (0..3).for_each(|_| app.update());

    let mut entity = app.world_mut().entity_mut(root);
    entity.remove_recursive::<Children, Disabled>();
    app.update();
    let mesh = first_mesh(&app, root);
    let material = app.asset(&app.get::<MeshMaterial3d<MdlMaterial>>(mesh).0);
    assert_eq!(material.base.base_color.alpha(), 0.5);
    assert!(app.get::<InheritedVisibility>(mesh).get());
    assert_near(app.position(root, "hook"), [5.0, 1.0, 0.0]);
}

#[test]
fn an_attachment_finds_its_node_on_a_disabled_host() {
    let mut app = TestApp::new();
    let host = app.file("a.mdl", figure()).spawn("a.mdl");
    app.world_mut()
        .entity_mut(host)
        .insert_recursive::<Children>(Disabled);
    let hat = app.world_mut().spawn(AttachedTo::new(host, "hook")).id();
    app.update();
    assert_eq!(app.get::<ChildOf>(hat).parent(), app.node(host, "hook"));
}

#[test]
fn removing_the_surface_takes_our_material_and_leaves_the_apps() {
    let mut app = TestApp::new();
    app.file("a.mdl", figure());
    let [bare, painted] = [(); 2].map(|()| {
        let root = app.spawn("a.mdl");
        first_mesh(&app, root)
    });
    app.get::<MeshMaterial3d<StandardMaterial>>(bare);
    let red = app.world_mut().add_asset(StandardMaterial::default());
    let world = app.world_mut();
    world.entity_mut(bare).remove::<MdlSurface>();
    (world.entity_mut(painted).remove::<MdlSurface>()).insert(MeshMaterial3d(red.clone()));
    app.update();
    assert!(!has_material(app.world(), bare));
    assert_eq!(app.get::<MeshMaterial3d<StandardMaterial>>(painted).0, red);
}

#[test]
fn a_roots_layers_reach_meshes_lamps_and_referenced_models() {
    let reference = "node reference r; parent root; refModel b; endnode;";
    let meshes = triangle("face", "root", "") + &triangle("own", "root", "");
    let mut app = TestApp::new();
    app.file("b.mdl", figure()).file(
        "a.mdl",
        model("NULL", &(meshes + reference + &light("lamp", ""))),
    );
    let root = app.spawn_with("a.mdl", RenderLayers::layer(1));
    let own = app.get::<MdlInstance>(root).meshes()[1];
    app.world_mut()
        .entity_mut(own)
        .insert(RenderLayers::layer(7));

    let expect = |app: &mut TestApp, layer: usize| {
        app.update();
        let mut drawn = (app.world_mut())
            .query_filtered::<Option<&RenderLayers>, Or<(With<Mesh3d>, With<PointLight>)>>();
        let first_layer = |it: Option<&RenderLayers>| it.unwrap_or_default().iter().next().unwrap();
        let mut found = Vec::from_iter(drawn.iter(app.world()).map(first_layer));
        found.sort();
        assert_eq!(found, [layer, layer, layer, 7]);
    };
    expect(&mut app, 1);
    app.world_mut()
        .entity_mut(root)
        .insert(RenderLayers::layer(2));
    expect(&mut app, 2);
    app.world_mut().entity_mut(root).remove::<RenderLayers>();
    expect(&mut app, 0);
    assert_eq!(count::<PartOf>(&mut app), 11);
}
