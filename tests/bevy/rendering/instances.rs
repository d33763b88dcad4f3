//! What differs between instances of one model.

use bevy::prelude::*;
use bevy_mdl::{
    format::kotor::{ControllerId, Mesh, Model},
    material::{MdlFade, MdlHologram, MdlTextureOverride},
    prelude::*,
};

use super::stage::{Stage, on_stage};
use crate::props::*;

/// Spawns a model twice, on the left and on the right, and returns the left one.
fn twins(stage: &mut Stage, model: &Model) -> Entity {
    let [left, right] = [stage.show_model(model), stage.spawn_model("prop.mdl")];
    stage
        .entity(left)
        .insert(Transform::from_xyz(-1.0, 0.0, 0.0));
    stage
        .entity(right)
        .insert(Transform::from_xyz(1.0, 0.0, 0.0));
    left
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_clip_changes_the_alpha_of_its_own_instance() {
    on_stage(|stage| {
        let model = with_clip(model([glowing("red")]), ControllerId::Alpha, [1.0], [0.0]);
        let left = twins(stage.plain("red", RED, ""), &model);
        stage
            .app
            .animate(left, |animator| _ = animator.play("change"));
        stage.advance(0.5);
        stage.shot().expect_row([[188, 0, 0], [255, 0, 0]]);
        stage.advance(0.6);
        stage.shot().expect_row([[0; 3], [255, 0, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_clip_changes_the_self_illumination_of_its_own_instance() {
    on_stage(|stage| {
        let model = with_clip(
            model([lit("white")]),
            ControllerId::SelfIllumination,
            [0.0; 3],
            [1.0, 0.4, 0.0],
        );
        let left = twins(stage.plain("white", WHITE, ""), &model);
        stage
            .app
            .animate(left, |animator| _ = animator.play("change"));
        stage.advance(0.5);
        stage.shot().expect_row([[128, 51, 0], [0; 3]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_fade_shows_on_the_next_frame_and_goes_as_quickly() {
    on_stage(|stage| {
        let left = twins(stage.plain("red", RED, ""), &model([glowing("red")]));
        // Compiles both pipelines.
        stage.entity(left).insert(MdlFade(0.9));
        stage.shot();
        stage.entity(left).remove::<MdlFade>();
        stage.next_frame().expect_row([[255, 0, 0]; 2]);
        stage.entity(left).insert(MdlFade(0.5));
        stage.next_frame().expect_row([[188, 0, 0], [255, 0, 0]]);
        stage.entity(left).insert(MdlFade(0.25));
        stage.next_frame().expect_row([[137, 0, 0], [255, 0, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn an_override_brings_its_own_txi() {
    on_stage(|stage| {
        stage
            .plain("red", RED, "")
            .plain("glow", GREEN, "blending additive")
            .background([0, 0, 255]);
        let left = twins(stage, &model([glowing("red")]));
        let glow = stage.load("glow.tga");
        stage
            .entity(left)
            .insert(MdlTextureOverride::default().with_diffuse(glow));
        stage.shot().expect_row([[0, 255, 255], [255, 0, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn an_environment_override_turns_alpha_into_a_mask() {
    on_stage(|stage| {
        stage
            .plain("armour", with_alpha(GREEN, 128), "")
            .put("room.tpc", &cube_tpc());
        let left = twins(stage, &model([glowing("armour")]));
        let room = stage.load("room.tpc");
        stage
            .entity(left)
            .insert(MdlTextureOverride::default().with_environment(room));
        stage.shot().expect_row([[127, 128, 127], [0, 188, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_hologram_leaves_out_the_meshes_marked_for_it() {
    on_stage(|stage| {
        let teeth = build!(Mesh {
            hide_in_hologram: true,
            ..glowing("red")
        });
        let left = twins(
            stage.plain("red", RED, ""),
            &model([teeth, at_depth(glowing("absent"), -1.0)]),
        );
        stage.entity(left).insert(MdlHologram);
        stage.shot().expect_row([[255; 3], [255, 0, 0]]);
        stage.entity(left).remove::<MdlHologram>();
        stage.shot().expect_row([[255, 0, 0]; 2]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_scene_is_drawn_like_a_root() {
    on_stage(|stage| {
        stage
            .plain("red", RED, "")
            .put_model("prop", &model([glowing("red")]));
        let scene = stage.load("prop.mdl#Scene");
        stage.spawn(WorldAssetRoot(scene));
        stage.app.until(|world| {
            world
                .query::<&MdlInstance>()
                .iter(world)
                .any(MdlInstance::is_ready)
        });
        stage.shot().expect_row([[255, 0, 0]]);
    });
}
