//! The pixels of dangly meshes, lights, flares and lightsabers.

use std::time::Duration;

use bevy::{
    camera::{RenderTarget, Viewport},
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
    time::TimeUpdateStrategy,
};
use bevy_mdl::effects::{Saber, Wind};

use super::stage::{Shot, Stage, on_stage};
use crate::{
    effects::models::{self, light, model, node, square},
    props::{RED, tga},
};

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

/// The one frame in which `root` moves to `place`.
fn move_in(stage: &mut Stage, seconds: f32, root: Entity, place: Transform) -> Shot {
    let frame = |seconds| TimeUpdateStrategy::ManualDuration(Duration::from_secs_f32(seconds));
    stage.entity(root).insert(place);
    stage.app.insert_resource(frame(seconds));
    let shot = stage.next_frame();
    stage.app.insert_resource(frame(0.0));
    shot
}

/// A white wall that fills the view, in these lights.
fn lit_wall(stage: &mut Stage, name: &str, lights: &str) -> Shot {
    let text = model(&(node("trimesh", "wall", &square(1.0)) + lights));
    let root = stage.file(name, text).spawn_model(name);
    let shot = stage.shot();
    stage.entity(root).despawn();
    shot
}

/// Bevy's diffuse term is not quite Lambert's.
#[track_caller]
fn expect_grey(shot: &Shot, x: f32, level: u8) {
    let found = shot.at(x, 0.0);
    assert!(
        found.iter().all(|channel| channel.abs_diff(level) <= 6),
        "{found:?} is not {level}"
    );
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_hem_trails_in_the_frame_that_its_banner_moves() {
    on_stage(|stage| {
        stage.app.insert_resource(Wind::CALM);
        let root = stage.file("m.mdl", models::banner()).spawn_model("m.mdl");
        stage
            .shot()
            .expect(-0.4, 0.45, WHITE)
            .expect(0.7, 0.45, BLACK);
        let shot = move_in(stage, 0.01, root, Transform::from_xyz(0.4, 0.0, 0.0));
        stage.app.insert_resource(Wind::default());
        shot.expect(-0.4, 0.45, BLACK).expect(0.7, 0.45, WHITE);
        shot.expect(-0.4, -0.45, WHITE).expect(0.7, -0.45, BLACK);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn lights_are_as_bright_as_in_the_game_and_a_negative_one_darkens() {
    on_stage(|stage| {
        // 47% at half the radius.
        let lamp = light("lamp", "position 0 -3 0");
        expect_grey(&lit_wall(stage, "a.mdl", &lamp), 0.0, 120);
        let sun = light("sun", "position 0 -20 0; radius 14000; color 0.8 0.8 0.8");
        expect_grey(&lit_wall(stage, "b.mdl", &sun), 0.0, 204);
        let shade = light("cancels", "position 0 -3 0; color -1 -1 0")
            + &light("overshoots", "position 0 -3 0; color 0 -1 0");
        let [red, green, blue] = lit_wall(stage, "c.mdl", &(lamp + &shade)).at(0.0, 0.0);
        assert!(red < 3 && green < 3 && blue > 113, "{red} {green} {blue}");
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn ambient_lights_reach_a_wall_from_behind_add_up_and_fade_with_distance() {
    on_stage(|stage| {
        let behind = "position 0 3 0";
        expect_grey(&lit_wall(stage, "a.mdl", &light("a", behind)), 0.0, 0);
        let ambient = |name| light(name, &format!("{behind}; color 0.5 0.5 0.5; ambientonly 1"));
        expect_grey(&lit_wall(stage, "b.mdl", &ambient("a")), 0.0, 60);
        expect_grey(
            &lit_wall(stage, "c.mdl", &(ambient("a") + &ambient("b"))),
            0.0,
            120,
        );
        let shot = lit_wall(
            stage,
            "d.mdl",
            &light("a", "position -0.9 0 0; radius 1.8; ambientonly 1"),
        );
        expect_grey(&shot, 0.0, 120);
        expect_grey(&shot, 0.9, 46);
        let vast = light("a", "radius 140000; color 0.4 0.4 0.4; ambientonly 1");
        expect_grey(&lit_wall(stage, "e.mdl", &vast), 0.0, 102);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_flare_adds_its_elements_over_a_nearer_wall_and_follows_without_lag() {
    on_stage(|stage| {
        let wall = format!("position 0 -2 0; selfillumcolor 0 0 1; {}", square(1.0));
        stage.file("glare.tga", tga(1, &[[255; 4]]));
        stage
            .file("wall.mdl", model(&node("trimesh", "wall", &wall)))
            .spawn_model("wall.mdl");
        let root = stage
            .file("m.mdl", models::flare("glare"))
            .spawn_model("m.mdl");
        // Each is 30% of the view wide.
        let shot = stage.shot();
        shot.expect(0.75, 0.25, [255, 0, 255])
            .expect(0.85, 0.5, [0, 0, 255]);
        shot.expect(-0.5, -0.5, [0, 255, 255])
            .expect(0.0, 0.0, [0, 0, 255]);
        let shot = move_in(stage, 0.01, root, Transform::from_xyz(-1.0, 0.0, 0.0));
        shot.expect(-0.5, 0.5, [255, 0, 255])
            .expect(0.5, 0.5, [0, 0, 255]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn each_camera_draws_only_its_own_flare() {
    on_stage(|stage| {
        stage
            .file("m.mdl", models::flare("NULL"))
            .spawn_model("m.mdl");
        let alone = stage.shot();
        assert!(
            alone.at(0.5, 0.5)[0] > 200 && alone.at(0.78, 0.78) == BLACK,
            "it is a disc"
        );

        // This camera has the lower right quarter, and the light at the lower right of that.
        let first = stage.camera;
        let first = stage.entity(first);
        let like_first = (
            first.get::<RenderTarget>().unwrap().clone(),
            first.get::<Projection>().unwrap().clone(),
            (Tonemapping::None, DebandDither::Disabled, Msaa::Off),
        );
        let viewport = Viewport {
            physical_position: UVec2::splat(32),
            physical_size: UVec2::splat(32),
            ..default()
        };
        let camera = Camera {
            order: 1,
            viewport: Some(viewport),
            clear_color: ClearColorConfig::None,
            ..default()
        };
        stage.spawn((
            Camera3d::default(),
            camera,
            like_first,
            Transform::from_xyz(0.0, 1.0, 5.0),
        ));
        let both = stage.shot();
        assert!(both.at(0.75, -0.75)[0] > 150 && both.at(0.5, 0.5)[0] > 200);
        both.expect(-0.5, 0.5, BLACK).expect(0.75, -0.25, BLACK);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_blade_is_unlit_and_additive_and_sweeps_a_fading_fan() {
    on_stage(|stage| {
        stage
            .app
            .insert_resource(ClearColor(Color::srgb(0.0, 0.0, 1.0)));
        stage.file("blade.tga", tga(1, &[RED]));
        let root = stage.file("m.mdl", models::saber()).spawn_model("m.mdl");
        stage.shot().expect(0.05, 0.5, [0, 0, 255]);
        stage.entity(root).insert(Saber::Ignited);
        stage.advance(1.0);
        stage
            .shot()
            .expect(0.05, 0.5, [255, 0, 255])
            .expect(0.15, 0.5, [0, 0, 255]);

        // The first swing has the fan's shader compiled.
        let turned =
            |degrees: f32| Transform::from_rotation(Quat::from_rotation_z(degrees.to_radians()));
        stage.entity(root).insert(turned(-90.0));
        stage.advance(0.06);
        stage.shot();
        stage.advance(0.1);
        stage.shot().expect(0.5, 0.5, [0, 0, 255]);

        // Halfway round, the two fans add up to half the brightness.
        let shot = move_in(stage, 0.06, root, turned(0.0));
        shot.expect(0.5, 0.51, [128, 0, 255])
            .expect(0.55, 0.55, [128, 0, 255]);
        shot.expect(0.65, 0.65, [0, 0, 255])
            .expect(-0.5, 0.5, [0, 0, 255]);
    });
}
