//! Cloning, saving and restoring.

use bevy::{
    camera::visibility::VisibilityClass,
    ecs::entity::EntityHashMap,
    mesh::skinning::SkinnedMesh,
    world_serialization::{
        DynamicWorld, DynamicWorldBuilder, WorldFilter, serde::WorldDeserializer,
    },
};
use bevy_mdl::{
    MdlBody, MdlSkin,
    area::Area,
    effects::{LensFlare, MdlLight, ParticleEmitter, Saber, SaberGlow},
    format::kotor::EmitterProperty,
    gameplay::{BoneControllers, WolfEtBody},
    walkmesh::Walkmesh,
};
use serde::de::DeserializeSeed;

use super::*;
use crate::walkmeshes::room;

/// The hero with head and blade, the stage, and a model of each other kind.
fn showcase() -> (TestApp, Entity) {
    let mut app = TestApp::new();
    app.own_assets()
        .file("hall.mdl", room("hall", "", ""))
        .file("a.lyt", "beginlayout\nroomcount 1\nhall 0 0 0\ndonelayout");
    let group = (Transform::default(), Visibility::default());
    let group = app.world_mut().spawn(group).id();
    let hero = (
        Name::new("hero"),
        MdlAnimator::playing("walk"),
        ChildOf(group),
    );
    let hero = app.spawn_with("showcase/hero.mdl", hero);
    app.spawn_with("showcase/head.mdl", AttachedTo::new(hero, "headhook"));
    let lit = (Saber::Ignited, SaberGlow::default());
    app.spawn_with("showcase/blade.mdl", (AttachedTo::new(hero, "rhand"), lit));
    for path in [
        "showcase/stage.mdl",
        "goldsrc/robot.mdl",
        "wolfet/characters/tinman.char",
        "a.lyt",
    ] {
        app.spawn_with(path, ChildOf(group));
    }

    // What the app has done to the hero: a hidden mesh, one of its own look, and a child on a bone.
    let (meshes, hand) = (
        app.get::<MdlInstance>(hero).meshes(),
        app.node(hero, "rhand"),
    );
    let (hidden, custom) = (meshes[0], meshes[1]);
    let world = app.world_mut();
    world.entity_mut(hidden).insert(Visibility::Hidden);
    world.entity_mut(custom).remove::<MdlSurface>();
    world.spawn((Name::new("ring"), Transform::default(), ChildOf(hand)));
    app.step(0.25);
    app.update();
    (app, group)
}

fn census(app: &mut TestApp) -> [usize; 13] {
    [
        // Only three suns shine, however many there are.
        count::<Transform>(app) - count::<DirectionalLight>(app),
        count::<MdlInstance>(app),
        count::<Mesh3d>(app),
        count::<MdlSurface>(app),
        count::<MdlLight>(app),
        count::<PointLight>(app),
        count::<LensFlare>(app),
        count::<ParticleEmitter>(app),
        count::<Walkmesh>(app),
        count::<BoneControllers>(app),
        count::<WolfEtBody>(app),
        count::<Area>(app),
        count::<AttachedTo>(app),
    ]
}

fn until_all_are_ready(app: &mut TestApp) {
    app.until(|world| {
        let mut roots = world.query_filtered::<Option<&MdlInstance>, With<MdlRoot>>();
        let mut instances = roots.iter(world);
        instances.all(|instance| instance.is_some_and(MdlInstance::is_ready))
    });
    app.update();
}

/// Checks that the copy below `group` is whole, keeps the app's changes, and goes on by itself.
fn assert_lives_on(app: &mut TestApp, group: Entity) {
    let hero = app.get::<Children>(group)[0];
    let instance = app.get::<MdlInstance>(hero).clone();
    let [hidden, custom, plain, ..] = instance.meshes()[..] else {
        panic!("the hero has few meshes");
    };
    assert_eq!(app.get::<Visibility>(hidden), Visibility::Hidden);
    assert!(!has_material(app.world(), custom) && has_material(app.world(), plain));
    let skins = instance.meshes().iter();
    let mut skins = skins.filter_map(|&mesh| app.world().get::<SkinnedMesh>(mesh));
    let joints = &skins.next().unwrap().joints;
    assert!(joints.iter().all(|joint| instance.nodes().contains(joint)));

    let hand = app.node(hero, "rhand");
    let held = app
        .get::<Children>(hand)
        .iter()
        .map(|it| app.world().entity(it));
    let held = held.filter(|it| !it.contains::<PartOf>());
    let held = Vec::from_iter(held.map(|it| it.get::<AttachedTo>().map(AttachedTo::host)));
    assert!(
        held.len() == 2 && held.contains(&Some(hero)) && held.contains(&None),
        "{held:?}"
    );

    assert_eq!(app.get::<MdlAnimator>(hero).base().unwrap().time(), 0.25);
    let before = app.position(hero, "rhand");
    app.step(0.25);
    assert!(before.distance(app.position(hero, "rhand")) > 0.01);
}

#[test]
fn a_linked_clone_is_one_more_of_everything() {
    let (mut app, group) = showcase();
    let before = census(&mut app);
    let mut original = app.world_mut().entity_mut(group);
    let clone = original.clone_and_spawn_with_opt_out(|it| _ = it.linked_cloning(true));
    until_all_are_ready(&mut app);
    assert_eq!(census(&mut app), before.map(|count| 2 * count));

    app.world_mut().despawn(group);
    app.update();
    assert_eq!(census(&mut app), before);
    assert_lives_on(&mut app, clone);
}

#[test]
fn a_root_that_is_cloned_by_itself_has_one_model_either_way() {
    for is_linked in [true, false] {
        let mut app = TestApp::new();
        let root = app.file("a.mdl", figure()).spawn("a.mdl");
        let mut original = app.world_mut().entity_mut(root);
        let clone =
            original.clone_and_spawn_with_opt_out(move |it| _ = it.linked_cloning(is_linked));
        app.until_ready(clone);
        assert_eq!(count::<Mesh3d>(&mut app), 2);
        assert_eq!(app.get::<PartOf>(first_mesh(&app, clone)).root(), clone);
    }
}

pub fn save(app: &mut TestApp) -> DynamicWorld {
    let mut placed = app.world_mut().query_filtered::<Entity, With<Transform>>();
    let registry = app.world().resource::<AppTypeRegistry>().read();
    let ours = registry
        .iter()
        .filter(|it| it.type_info().type_path().starts_with("bevy_mdl"));
    let resources = ours.fold(WorldFilter::deny_all(), |filter, it| {
        filter.allow_by_id(it.type_id())
    });
    DynamicWorldBuilder::from_world(app.world(), &registry)
        // Bevy cannot serialize this of any mesh.
        .deny_component::<VisibilityClass>()
        .with_resource_filter(resources)
        .extract_entities(placed.iter(app.world()))
        .extract_resources()
        .build()
}

pub fn to_text(app: &TestApp, scene: &DynamicWorld) -> String {
    let registry = app.world().resource::<AppTypeRegistry>().read();
    scene.serialize(&registry).unwrap()
}

pub fn from_text(app: &TestApp, text: &str) -> DynamicWorld {
    let deserializer = WorldDeserializer {
        type_registry: &app.world().resource::<AppTypeRegistry>().read(),
        load_from_path: &mut app.server(),
    };
    let mut text = ron::Deserializer::from_str(text).unwrap();
    deserializer.deserialize(&mut text).unwrap()
}

pub fn restore(app: &mut TestApp, scene: &DynamicWorld) -> EntityHashMap<Entity> {
    let mut entities = EntityHashMap::new();
    scene
        .write_to_world(app.world_mut(), &mut entities)
        .unwrap();
    until_all_are_ready(app);
    entities
}

#[test]
fn a_scene_in_memory_is_restored_beside_its_original() {
    let (mut app, group) = showcase();
    let before = census(&mut app);
    let scene = save(&mut app);
    let group = restore(&mut app, &scene)[&group];
    assert_eq!(census(&mut app), before.map(|count| 2 * count));
    assert_lives_on(&mut app, group);
}

#[test]
fn a_scene_as_text_is_restored_in_another_app() {
    let (mut first, group) = showcase();
    let mut emitters = first.world_mut().query::<&mut ParticleEmitter>();
    for mut emitter in emitters.iter_mut(first.world_mut()) {
        emitter.values[EmitterProperty::Birthrate] = Some(Vec3::X * 3.0);
    }
    let scene = save(&mut first);
    let text = to_text(&first, &scene);

    let mut app = TestApp::new();
    app.own_assets()
        .file("hall.mdl", room("hall", "", ""))
        .file("a.lyt", "beginlayout\nroomcount 1\nhall 0 0 0\ndonelayout");
    let scene = from_text(&app, &text);
    let group = restore(&mut app, &scene)[&group];
    assert_eq!(census(&mut app), census(&mut first));
    assert_lives_on(&mut app, group);

    let mut emitters = app.world_mut().query::<&ParticleEmitter>();
    for emitter in emitters.iter(app.world()) {
        assert_eq!(emitter.values.number(EmitterProperty::Birthrate), Some(3.0));
        assert!(app.asset(emitter.texture.as_ref().unwrap()).width() > 1);
    }
}

#[test]
fn saved_nodes_of_a_model_that_has_changed_give_way_to_the_new_ones() {
    let mut first = TestApp::new();
    let root = first.file("a.mdl", figure()).spawn("a.mdl");
    let hat = first.world_mut().spawn(AttachedTo::new(root, "hook")).id();
    first.update();
    let scene = save(&mut first);

    let mut app = TestApp::new();
    app.file("a.mdl", model("NULL", &dummy("hook", "root", "0 0 7")));
    let scene = from_text(&app, &to_text(&first, &scene));
    let hat = restore(&mut app, &scene)[&hat];
    assert_eq!(count::<PartOf>(&mut app), 2);
    assert_near(
        app.get::<GlobalTransform>(hat).translation(),
        [0.0, 7.0, 0.0],
    );
}

#[test]
fn a_scene_that_version_1_saved_still_opens() {
    let mut app = TestApp::new();
    app.own_assets();
    let scene = from_text(&app, include_str!("../../samples/version_1.scn.ron"));
    restore(&mut app, &scene);

    let mut robots =
        (app.world_mut()).query::<(Entity, &MdlAnimator, &MdlSkin, &MdlBody, &MdlFade)>();
    let (robot, animator, skin, body, fade) = robots.single(app.world()).unwrap();
    let wave = animator.base().unwrap().animation().unwrap();
    assert_eq!((wave.name(), animator.speed()), ("wave", 0.5));
    assert_eq!(
        (skin.0, body, fade.0),
        (1, &MdlBody::default().with(0, 0), 0.5)
    );
    let mut blades = app.world_mut().query::<(&Saber, &ChildOf)>();
    let (saber, hand) = blades.single(app.world()).unwrap();
    assert_eq!(
        (*saber, hand.parent()),
        (Saber::Ignited, app.node(robot, "Attachment0"))
    );
}
