//! Whatever is asked of an animator, posing directly and through Bevy's graph give the same.

use std::cell::RefCell;

use bevy::prelude::*;
use bevy_mdl::{MdlAnimationSettings, MdlFrame, prelude::*};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};

use crate::{models::*, support::TestApp};

/// A call on the animator. The number picks an animation.
#[derive(Clone, Copy, Debug)]
enum Request {
    Nothing,
    Play(usize, f32),
    Overlay(usize, f32),
    Once(usize),
    Stop(usize),
    Seek(usize, f32),
    Weigh(usize, f32),
    Blend(usize, f32, f32),
    Speed(f32),
    Reset,
}

fn request() -> impl Strategy<Value = Request> {
    let (pick, share) = (
        || 0..64_usize,
        || prop_oneof![Just(0.0), Just(1.0), 0.0..1.0_f32],
    );
    prop_oneof![
        4 => Just(Request::Nothing),
        3 => (pick(), share()).prop_map(|(it, fade)| Request::Play(it, fade)),
        2 => (pick(), share()).prop_map(|(it, fade)| Request::Overlay(it, fade)),
        1 => pick().prop_map(Request::Once),
        1 => pick().prop_map(Request::Stop),
        1 => (pick(), share()).prop_map(|(it, time)| Request::Seek(it, time)),
        1 => (pick(), share()).prop_map(|(it, weight)| Request::Weigh(it, weight)),
        2 => (pick(), share(), share()).prop_map(|(it, x, y)| Request::Blend(it, x, y)),
        1 => (-2.0..2.0_f32).prop_map(Request::Speed),
        1 => Just(Request::Reset),
    ]
}

impl Request {
    fn make(self, animator: &mut MdlAnimator, names: &[String]) {
        let name = |pick: usize| &names[pick % names.len()];
        match self {
            Self::Nothing => {}
            Self::Play(it, fade) => _ = animator.play(name(it)).set_fade(fade),
            Self::Overlay(it, fade) => _ = animator.play_overlay(name(it)).set_fade(fade),
            Self::Once(it) => _ = animator.play_once(name(it)),
            Self::Stop(it) => animator.stop(name(it)),
            Self::Seek(it, time) => _ = animator.play(name(it)).seek(time),
            Self::Weigh(it, weight) => _ = animator.play(name(it)).set_weight(weight),
            Self::Blend(it, x, y) => _ = animator.play(name(it)).set_blend(Vec2::new(x, y)),
            Self::Speed(speed) => animator.set_speed(speed),
            Self::Reset => animator.reset_pose(),
        }
    }
}

#[derive(Resource, Default)]
struct Heard(Vec<String>);

/// Its animations key different properties of different nodes, and it inherits one at twice the size.
fn patchwork(app: &mut TestApp) {
    let nodes = dummy("a", "root", "1 0 0") + &triangle("b", "a", "alpha 0.5");
    let keys = |node: &str, parent: &str, keys: &str| {
        format!("node dummy {node}; parent {parent}; {keys}; endnode;")
    };
    let turns = keys(
        "a",
        "root",
        "orientationkey; 0 0 0 1 0; 0.3 0 1 0 1; 1 1 0 0 2; endlist",
    );
    let fades = keys("a", "root", "")
        + "node trimesh b; parent a; alphakey; 0 1; 1 0; endlist; scalekey; 0 1; 1 3; endlist; endnode;";
    let moves = slide("a", "root", "1 0 0", "2 3 0");
    let own = animation("turn", &turns)
        + &animation("fade", &fades)
        + &animation("walk", &slide("a", "root", "0 0 1", "1 0 0"));
    app.file(
        "base.mdl",
        model(
            "NULL",
            &(nodes.clone() + &animation("run", &format!("event 0.2 step; {moves}"))),
        ),
    )
    .file(
        "patchwork.mdl",
        model("base", &format!("setanimationscale 2; {nodes} {own}")),
    );
}

fn app(in_bevy: bool) -> TestApp {
    let mut app = TestApp::new();
    patchwork(app.own_assets());
    app.world_mut()
        .resource_mut::<MdlAnimationSettings>()
        .evaluate_in_bevy = in_bevy;
    app.init_resource::<Heard>()
        .add_observer(|it: On<MdlAnimationEvent>, mut heard: ResMut<Heard>| {
            heard.0.push(format!("{} {:?}", it.animation, it.cue))
        })
        .add_observer(|it: On<MdlAnimationFinished>, mut heard: ResMut<Heard>| {
            heard.0.push(it.animation.to_string())
        });
    app
}

/// Every number that animations can give a node.
fn numbers(app: &TestApp, node: Entity) -> Vec<f32> {
    let (node, registry) = (
        app.world().entity(node),
        app.world().resource::<AppTypeRegistry>().read(),
    );
    let mut numbers = node
        .get::<Transform>()
        .unwrap()
        .to_matrix()
        .to_cols_array()
        .to_vec();
    numbers.extend(node.get::<MdlFrame>().map(|it| {
        it.weights()
            .map(|(frame, weight)| frame as f32 * weight)
            .sum::<f32>()
    }));
    // Alpha, colours and the like are private, and come in any order.
    let others = registry
        .get_with_short_type_path("AnimatedProperties")
        .unwrap();
    let others = app
        .world()
        .get_reflect(node.id(), others.type_id())
        .unwrap();
    let others = format!("{others:?}");
    assert!(others.starts_with("AnimatedProperties(["), "{others}");
    numbers.push(
        others
            .split(['(', ')', ',', ' '])
            .filter_map(|it| it.parse::<f32>().ok())
            .sum(),
    );
    numbers
}

fn compare(path: &str, cases: u32) {
    let sides = RefCell::new([app(false), app(true)]);
    let _held = sides.borrow_mut().each_mut().map(|app| app.load(path));
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..default()
    };
    let script = prop::collection::vec((request(), 0.0..0.3_f32), 1..24);
    let outcome = TestRunner::new(config).run(&script, |script| {
        let sides = &mut *sides.borrow_mut();
        let roots = sides.each_mut().map(|app| app.spawn(path));
        let names = Vec::from_iter(
            sides[0]
                .get::<MdlInstance>(roots[0])
                .animations()
                .map(|it| it.name().to_owned()),
        );
        let frames = script.iter().map(|&(request, seconds)| {
            [0, 1].map(|side| {
                let (app, root) = (&mut sides[side], roots[side]);
                request.make(&mut app.world_mut().get_mut(root).unwrap(), &names);
                app.step(seconds);
                let nodes = app.get::<MdlInstance>(root).nodes().iter();
                let pose = Vec::from_iter(nodes.flat_map(|&node| numbers(app, node)));
                (
                    pose,
                    std::mem::take(&mut app.world_mut().resource_mut::<Heard>().0),
                )
            })
        });
        let frames = Vec::from_iter(frames);
        (0..2).for_each(|side| _ = sides[side].world_mut().despawn(roots[side]));
        for (frame, [direct, bevys]) in frames.iter().enumerate() {
            prop_assert_eq!(&direct.1, &bevys.1);
            for (&ours, &theirs) in direct.0.iter().zip(&bevys.0) {
                prop_assert!(
                    (ours - theirs).abs() <= 2e-3 * theirs.abs().max(1.0),
                    "frame {frame}: {ours} for {theirs}"
                );
            }
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn with_offsets_scales_and_alphas_that_only_some_clips_key() {
    compare("patchwork.mdl", 96);
}

#[test]
fn with_a_supermodel() {
    compare("showcase/hero.mdl", 16);
}

#[test]
fn with_grids_of_blends() {
    compare("goldsrc/robot.mdl", 48);
}

#[test]
fn with_frames_of_vertices() {
    compare("quake/progs/imp.mdl", 24);
}

#[test]
fn with_layers() {
    compare("source/models/sign.mdl", 24);
}

#[test]
fn with_legs_and_a_torso() {
    compare("wolfet/characters/tinman.char", 24);
}
