//! Which nodes a clip drives, and how far it moves them.

use bevy::prelude::*;
use bevy_mdl::prelude::*;

use crate::{models::*, support::*};

/// A model whose hip rests at `height` and whose clip `name` moves it 1 m along X.
fn skeleton(supermodel: &str, scale: f32, height: f32, name: &str) -> String {
    let clip = animation(
        name,
        &slide(
            "hip",
            "root",
            &format!("0 0 {height}"),
            &format!("1 0 {height}"),
        ),
    );
    let hip = dummy("hip", "root", &format!("0 0 {height}"));
    model(
        supermodel,
        &format!("setanimationscale {scale}; {hip} {clip}"),
    )
}

fn chain() -> (TestApp, Entity) {
    let mut app = TestApp::new();
    app.compiled("a", &skeleton("b", 2.0, 1.0, "own"))
        .compiled("b", &skeleton("c", 3.0, 7.0, "near"));
    let root = app
        .compiled("c", &skeleton("NULL", 5.0, 9.0, "far"))
        .spawn("a.mdl");
    (app, root)
}

#[test]
fn offsets_scale_by_the_product_of_the_scales_below_their_owner() {
    let (mut app, root) = chain();
    for (name, scale) in [("own", 1.0), ("near", 2.0), ("far", 6.0)] {
        app.animate(root, |animator| _ = animator.play(name).seek(0.5));
        assert_near(app.position(root, "hip"), [0.5 * scale, 1.0, 0.0]);
    }
}

#[test]
fn clips_of_two_owners_blend_each_at_its_own_scale() {
    let (mut app, root) = chain();
    app.animate(root, |animator| {
        animator.play("near").seek(1.0);
        animator.play_overlay("far").seek(1.0).set_weight(0.25);
    });
    assert_near(
        app.position(root, "hip"),
        [0.75 * 2.0 + 0.25 * 6.0, 1.0, 0.0],
    );
}

#[test]
fn a_clip_of_another_model_is_not_scaled() {
    let (mut app, root) = chain();
    let stunt = app
        .compiled("stunt", &skeleton("NULL", 0.25, 4.0, "cut001w"))
        .server()
        .load("stunt.mdl");
    app.animate(root, |animator| _ = animator.play_from(stunt, "cut001w"));
    app.until(|world| {
        world
            .get::<MdlAnimator>(root)
            .unwrap()
            .base()
            .unwrap()
            .animation()
            .is_some()
    });
    app.step(0.5);
    assert_near(app.position(root, "hip"), [0.5, 1.0, 0.0]);
}

#[test]
fn an_inherited_clip_works_in_a_graph_of_ones_own() {
    let (mut app, root) = chain();
    app.animate(root, |animator| _ = animator.play("own"));
    let (graph, node) = AnimationGraph::from_clip(
        app.get::<MdlInstance>(root)
            .animation("far")
            .unwrap()
            .clip()
            .clone(),
    );
    let graph = app.world_mut().add_asset(graph);
    let mut player = AnimationPlayer::default();
    player.play(node);
    app.world_mut()
        .entity_mut(root)
        .insert((AnimationGraphHandle(graph), player));
    app.update();
    app.step(0.5);
    assert_near(app.position(root, "hip"), [3.0, 1.0, 0.0]);
}

#[test]
fn inherited_clips_bind_by_path_and_not_by_name() {
    let mut app = TestApp::new();
    app.file("base.mdl", skeleton("NULL", 1.0, 0.0, "run"));
    let root = app
        .file(
            "a.mdl",
            model(
                "base",
                &(dummy("hook", "root", "0 0 0") + &dummy("hip", "hook", "0 0 1")),
            ),
        )
        .spawn("a.mdl");
    app.animate(root, |animator| _ = animator.play("run").seek(0.5));
    assert_near(app.position(root, "hip"), [0.0, 1.0, 0.0]);
}

#[test]
fn a_models_own_clip_tells_twins_apart() {
    let twins = dummy("leg", "root", "0 0 0") + &dummy("leg__dpl1", "root", "0 0 0");
    let clip = animation("kick", &slide("leg__dpl1", "root", "0 0 0", "2 0 0"));
    let mut app = TestApp::new();
    let root = app
        .compiled("a", &model("NULL", &(twins + &clip)))
        .spawn("a.mdl");
    app.animate(root, |animator| _ = animator.play("kick").seek(0.5));
    let legs = &app.get::<MdlInstance>(root).nodes()[1..];
    let states: Vec<_> = legs
        .iter()
        .map(|&leg| {
            (
                app.get::<Name>(leg).as_str(),
                app.get::<Transform>(leg).translation.x,
            )
        })
        .collect();
    assert_eq!(states, [("leg", 0.0), ("leg", 1.0)]);
}

/// A body whose `run` moves its hip 1 m and its neck 2 m along X, and a head with this `extra`.
fn body_and_head(extra: &str) -> (TestApp, Entity, Entity) {
    let spine = dummy("hip", "root", "0 0 0") + &dummy("neck_g", "hip", "0 0 0");
    let run = slide("hip", "root", "0 0 0", "1 0 0") + &slide("neck_g", "hip", "0 0 0", "2 0 0");
    let mut app = TestApp::new();
    app.compiled(
        "body",
        &model(
            "NULL",
            &(spine.clone() + &dummy("headhook", "hip", "0 0 1") + &animation("run", &run)),
        ),
    );
    app.compiled(
        "head",
        &model("NULL", &format!("headlink 1; {spine} {extra}")),
    );
    let body = app.spawn_with("body.mdl", MdlAnimator::playing("run"));
    app.step(0.25);
    let head = app.spawn_with("head.mdl", AttachedTo::new(body, "headhook"));
    (app, body, head)
}

#[test]
fn head_follows_the_body_clip_from_the_neck_down() {
    let (mut app, body, head) = body_and_head("");
    app.step(0.25);
    assert_near(app.position(head, "hip"), [0.5, 1.0, 0.0]);
    assert_near(app.position(head, "neck_g"), [1.5, 1.0, 0.0]);

    app.animate(body, |animator| _ = animator.play("run").seek(0.1));
    assert_near(app.position(head, "neck_g"), [0.3, 1.0, 0.0]);
}

#[test]
fn a_head_prefers_its_own_version_of_the_clip() {
    let (app, _, head) =
        body_and_head(&animation("run", &slide("neck_g", "hip", "0 0 0", "0 0 4")));
    assert_near(app.position(head, "neck_g"), [0.25, 2.0, 0.0]);
}

#[test]
fn a_head_that_is_taken_off_stops_following() {
    let (mut app, _, head) = body_and_head("");
    app.world_mut().entity_mut(head).remove::<AttachedTo>();
    app.step(0.25);
    assert_near(app.position(head, "neck_g"), [0.75, 1.0, 0.0]);
}

#[test]
fn lips_blend_two_shapes_without_passing_those_between() {
    let keys = "positionkey; 0 0 0 0; 0.2 0 0 3; 0.5 0 0 100; 0.8 0 0 7; 1 0 0 0; endlist;";
    let talk = animation(
        "talk",
        &format!("node dummy jaw; parent neck_g; {keys} endnode;"),
    );
    let (mut app, _, head) = body_and_head(&(dummy("jaw", "neck_g", "0 0 0") + &talk));
    // Shapes 3 and 12 are at 0.2 s and 0.8 s.
    app.animate(head, |animator| animator.set_lips(3, 12, 0.25));
    app.step(0.25);
    assert_near(app.position(head, "jaw"), [1.5, 1.0 + 4.0, 0.0]);
}

/// The opacity of the mesh at a node.
fn opacity(app: &TestApp, root: Entity, name: &str) -> f32 {
    let mesh = app.get::<Children>(app.node(root, name))[0];
    let color = match app.world().get::<MeshMaterial3d<StandardMaterial>>(mesh) {
        Some(standard) => app.asset(&standard.0).base_color,
        None => {
            let extended = app.get::<MeshMaterial3d<bevy_mdl::material::MdlMaterial>>(mesh);
            app.asset(&extended.0).base.base_color
        }
    };
    color.alpha()
}

#[test]
fn alpha_keys_on_a_dummy_fade_the_heir_s_mesh() {
    let base = include_str!("../samples/faults/alpha-on-dummy/base.mdl");
    let heir = include_str!("../samples/faults/alpha-on-dummy/heir.mdl");
    for is_compiled in [false, true] {
        let mut app = TestApp::new();
        match is_compiled {
            true => app.compiled("base", base),
            false => app.file("base.mdl", base),
        };
        let root = app.file("heir.mdl", heir).spawn("heir.mdl");
        app.animate(root, |animator| _ = animator.play("fade").seek(0.75));
        assert!((opacity(&app, root, "ghost") - 0.25).abs() < 0.01);
    }
}

#[test]
fn an_id_that_kinds_share_means_what_the_heir_s_node_makes_of_it() {
    // Id 88 is the radius of a light and the birth rate of an emitter.
    for owner in ["dummy", "light", "emitter"] {
        let keys = "node dummy a; parent root; controller88key; 0 10; endlist; endnode;";
        let base = format!(
            "node {owner} a; parent root; endnode; {}",
            animation("on", keys)
        );
        let play = |node: &str| {
            let mut app = TestApp::new();
            app.compiled("base", &model("NULL", &base));
            app.file(
                "heir.mdl",
                model("base", &format!("{node}; parent root; endnode;")),
            );
            let root = app.spawn("heir.mdl");
            app.animate(root, |animator| _ = animator.play("on"));
            app.step(0.55);
            let node = app.node(root, "a");
            (app, node)
        };

        let (app, lamp) = play("node light a; radius 1");
        let range = app.get::<PointLight>(app.get::<Children>(lamp)[0]).range;
        assert!((range - 20.0).abs() < 1e-3, "{owner}: {range}");
        let (app, emitter) = play("node emitter a; birthrate 0; lifeExp 9");
        let particles = app.get::<bevy_mdl::effects::EmitterParticles>(emitter);
        assert_eq!(particles.iter().count(), 5, "{owner}");
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn corpus_hologram_fades_as_its_supermodel_s_clip_says() {
    let mut app = TestApp::new();
    for name in ["DP_HoloDodonna", "S_HoloDodonna"] {
        for file in [format!("{name}.mdl"), format!("{name}.mdx")] {
            let path = crate::corpus_path::corpus("kotor/characters").join(&file);
            app.file(&file, std::fs::read(path).unwrap());
        }
    }
    let root = app.spawn("DP_HoloDodonna.mdl");
    assert!(opacity(&app, root, "TOR_Chest") > 0.4);
    app.animate(root, |animator| _ = animator.play("cut051w"));
    app.step(2.0);
    for name in ["TOR_Hat", "TOR_Chest", "TOR_Legs", "mouthbox"] {
        assert_eq!(opacity(&app, root, name), 0.0, "{name}");
    }
    assert!((opacity(&app, root, "eyeRA") - 0.5).abs() < 0.01);
}
