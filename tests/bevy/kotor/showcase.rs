//! The project's own module.

use bevy::{camera::ClearColorConfig, ecs::system::RunSystemOnce};
use bevy_mdl::{
    area::Room,
    effects::Wind,
    walkmesh::{Obstacle, Walkmesh, Walkmeshes},
};

use super::*;

fn shrine() -> (TestApp, Entity) {
    let mut app = TestApp::new();
    let root = app.own_assets().spawn("showcase/shrine.mod");
    (app, root)
}

fn only<C: Component>(app: &mut TestApp) -> Entity {
    let [only] = all::<C>(app)[..] else {
        panic!("there is not one {}", std::any::type_name::<C>());
    };
    only
}

fn ask<T: 'static>(app: &mut TestApp, question: fn(Walkmeshes) -> T) -> T {
    app.world_mut()
        .run_system_once(move |walkmeshes: Walkmeshes| question(walkmeshes))
        .unwrap()
}

#[test]
fn everything_stands_in_its_place() {
    let (mut app, root) = shrine();
    assert_eq!(app.asset(&app.get::<MdlRoot>(root).0).warnings(), []);
    let (entry, altar) = (only::<EntryPoint>(&mut app), only::<Waypoint>(&mut app));
    assert_near(app.get::<Transform>(entry).translation, [0.0, 0.0, -5.0]);
    assert_near(*app.get::<Transform>(entry).forward(), Vec3::Z);
    assert!(app.get::<Tag>(altar).is("altar"));
    let (trigger, camera) = (only::<Trigger>(&mut app), only::<AreaCamera>(&mut app));
    assert_eq!(app.get::<Trigger>(trigger).outline.len(), 4);
    assert_eq!(app.get::<AreaCamera>(camera).id, Some(1));

    // The room's WOK, the gate's and the chest's. The one inside the room's model has gone.
    assert_eq!(
        (
            all::<Walkmesh>(&mut app).len(),
            all::<Obstacle>(&mut app).len()
        ),
        (3, 2)
    );
    let in_the_gate = ask(&mut app, |it| it.floor(Vec3::new(0.0, 9.0, 2.8)).unwrap());
    assert_eq!(in_the_gate.0, only::<Room>(&mut app));
}

#[test]
fn a_door_swings_and_lets_through_and_a_chest_opens() {
    let (mut app, _) = shrine();
    let (gate, chest) = (only::<Door>(&mut app), only::<Placeable>(&mut app));
    let is_blocked = |app: &mut TestApp| {
        ask(app, |it| {
            it.cast_ray(Ray3d::new(Vec3::new(0.1, 1.0, 2.0), Dir3::Z), 1.5, |_| true)
                .is_some()
        })
    };
    assert_eq!((base(&app, gate), base(&app, chest)), ("closed", "close"));
    assert!(is_blocked(&mut app));

    app.world_mut().get_mut::<Placeable>(chest).unwrap().state = PlaceableState::Open;
    let steps = [
        (DoorState::OpenOtherWay, "opening2", "opened2"),
        (DoorState::Closed, "closing2", "closed"),
        (DoorState::Open, "opening1", "opened1"),
    ];
    for (state, transition, held) in steps {
        app.world_mut().get_mut::<Door>(gate).unwrap().state = state;
        app.update();
        assert_eq!(base(&app, gate), transition);
        assert_eq!(is_blocked(&mut app), state == DoorState::Closed);
        app.step(2.0);
        app.update();
        assert_eq!(base(&app, gate), held);
    }
    assert_eq!(base(&app, chest), "open");
}

#[test]
fn a_line_moves_the_head_and_then_ends() {
    let mut app = TestApp::new();
    let speaker = app.own_assets().spawn("showcase/sentinel.utc");
    let head = app.node(worn(&app, speaker, Part::Head).unwrap(), "head_g");
    let line = app.try_load::<LipSync>("showcase/greeting.lip").unwrap();
    let widest = *app
        .asset(&line)
        .0
        .keys
        .iter()
        .max_by_key(|key| key.shape.index())
        .unwrap();
    let end = |ended: On<SpeechFinished>, mut commands: Commands| {
        _ = commands.entity(ended.entity).insert(Waypoint::default())
    };
    app.world_mut()
        .entity_mut(speaker)
        .insert(Speaking::new(line))
        .observe(end);
    app.update();
    let at_rest = app.get::<Transform>(head).rotation;
    app.step(widest.time);
    let turned = app
        .get::<Transform>(head)
        .rotation
        .angle_between(at_rest)
        .to_degrees();
    assert!(turned > 0.5 * f32::from(widest.shape.index()), "{turned}");

    app.step(2.0);
    assert_eq!(
        (all::<Speaking>(&mut app), all::<Waypoint>(&mut app)),
        (vec![], vec![speaker])
    );
    assert!(
        app.get::<MdlAnimator>(speaker)
            .playbacks()
            .all(|it| it.name() == "pause1")
    );
}

#[test]
fn a_camera_takes_the_atmosphere_and_gets_its_own_back() {
    let (mut app, root) = shrine();
    let own = AmbientLight {
        brightness: 7.0,
        ..default()
    };
    let camera = app
        .world_mut()
        .spawn((Camera::default(), own, UseAtmosphere(root)))
        .id();
    app.update();
    let fog = *app.get::<AreaFog>(root);
    assert!(matches!(
        app.get::<DistanceFog>(camera).falloff,
        FogFalloff::Linear {
            start: 6.0,
            end: 60.0
        }
    ));
    assert!(
        matches!(app.get::<Camera>(camera).clear_color, ClearColorConfig::Custom(it) if it == fog.color)
    );
    assert_eq!(
        app.get::<AmbientLight>(camera).color,
        app.get::<AreaAmbientLight>(root).0
    );
    assert_eq!(app.world().resource::<Wind>().power, 1.0);

    app.world_mut().despawn(root);
    app.update();
    assert!(app.world().get::<DistanceFog>(camera).is_none());
    assert_eq!(app.get::<AmbientLight>(camera).brightness, 7.0);
    assert_eq!(app.world().resource::<Wind>().power, Wind::default().power);
}

#[test]
fn a_saved_module_comes_back_as_it_was_left() {
    use crate::entities::copies::{from_text, restore, save, to_text};

    let (mut first, _) = shrine();
    let (gate, chest) = (only::<Door>(&mut first), only::<Placeable>(&mut first));
    first.world_mut().get_mut::<Door>(gate).unwrap().state = DoorState::Open;
    first.world_mut().despawn(chest);
    first.update();
    let scene = save(&mut first);

    let mut app = TestApp::new();
    let scene = from_text(app.own_assets(), &to_text(&first, &scene));
    let gate = restore(&mut app, &scene)[&gate];
    assert_eq!(
        (all::<Door>(&mut app), all::<Placeable>(&mut app)),
        (vec![gate], vec![])
    );
    assert_eq!(app.get::<Door>(gate).state, DoorState::Open);
    assert_eq!(all::<Worn>(&mut app).len(), 2);
    assert_eq!(
        all::<Mesh3d>(&mut app).len(),
        all::<Mesh3d>(&mut first).len()
    );
}

#[test]
fn a_clone_of_a_modules_door_works_by_itself() {
    let (mut app, _) = shrine();
    let gate = only::<Door>(&mut app);
    let copy = app
        .world_mut()
        .entity_mut(gate)
        .clone_and_spawn_with_opt_out(|it| _ = it.linked_cloning(true));
    app.until_ready(copy);
    app.world_mut().get_mut::<Door>(copy).unwrap().state = DoorState::Open;
    app.update();
    assert_eq!((base(&app, gate), base(&app, copy)), ("closed", "opening1"));
}
