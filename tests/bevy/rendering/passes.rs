//! The extended material with the rest of Bevy's renderer.

use std::f32::consts::FRAC_PI_4;

use bevy::{
    camera::Hdr,
    core_pipeline::{
        oit::OrderIndependentTransparencySettings,
        prepass::{DeferredPrepass, DepthPrepass, MotionVectorPrepass, NormalPrepass},
    },
    light::DirectionalLightShadowMap,
    prelude::*,
};
use bevy_mdl::format::kotor::{Bone, Classification, Mesh, MeshKind, Model, Skin};

use super::{
    scenery::sun,
    stage::{Stage, on_stage},
};
use crate::props::*;

/// Needs the extension, and looks as a plain mesh does under direct light.
fn extended(texture: &str) -> Mesh {
    build!(Mesh {
        ambient: Vec3::ZERO,
        ..lit(texture)
    })
}

/// A cut-out that follows the root node, and glass, before a wall.
fn shows_with(stage: &mut Stage, camera: impl Bundle) {
    let skin = build!(Skin {
        bones: vec![Bone::default()],
        joints: vec![[0; 4]; 4],
        weights: vec![[1.0, 0.0, 0.0, 0.0]; 4],
    });
    let leaf = build!(Mesh {
        kind: MeshKind::Skin(skin),
        ..extended("leaf")
    });
    stage.picture("leaf", 2, &[with_alpha(RED, 0), RED], "filter 0");
    stage
        .plain("glass", with_alpha(GREEN, 128), "")
        .plain("wall", BLUE, "")
        .plain("white", WHITE, "");
    let wall = at_depth(lightmapped("wall", "white"), -1.0);
    stage.show(row([leaf, extended("glass")]).into_iter().chain([wall]));
    stage.spawn(sun(1.0));
    stage.entity(stage.camera).insert(camera);
    stage
        .shot()
        .expect_row([[0, 0, 255], [255, 0, 0], [0, 188, 188], [0, 188, 188]]);
}

/// Puts a narrow caster out of sight on the right, and returns whether its shadow is in the middle.
fn casts_shadow(stage: &mut Stage, caster: Mesh, classification: Classification) -> bool {
    let mut caster = at_depth(caster, 2.0);
    caster
        .positions
        .iter_mut()
        .for_each(|[x, ..]| *x = 2.0 + *x / 2.0);
    stage
        .plain("white", WHITE, "")
        .plain("glow", WHITE, "blending additive");
    stage.show([extended("white")]);
    let name = format!(
        "{classification:?}{}{}",
        caster.shadow,
        caster.texture.as_ref().unwrap()
    );
    let model = build!(Model {
        classification,
        ..model([caster])
    });
    let caster = stage
        .put_model(&name, &model)
        .spawn_model(&format!("{name}.mdl"));
    let shot = stage.shot();
    stage.entity(caster).despawn();
    assert!(shot.at(-0.9, 0.0)[0] > 200, "the floor is lit");
    shot.at(0.0, 0.0) == [0; 3]
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn skins_and_cut_outs_agree_with_the_prepasses() {
    on_stage(|stage| {
        shows_with(stage, (DepthPrepass, NormalPrepass, MotionVectorPrepass));
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_deferred_hdr_camera_draws_the_same() {
    on_stage(|stage| {
        shows_with(stage, (DepthPrepass, DeferredPrepass, Hdr));
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn multisampling_draws_the_same() {
    on_stage(|stage| {
        shows_with(stage, Msaa::Sample4);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn order_independent_transparency_draws_the_same() {
    on_stage(|stage| {
        shows_with(stage, OrderIndependentTransparencySettings::default());
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn flagged_meshes_and_all_of_a_characters_cast_shadows() {
    on_stage(|stage| {
        stage
            .app
            .insert_resource(DirectionalLightShadowMap { size: 256 });
        let light = DirectionalLight {
            shadow_maps_enabled: true,
            ..sun(1.0)
        };
        stage.spawn((
            light,
            Transform::from_rotation(Quat::from_rotation_y(FRAC_PI_4)),
        ));
        let flagged = |mesh| {
            build!(Mesh {
                shadow: true,
                ..mesh
            })
        };
        assert!(casts_shadow(
            stage,
            flagged(extended("white")),
            Classification::Other
        ));
        assert!(!casts_shadow(
            stage,
            extended("white"),
            Classification::Other
        ));
        assert!(casts_shadow(
            stage,
            extended("white"),
            Classification::Character
        ));
        assert!(!casts_shadow(
            stage,
            flagged(lit("glow")),
            Classification::Character
        ));
    });
}
