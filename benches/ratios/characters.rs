//! The rows about a thousand characters.

use std::time::Duration;

use bevy::prelude::*;
use bevy_mdl::prelude::*;

use crate::{
    apps,
    measure::{Figures, compare, timed},
    models::Models,
    rig,
};

const COUNT: usize = 1000;

/// Our app, the character, and one instance of it to copy from.
fn character(models: &Models) -> (App, Handle<Mdl>, Entity) {
    let mut app = apps::our_app(&apps::source(&models.files));
    let model = apps::load(&mut app, [models.character]).remove(0);
    let root = app.world_mut().spawn(MdlRoot(model.clone())).id();
    apps::settle(&mut app);
    (app, model, root)
}

fn bevy_app() -> App {
    apps::started(apps::bevy_app(&default()))
}

fn entities(app: &mut App) -> usize {
    app.world_mut().query::<&Name>().iter(app.world()).count()
}

/// Spawns all and runs the frame that finishes them. They are despawned afterwards, untimed.
fn time_spawn(app: &mut App, root: impl Bundle + Clone, each: usize) -> Duration {
    let mut roots = Vec::new();
    let time = timed(|| {
        roots.extend((0..COUNT).map(|_| app.world_mut().spawn(root.clone()).id()));
        app.update();
    });
    assert_eq!(entities(app), COUNT * each);
    roots
        .into_iter()
        .for_each(|root| _ = app.world_mut().despawn(root));
    app.update();
    time
}

pub fn spawn(models: &Models) -> Figures {
    let (mut ours, model, original) = character(models);
    let each = entities(&mut ours);
    let mut scene = World::new();
    rig::copy_hierarchy(ours.world(), original, &mut scene);
    ours.world_mut().despawn(original);

    let mut baseline = bevy_app();
    baseline.register_type::<MeshMaterial3d<StandardMaterial>>();
    let scene = baseline.world_mut().add_asset(WorldAsset::new(scene));
    let ours = || time_spawn(&mut ours, MdlRoot(model.clone()), each);
    compare(7, ours, || {
        time_spawn(&mut baseline, WorldAssetRoot(scene.clone()), each)
    })
    .noting(format!("{each} entities each"))
}

/// Compares frames of our characters with frames of hand-built copies.
fn compare_frames(models: &Models, plays: bool) -> Figures {
    let (mut ours, model, original) = character(models);
    let available = ours
        .world()
        .get::<MdlInstance>(original)
        .unwrap()
        .animations()
        .count();
    let mut baseline = bevy_app();
    let assets = ours.world().resource::<Assets<Mdl>>();
    let clip = rig::gait_clip(models, assets.get(&model).unwrap(), assets);
    let length = clip.duration();
    let (graph, node) = AnimationGraph::from_clip(baseline.world_mut().add_asset(clip));
    let graph = baseline.world_mut().add_asset(graph);

    for index in 0..COUNT {
        let copy = rig::copy_hierarchy(ours.world(), original, baseline.world_mut());
        let mut animator = MdlAnimator::default();
        if plays {
            let time = length * index as f32 / COUNT as f32;
            animator.play(models.gait).seek(time);
            let mut copy = baseline.world_mut().entity_mut(copy);
            copy.insert(AnimationGraphHandle(graph.clone()));
            copy.get_mut::<AnimationPlayer>()
                .unwrap()
                .play(node)
                .repeat()
                .set_seek_time(time);
        }
        ours.world_mut().spawn((MdlRoot(model.clone()), animator));
    }
    ours.world_mut().despawn(original);
    apps::settle(&mut ours);
    apps::settle(&mut baseline);
    assert_eq!(entities(&mut ours), entities(&mut baseline));

    let figures = compare(
        101,
        || timed(|| ours.update()),
        || timed(|| baseline.update()),
    );
    for app in [&mut ours, &mut baseline] {
        assert_eq!(moves(app), plays);
    }
    figures.noting(format!("{available} clips available"))
}

fn moves(app: &mut App) -> bool {
    let pose = |app: &mut App| {
        app.world_mut()
            .query::<&GlobalTransform>()
            .iter(app.world())
            .copied()
            .collect::<Vec<_>>()
    };
    let before = pose(app);
    app.update();
    before != pose(app)
}

pub fn crowd(models: &Models) -> Figures {
    compare_frames(models, true)
}

pub fn idle(models: &Models) -> Figures {
    compare_frames(models, false)
}
