//! The rows about a thousand characters.

use std::time::Duration;

use bevy::prelude::*;
use bevy_mdl::{MdlAnimationSettings, PoseThrottle, prelude::*};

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

/// What the characters do.
#[derive(Clone, Copy, PartialEq)]
enum Act {
    Stand,
    Run,
    /// They fade from walking to running for as long as they are measured.
    Fade,
    /// They run, and ours are throttled. No camera sees either side.
    RunUnseen,
    /// Theirs run. Ours play nothing, and the nodes that a run would move are only nudged.
    Floor,
}

/// Stops all animators, and from then on has Bevy propagate what they moved.
fn leave_only_propagation(app: &mut App) {
    let mut nodes = app.world_mut().query::<(Entity, &Transform)>();
    let before = Vec::from_iter(nodes.iter(app.world()).map(|(node, &place)| (node, place)));
    app.update();
    let moved = before
        .into_iter()
        .filter(|(node, place)| app.world().get(*node) != Some(place));
    let moved = Vec::from_iter(moved.map(|(node, _)| node));
    let mut animators = app.world_mut().query::<&mut MdlAnimator>();
    animators
        .iter_mut(app.world_mut())
        .for_each(|mut it| it.stop_all());
    app.add_systems(Update, move |mut nodes: Query<&mut Transform>| {
        for &node in &moved {
            nodes.get_mut(node).unwrap().translation.x += 1e-4;
        }
    });
}

const FADE: Duration = Duration::from_secs(3);

/// Compares frames of our characters with frames of hand-built copies.
fn compare_frames(models: &Models, act: Act) -> Figures {
    let (mut ours, model, original) = character(models);
    let available = ours
        .world()
        .get::<MdlInstance>(original)
        .unwrap()
        .animations()
        .count();
    let mut baseline = bevy_app();
    let assets = ours.world().resource::<Assets<Mdl>>();
    let names = match act {
        Act::Fade => &[models.earlier_gait, models.gait][..],
        _ => &[models.gait],
    };
    let clips = names
        .iter()
        .map(|name| rig::clip(models, name, assets.get(&model).unwrap(), assets));
    let clips = Vec::from_iter(clips);
    let lengths = Vec::from_iter(clips.iter().map(AnimationClip::duration));
    let (graph, nodes) = AnimationGraph::from_clips(Vec::from_iter(
        clips
            .into_iter()
            .map(|clip| baseline.world_mut().add_asset(clip)),
    ));
    let graph = baseline.world_mut().add_asset(graph);

    let mut pairs = Vec::new();
    for _ in 0..COUNT {
        let copy = rig::copy_hierarchy(ours.world(), original, baseline.world_mut());
        pairs.push((ours.world_mut().spawn(MdlRoot(model.clone())).id(), copy));
    }
    ours.world_mut().despawn(original);
    for (clip, name) in names.iter().enumerate().filter(|_| act != Act::Stand) {
        let fade = if clip == 0 { Duration::ZERO } else { FADE };
        for (index, &(root, copy)) in pairs.iter().enumerate() {
            let time = lengths[clip] * index as f32 / COUNT as f32;
            let mut animator = ours.world_mut().get_mut::<MdlAnimator>(root).unwrap();
            animator.play(name).set_fade(fade.as_secs_f32()).seek(time);

            let mut copy = baseline.world_mut().entity_mut(copy);
            let mut transitions = copy.take::<AnimationTransitions>().unwrap_or_default();
            let mut player = copy.get_mut::<AnimationPlayer>().unwrap();
            transitions
                .play(&mut player, nodes[clip], fade)
                .repeat()
                .set_seek_time(time);
            copy.insert(AnimationGraphHandle(graph.clone()));
            if act == Act::Fade {
                copy.insert(transitions);
            }
        }
        ours.update();
        baseline.update();
    }
    if act == Act::RunUnseen {
        let mut settings = ours.world_mut().resource_mut::<MdlAnimationSettings>();
        settings.throttle = Some(PoseThrottle::default());
    }
    if act == Act::Floor {
        leave_only_propagation(&mut ours);
    }
    apps::settle(&mut ours);
    apps::settle(&mut baseline);
    assert_eq!(entities(&mut ours), entities(&mut baseline));

    let figures = compare(
        101,
        || timed(|| ours.update()),
        || timed(|| baseline.update()),
    );
    for app in [&mut ours, &mut baseline] {
        assert_eq!(moves(app), act != Act::Stand);
        // Ours has one more for what only the new clip keys.
        let mut players = app.world_mut().query::<&AnimationPlayer>();
        let fading = players
            .iter(app.world())
            .filter(|it| it.playing_animations().count() > 1);
        assert_eq!(fading.count(), if act == Act::Fade { COUNT } else { 0 });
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
    compare_frames(models, Act::Run)
}

pub fn crowd_fading(models: &Models) -> Figures {
    compare_frames(models, Act::Fade)
}

pub fn crowd_unseen(models: &Models) -> Figures {
    compare_frames(models, Act::RunUnseen)
}

pub fn crowd_floor(models: &Models) -> Figures {
    compare_frames(models, Act::Floor)
}

pub fn idle(models: &Models) -> Figures {
    compare_frames(models, Act::Stand)
}
