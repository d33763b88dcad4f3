//! Avian's colliders for walkmeshes and hitboxes.

use avian3d::prelude::*;
use bevy::ecs::system::RunSystemOnce;
use bevy_mdl::{
    kotor::{Door, DoorState},
    physics::{HitboxSensor, MdlPhysicsPlugin},
    walkmesh::{RayPurpose, RayQuery},
};

use super::*;

fn app() -> TestApp {
    let physics = (PhysicsPlugins::default(), MdlPhysicsPlugin::default());
    let mut app = TestApp::with((TransformPlugin, MdlPlugins, physics));
    app.own_assets();
    app
}

fn run(app: &mut TestApp, seconds: f32) {
    (0..(seconds * 32.0) as usize).for_each(|_| app.step(1.0 / 32.0));
}

fn cast(app: &mut TestApp, from: Vec3, direction: Dir3) -> Option<RayHitData> {
    let cast = move |query: SpatialQuery| query.cast_ray(from, direction, 6.0, true, &default());
    app.world_mut().run_system_once(cast).unwrap()
}

#[test]
fn a_ball_comes_to_rest_on_a_rooms_floor_and_another_on_a_placeable() {
    let app = &mut app();
    let shrine = app.spawn_with("showcase/shrine.mod", Transform::from_xyz(0.0, 2.0, 0.0));
    let balls = [vec3(0.3, 4.0, -3.0), vec3(1.7, 4.0, -0.9)].map(|place| {
        let ball = (
            RigidBody::Dynamic,
            Collider::sphere(0.2),
            Transform::from_translation(place),
        );
        app.world_mut().spawn(ball).id()
    });
    run(app, 3.0);
    for (ball, height) in balls.into_iter().zip([2.2, 3.2]) {
        let (place, speed) = (
            app.get::<Position>(ball),
            app.get::<LinearVelocity>(ball).length(),
        );
        assert!(
            (place.y - height).abs() < 0.03 && speed < 0.02,
            "{place:?} at {speed} m/s"
        );
    }
    app.world_mut().despawn(shrine);
    assert_eq!(app.all::<Collider>().len(), 2);
}

#[test]
fn a_doors_collider_follows_its_state() {
    let app = &mut app();
    app.spawn("showcase/shrine.mod");
    let gate = app.all::<Door>()[0];
    for (state, is_hit) in [
        (DoorState::Closed, true),
        (DoorState::Open, false),
        (DoorState::Closed, true),
    ] {
        app.world_mut().get_mut::<Door>(gate).unwrap().state = state;
        run(app, 0.2);
        let hit = cast(app, Vec3::Y, Dir3::Z).filter(|hit| (hit.distance - 2.8).abs() < 0.3);
        assert_eq!(hit.is_some(), is_hit, "{state:?}");
    }
}

#[test]
fn a_hitboxs_sensor_follows_its_bone() {
    let app = &mut app();
    let robot = app.spawn_with("goldsrc/robot.mdl", MdlAnimator::playing("walk"));
    for x in [0.0, 10.0] {
        app.world_mut()
            .get_mut::<Transform>(robot)
            .unwrap()
            .translation
            .x = x;
        run(app, 0.3);
        let head = app.position(robot, "head") + Vec3::Y * 0.08;
        let hit = cast(app, head - Vec3::Z * 3.0, Dir3::Z).unwrap();
        let sensor = app.get::<HitboxSensor>(hit.entity);
        assert_eq!((sensor.root, sensor.hitbox.group), (robot, 1));
        assert!((2.6..3.0).contains(&hit.distance), "{hit:?}");
    }
}

#[test]
fn the_ray_query_of_effects_meets_colliders_but_not_sensors() {
    let app = &mut app();
    app.spawn("showcase/shrine.mod");
    let plate = |y| {
        (
            RigidBody::Static,
            Collider::cuboid(1.0, 0.2, 1.0),
            Transform::from_xyz(0.0, y, -3.0),
        )
    };
    app.world_mut().spawn(plate(2.0));
    app.world_mut().spawn((plate(3.0), Sensor));
    run(app, 0.2);
    let drop = |rays: RayQuery| {
        [0.0, 1.0].map(|x| {
            rays.cast(
                Ray3d::new(vec3(x, 4.0, -3.0), Dir3::NEG_Y),
                9.0,
                RayPurpose::Bounce,
            )
            .unwrap()
            .point
        })
    };
    let [on_plate, on_floor] = app.world_mut().run_system_once(drop).unwrap();
    assert_near(on_plate, [0.0, 2.1, -3.0]);
    assert_near(on_floor, [1.0, 0.0, -3.0]);
}
