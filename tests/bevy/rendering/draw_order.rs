//! The order in which `GameLook` draws. Additive squares write no depth, so a square that is drawn
//! later dims them even from behind.

use bevy::prelude::*;
use bevy_mdl::{effects::Saber, format::kotor};

use super::stage::{Stage, on_stage};
use crate::{effects::models, props::*};

/// A glowing square with a lightmap, which makes its model a room.
fn fixture(texture: &str, z: f32) -> kotor::Mesh {
    let mut mesh = at_depth(lightmapped(texture, "white"), z);
    mesh.self_illumination = Vec3::ONE;
    mesh
}

fn set(stage: &mut Stage) {
    (stage.game_look())
        .plain("white", WHITE, "")
        .plain("glow", [200, 0, 0, 255], "blending additive")
        .plain("soot", [0, 0, 0, 128], "");
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_rooms_meshes_go_by_falling_mean_alpha() {
    on_stage(|stage| {
        set(stage);
        // The solid texture comes first, although it is nearer.
        let room = stage.show_as("a", [fixture("soot", 0.0), fixture("glow", 1.0)]);
        stage.shot().expect_middle([100, 0, 0]);
        stage.entity(room).despawn();

        // A TPC's own figure counts, and not its pixels.
        let mut stated = raw_tpc([1, 1], 1, &[[200, 0, 0, 255]], "blending additive\n");
        stated[4..8].copy_from_slice(&0.25_f32.to_le_bytes());
        stage.file("stated.tpc", stated);
        stage.show_as("b", [fixture("soot", 0.0), fixture("stated", 1.0)]);
        stage.shot().expect_middle([200, 0, 0]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn objects_follow_the_room_and_so_do_its_moving_parts() {
    on_stage(|stage| {
        set(stage);
        stage.plain("haze", [200, 0, 0, 64], "blending additive");
        let room = stage.show_as("room", [fixture("haze", 1.0)]);
        let object = stage.show_as("object", [glowing("soot")]);
        stage.shot().expect_middle([25, 0, 0]);
        stage.entity(room).despawn();
        stage.entity(object).despawn();

        let mut room = model([fixture("haze", 1.0), fixture("soot", 0.0)]);
        room.nodes[2].name = "PropA".into();
        stage.show_model(&room);
        stage.shot().expect_middle([25, 0, 0]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn objects_are_drawn_whole_from_far_to_near() {
    on_stage(|stage| {
        set(stage);
        stage.show_as("near", [glowing("soot")]);
        let far = stage.show_as("far", [at_depth(glowing("glow"), 3.0)]);
        stage
            .entity(far)
            .insert(Transform::from_xyz(0.0, 0.0, -2.0));
        stage.shot().expect_middle([100, 0, 0]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn emitters_follow_objects_and_blades_follow_emitters() {
    on_stage(|stage| {
        set(stage);
        let object = stage.show_as("object", [glowing("glow")]);
        stage
            .entity(object)
            .insert(Transform::from_xyz(0.0, 0.0, 2.0));
        stage.show_particle("smoke", "texture soot");
        stage.plain("blade", [0, 200, 0, 255], "");
        let saber = stage
            .file("saber.mdl", models::saber())
            .spawn_model("saber.mdl");
        let behind = Transform::from_xyz(-0.05, -0.4, -2.0);
        stage.entity(saber).insert((Saber::Ignited, behind));
        stage.advance(1.0);
        stage.shot().expect_middle([100, 200, 0]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_apps_transparent_things_show_on_both_sides_of_a_rooms_glass() {
    on_stage(|stage| {
        set(stage);
        stage.plain("floor", [0, 0, 200, 240], "");
        stage.show_as("room", [fixture("floor", -2.0), fixture("soot", 0.0)]);
        stage.own_square(Color::srgb_u8(200, 0, 0), AlphaMode::Add, -1.0);
        stage.own_square(Color::srgb_u8(0, 200, 0), AlphaMode::Add, 1.0);
        stage.shot().expect_middle([100, 200, 94]);
    });
}
