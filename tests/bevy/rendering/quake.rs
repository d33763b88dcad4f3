//! Frames of vertices, and the stages of shaders.

use std::f32::consts::PI;

use bevy::prelude::*;
use bevy_mdl::MdlFrame;

use super::stage::{Device, Stage, on_stage};
use crate::{props::tga, quake_files::Shape};

/// Shows a model that faces the camera.
fn show(stage: &mut Stage, name: &str, bytes: Vec<u8>) -> Entity {
    let root = stage.file(name, bytes).spawn_model(name);
    stage
        .entity(root)
        .insert(Transform::from_rotation(Quat::from_rotation_y(PI)));
    root
}

fn show_shader(stage: &mut Stage, body: &str, shape: Shape) -> Entity {
    stage.file(
        "scripts/a.shader",
        format!("models/plate\n{{\n{}\n}}", body.replace(';', "\n")),
    );
    stage
        .file("red.tga", tga(1, &[[200, 0, 0, 255]]))
        .file("half.tga", tga(1, &[[0, 100, 200, 128]]));
    stage.file(
        "halves.tga",
        tga(
            8,
            &[[255, 0, 0, 255], [0, 255, 0, 0]]
                .map(|it| [it; 4])
                .concat(),
        ),
    );
    stage.game_look().background([40, 40, 40]);
    show(stage, "a.md3", shape.md3())
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn rendering_folds_stages_as_the_game_blends_them() {
    for (body, expected) in [
        ("{;map red;};{;map half;blendFunc blend;}", [100, 50, 100]),
        (
            "{;map red;};{;map half;blendFunc GL_ONE GL_ONE_MINUS_SRC_ALPHA;}",
            [100, 100, 200],
        ),
        (
            "{;map $whiteimage;rgbGen const ( 1 0.5 0.5 );};{;map half;blendFunc filter;}",
            [0, 50, 100],
        ),
        (
            "{;map red;blendFunc add;};{;map half;blendFunc add;}",
            [240, 140, 240],
        ),
        (
            "{;map half;blendFunc blend;alphaGen const 0.5;}",
            [30, 55, 80],
        ),
        (
            "{;map red;rgbGen lightingDiffuse;};{;map half;blendFunc add;}",
            [0, 100, 200],
        ),
        ("{;map red;};{;map half;alphaFunc LT128;}", [200, 0, 0]),
        ("cull back;{;map red;}", [40, 40, 40]),
        ("surfaceparm nodraw", [40, 40, 40]),
    ] {
        on_stage(move |stage| {
            show_shader(stage, body, Shape::square([""]));
            stage.shot().expect(0.0, 0.0, expected);
        });
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn rendering_moves_stages_and_turns_sprites() {
    on_stage(|stage| {
        show_shader(
            stage,
            "{;map halves;alphaFunc GE128;tcMod scroll 0.5 0;}",
            Shape::square([""]),
        );
        stage.shot().expect_row([[255, 0, 0], [40, 40, 40]]);
        stage.advance(1.0);
        stage.shot().expect_row([[40, 40, 40], [255, 0, 0]]);
    });
    on_stage(|stage| {
        let root = show_shader(
            stage,
            "deformVertexes autosprite;{;map halves;}",
            Shape::square([""]),
        );
        stage
            .entity(root)
            .insert(Transform::from_rotation(Quat::from_rotation_y(PI / 2.0)));
        stage.shot().expect_row([[255, 0, 0], [0, 255, 0]]);
    });
}

fn expect_any_frame_in_either_material(stage: &mut Stage) {
    // The last of its frames lies to the right of the middle.
    let mut shape = Shape::square((0..300).map(|_| "a"));
    for (index, (_, points)) in shape.frames.iter_mut().enumerate() {
        for point in points {
            *point = Vec3::new(
                (index % 100) as f32,
                point.y + if index == 299 { 40.0 } else { -40.0 },
                point.z + (index / 100) as f32,
            );
        }
    }
    // The first colour glows, which takes the extended material, and the second does not.
    for (name, index, color) in [("a.mdl", 254, [255; 3]), ("b.mdl", 15, [0; 3])] {
        stage.reset();
        stage.background([0, 0, 255]);
        let root = show(stage, name, shape.mdl(&[[index; 64]], &[]));
        stage.shot().expect_row([color, [0, 0, 255]]);
        let part = stage.app.node(root, "model");
        stage.entity(part).insert(MdlFrame::new(299));
        stage.shot().expect_row([[0, 0, 255], color]);
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn rendering_shows_any_frame() {
    on_stage(expect_any_frame_in_either_material);
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn rendering_shows_any_frame_within_webgl2s_limits() {
    if crate::support::in_own_process("") {
        expect_any_frame_in_either_material(&mut Stage::new(Device::WebGl2));
    }
}
