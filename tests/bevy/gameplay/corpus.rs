//! Seeded random walks and paths in a real module.

use std::collections::HashSet;

use bevy_mdl::kotor::{Door, DoorState, EntryPoint};

use super::*;

fn module(name: &str) -> (TestApp, Vec3) {
    let mut app = App::new();
    let models =
        bevy_mdl::MdlAssetPlugin::default().with_settings(|it| it.load_textures = Some(false));
    app.add_plugins(GameInstallPlugin::new(crate::corpus_path::corpus(
        "kotor-modules/k1",
    )))
    .add_plugins((
        MinimalPlugins,
        AssetPlugin::default(),
        MdlPlugins.set(models),
    ));
    let mut app = TestApp::start(app, default());
    app.spawn(&format!("kotor://modules/{name}.mod"));
    let entry = app.all::<EntryPoint>()[0];
    let entry = app.get::<Transform>(entry).translation;
    (app, entry)
}

/// Takes steps of 1 cm to 100 m, each of which must end on the floor. Gives the places and the rooms.
fn wander(
    walkmeshes: &Walkmeshes,
    mut at: Vec3,
    radius: f32,
    seed: u64,
) -> (Vec<Vec3>, HashSet<Entity>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut places, mut rooms) = (Vec::new(), HashSet::new());
    for _ in 0..3000 {
        let length = 10_f32.powf(4.0 * random.f32().sqrt() - 2.0);
        let step = Quat::from_rotation_y(random.f32() * std::f32::consts::TAU) * Vec3::X * length;
        let walked = walkmeshes.walk(at, step, radius).unwrap();
        let moved = (walked.position - at).xz();
        assert!(
            moved.length() < 1.02 * length + 0.13,
            "{at} + {step} gave {walked:?}"
        );
        assert!(
            walked.is_blocked || moved.distance(step.xz()) < 0.13,
            "{at} + {step} gave {walked:?}"
        );
        at = walked.position;
        let floor = walkmeshes.floor(at + Vec3::Y * 0.01);
        assert!(
            floor.is_some_and(|(_, it)| it.distance < 0.02),
            "{at} is off the floor"
        );
        places.push(at);
        rooms.insert(walked.walkmesh);
    }
    (places, rooms)
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn walkers_in_a_corpus_module_reach_only_what_paths_reach() {
    let (mut app, entry) = module("tar_m11aa");
    let explore = |app: &mut TestApp, radius, seed| {
        app.ask(|walkmeshes| {
            let (places, rooms) = wander(&walkmeshes, entry, radius, seed);
            for &goal in places.iter().step_by(100) {
                let path = walkmeshes.find_path(entry, goal, radius);
                let path =
                    path.unwrap_or_else(|| panic!("{goal} was walked to with radius {radius}"));
                follow(&walkmeshes, entry, &path, radius);
                assert!(path.last().unwrap().distance(goal) < 0.05);
            }
            (places, rooms.len())
        })
    };
    let shut_in = [(0.0, 1), (0.35, 2)].map(|(radius, seed)| explore(&mut app, radius, seed).1);
    let set_doors = |app: &mut TestApp, state| {
        for door in app.all::<Door>() {
            app.world_mut().get_mut::<Door>(door).unwrap().state = state;
        }
        app.update();
    };
    set_doors(&mut app, DoorState::Open);
    let free = [(0.0, 3), (0.35, 4)].map(|(radius, seed)| explore(&mut app, radius, seed));
    println!("{shut_in:?} {:?}", free.each_ref().map(|it| it.1));
    assert!(shut_in.iter().all(|&rooms| rooms <= 3), "{shut_in:?}");
    assert!(free.iter().all(|(_, rooms)| *rooms >= 7));

    set_doors(&mut app, DoorState::Closed);
    let furthest = free[1]
        .0
        .iter()
        .max_by(|a, b| a.distance(entry).total_cmp(&b.distance(entry)));
    assert_eq!(
        app.ask(|it| it.find_path(entry, *furthest.unwrap(), 0.35)),
        None
    );
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_walker_stays_on_the_steps_of_a_corpus_wok() {
    let (mut app, _) = module("danm13");
    let (places, _) = app.ask(|it| wander(&it, vec3(105.0, 7.0, -32.0), 0.35, 5));
    let heights = || places.iter().map(|place| place.y);
    assert!(heights().fold(f32::MIN, f32::max) - heights().fold(f32::MAX, f32::min) > 0.5);
}
