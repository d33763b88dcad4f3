//! Walking and paths, on floors made of rectangles.

use bevy_mdl::{
    kotor::{Door, DoorState},
    walkmesh::{Obstacle, SurfaceFlags, SurfaceMaterial, SurfaceTable, Walkmesh},
};

use super::*;

const STONE: SurfaceMaterial = SurfaceMaterial(4);

/// The ranges of x and z, and the heights at the two ends of x.
type Slab = [[f32; 2]; 3];

fn level(x: [f32; 2], z: [f32; 2]) -> Slab {
    [x, z, [0.0; 2]]
}

fn slabs(slabs: &[Slab]) -> Walkmesh {
    let corners =
        |&[x, z, y]: &Slab| [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(i, j)| vec3(x[i], y[i], z[j]));
    let triangles = (0..4 * slabs.len() as u32).step_by(4);
    let triangles =
        Vec::from_iter(triangles.flat_map(|it| [[it, it + 1, it + 2], [it, it + 2, it + 3]]));
    let materials = vec![STONE; triangles.len()];
    Walkmesh::new(
        slabs.iter().flat_map(corners).collect(),
        triangles,
        materials,
    )
    .unwrap()
}

fn world(rooms: &[&[Slab]], obstacles: &[Slab]) -> TestApp {
    let mut app = TestApp::new();
    for room in rooms {
        app.world_mut().spawn(slabs(room));
    }
    for &obstacle in obstacles {
        app.world_mut()
            .spawn((slabs(&[obstacle]), Obstacle::default()));
    }
    app.update();
    app
}

#[track_caller]
fn expect_walk(app: &mut TestApp, from: [f32; 3], [x, z]: [f32; 2], radius: f32, end: [f32; 3]) {
    let walked = app
        .ask(|it| it.walk(from.into(), vec3(x, 9.0, z), radius))
        .unwrap();
    assert!(
        walked.position.distance(end.into()) < 0.012,
        "{walked:?} is not at {end:?}"
    );
}

#[test]
fn a_walker_follows_a_slope_and_slides_along_a_wall() {
    let app = &mut world(
        &[&[
            level([0.0, 4.0], [0.0, 4.0]),
            [[4.0, 8.0], [0.0, 4.0], [0.0, 2.0]],
        ]],
        &[],
    );
    expect_walk(app, [1.0, 0.1, 1.0], [5.0, 0.0], 0.5, [6.0, 1.0, 1.0]);
    expect_walk(app, [1.0, 0.0, 1.0], [2.0, -2.0], 0.5, [3.0, 0.0, 0.5]);
    expect_walk(app, [1.0, 0.0, 1.0], [2.0, -2.0], 0.0, [3.0, 0.0, 0.0]);
    for far in [100.0, 1e9, f32::MAX] {
        expect_walk(app, [1.0, 0.0, 1.0], [far, far], 0.5, [7.5, 1.75, 3.5]);
    }
    expect_walk(app, [1.0, 0.0, 1.0], [f32::NAN, 1.0], 0.5, [1.0, 0.0, 1.0]);
    let blocked = |step| {
        app.ask(|it| {
            it.walk(vec3(1.0, 0.0, 1.0), Vec3::Z * step, 0.5)
                .unwrap()
                .is_blocked
        })
    };
    assert_eq!([2.0, 3.0].map(blocked), [false, true]);
}

#[test]
fn a_walker_starts_on_the_nearest_floor_and_can_leave_a_wall_or_an_obstacle() {
    let app = &mut world(
        &[&[level([0.0, 9.0], [0.0, 4.0])]],
        &[level([5.0, 7.0], [1.0, 3.0])],
    );
    expect_walk(app, [1.0, 20.0, 1.0], [0.0, 0.0], 0.0, [1.0, 0.0, 1.0]);
    expect_walk(app, [-0.5, 0.0, 1.0], [1.0, 0.0], 0.5, [1.0, 0.0, 1.0]);
    expect_walk(app, [0.1, 0.0, 1.0], [-1.0, 0.0], 0.5, [0.1, 0.0, 1.0]);
    expect_walk(app, [6.0, 0.0, 2.0], [-3.0, 0.0], 0.5, [3.0, 0.0, 2.0]);
    expect_walk(app, [3.0, 0.0, 2.0], [50.0, 0.0], 0.5, [4.5, 0.0, 2.0]);
    for nowhere in [vec3(-2.0, 0.0, 1.0), vec3(1.0, -3.0, 1.0), Vec3::NAN] {
        assert_eq!(app.ask(|it| it.walk(nowhere, Vec3::X, 0.0)), None);
    }
}

#[test]
fn small_steps_cross_a_crack_between_rooms_but_not_a_thin_wall_within_one() {
    let [near, far] = [
        level([0.0, 4.0], [0.0, 4.0]),
        [[4.1, 8.0], [1.0, 3.0], [0.1; 2]],
    ];
    for (rooms, end) in [
        (&[&[near][..], &[far]][..], 7.995),
        (&[&[near, far]], 3.995),
    ] {
        let last = world(rooms, &[]).ask(|walkmeshes| {
            (0..700).fold(vec3(3.0, 0.0, 2.0), |at, _| {
                let next = walkmeshes.walk(at, Vec3::X * 0.01, 0.0).unwrap().position;
                assert!(
                    walkmeshes.floor(next + Vec3::Y).is_some(),
                    "{next} is off the floor"
                );
                next
            })
        });
        assert!((last.x - end).abs() < 0.01, "{last}");
    }
    // Beside the doorway, the first room's edge is still a wall.
    expect_walk(
        &mut world(&[&[near], &[far]], &[]),
        [3.0, 0.0, 0.4],
        [3.0, 0.0],
        0.3,
        [3.7, 0.0, 0.4],
    );
}

/// A ramp leads from the ground to a gallery that lies 3 m above it.
fn house() -> TestApp {
    let ground = [
        level([0.0, 10.0], [0.0, 4.0]),
        [[10.0, 16.0], [0.0, 2.0], [0.0, 3.0]],
    ];
    let gallery = [
        [[16.0, 18.0], [0.0, 5.0], [3.0; 2]],
        [[0.0, 16.0], [3.0, 5.0], [3.0; 2]],
    ];
    world(&[&ground, &gallery], &[level([4.0, 5.0], [3.0, 4.0])])
}

#[test]
fn storeys_do_not_get_in_each_others_way() {
    let app = &mut house();
    expect_walk(app, [1.0, 0.0, 1.0], [0.0, 9.0], 0.3, [1.0, 0.0, 3.7]);
    expect_walk(app, [1.0, 3.0, 3.5], [14.0, 0.0], 0.3, [15.0, 3.0, 3.5]);
    app.ask(|walkmeshes| {
        let (from, to) = (vec3(1.0, 0.0, 3.5), vec3(1.0, 3.0, 3.5));
        let path = walkmeshes.find_path(from, to, 0.3).unwrap();
        assert_near(*path.last().unwrap(), to);
        let length = follow(&walkmeshes, from, &path, 0.3);
        assert!(
            (32.0..35.0).contains(&length) && path.len() <= 6,
            "{length} m: {path:?}"
        );
    });
}

#[test]
fn a_path_is_straight_where_it_can_be_and_needs_room_for_the_radius() {
    let halls = [
        level([0.0, 40.0], [0.0, 40.0]),
        level([40.0, 70.0], [20.0, 20.8]),
        level([70.0, 80.0], [0.0, 40.0]),
    ];
    world(&[&halls], &[level([75.0, 77.0], [4.0, 6.0])]).ask(|walkmeshes| {
        let (from, to) = (vec3(20.0, 0.0, 5.0), vec3(74.0, 0.0, 5.0));
        assert_eq!(
            walkmeshes.find_path(from, Vec3::X + Vec3::Z, 0.35),
            Some(vec![Vec3::X + Vec3::Z])
        );
        let path = walkmeshes.find_path(from, to, 0.35).unwrap();
        // 25 m to the passage, 30 m through it, and 15.5 m back.
        let length = follow(&walkmeshes, from, &path, 0.35);
        assert!(
            (70.5..73.0).contains(&length) && path.len() <= 4,
            "{length} m: {path:?}"
        );
        assert_eq!(walkmeshes.find_path(from, to, 0.45), None);
        assert_eq!(walkmeshes.find_path(from, vec3(76.0, 0.0, 5.0), 0.35), None);
        let to_wall = walkmeshes
            .find_path(from, vec3(0.1, 0.0, 5.0), 0.35)
            .unwrap();
        assert_near(to_wall[0], [0.355, 0.0, 5.0]);
    });
}

#[test]
fn the_floor_follows_its_entity_and_the_table() {
    let app = &mut world(&[&[level([0.0, 4.0], [0.0, 4.0])]], &[]);
    expect_walk(app, [1.0, 0.0, 1.0], [-9.0, 0.0], 0.5, [0.5, 0.0, 1.0]);
    let room = app.all::<Walkmesh>()[0];
    let mirrored = Transform::from_xyz(2.0, 0.0, 0.0).with_scale(vec3(-1.0, 1.0, 1.0));
    app.world_mut().entity_mut(room).insert(mirrored);
    app.update();
    expect_walk(app, [1.0, 0.0, 1.0], [-9.0, 0.0], 0.5, [-1.5, 0.0, 1.0]);
    (app.world_mut().resource_mut::<SurfaceTable>()).set(STONE, "stone", SurfaceFlags::empty());
    app.update();
    assert_eq!(app.ask(|it| it.walk(Vec3::Z, Vec3::X, 0.5)), None);
}

#[test]
fn the_showcases_gate_stops_a_walker_until_it_opens() {
    let mut app = TestApp::new();
    app.own_assets().spawn("showcase/shrine.mod");
    let (entry, altar) = (vec3(0.0, 0.0, -5.0), vec3(0.0, 0.0, 4.8));
    let attempt = |app: &mut TestApp| {
        app.ask(|it| {
            (
                it.walk(entry, altar - entry, 0.35).unwrap().position.z,
                it.find_path(entry, altar, 0.35).unwrap().len(),
            )
        })
    };
    let (reached, corners) = attempt(&mut app);
    assert!(
        (2.2..2.45).contains(&reached) && corners > 1,
        "{reached} {corners}"
    );
    let gate = app.all::<Door>()[0];
    app.world_mut().get_mut::<Door>(gate).unwrap().state = DoorState::Open;
    app.update();
    let (reached, corners) = attempt(&mut app);
    assert!(
        (reached - 4.8).abs() < 0.01 && corners == 1,
        "{reached} {corners}"
    );
}
