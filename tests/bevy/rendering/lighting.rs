//! Colour = texture x light, with light summed from display values and clamped.

use bevy::{camera::Exposure, prelude::*};
use bevy_mdl::{
    format::kotor::{Mesh, Model},
    material::MdlMaterialSettings,
};

use super::{scenery::sun, stage::on_stage};
use crate::props::*;

const CLAY: Texel = [200, 160, 120, 255];
const GREY: Texel = [102, 102, 102, 255];

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_lightmap_multiplies_the_texture_by_its_own_uvs() {
    on_stage(|stage| {
        stage
            .plain("clay", CLAY, "")
            .picture("baked", 1, &[GREY, WHITE], "filter 0");
        stage.show([build!(Mesh {
            uvs: vec![[0.5; 2]; 4],
            ..lightmapped("clay", "baked")
        })]);
        stage
            .shot()
            .expect(0.0, -0.5, [80, 64, 48])
            .expect(0.0, 0.5, [200, 160, 120]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_lightmap_replaces_ambient_light_unless_it_is_missing() {
    on_stage(|stage| {
        stage
            .plain("clay", CLAY, "")
            .plain("baked", GREY, "")
            .ambient(1.0);
        stage.show(row([
            lightmapped("clay", "baked"),
            lightmapped("clay", "absent"),
        ]));
        stage.shot().expect_row([[80, 64, 48], [200, 160, 120]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn only_lights_that_are_not_baked_add_to_a_lightmap() {
    on_stage(|stage| {
        stage
            .plain("clay", CLAY, "")
            .plain("baked", GREY, "")
            .show([lightmapped("clay", "baked")]);
        let light = stage.spawn(DirectionalLight {
            affects_lightmapped_mesh_diffuse: false,
            ..sun(0.4)
        });
        stage.shot().expect_row([[80, 64, 48]]);
        stage.entity(light).insert(sun(0.4));
        stage.shot().expect_row([[160, 128, 96]]);
        stage.entity(light).insert(sun(2.0));
        stage.shot().expect_row([[200, 160, 120]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn self_illumination_lights_the_texture_and_never_passes_it() {
    on_stage(|stage| {
        let half = build!(Mesh {
            self_illumination: Vec3::new(0.5, 0.0, 1.0),
            ..lit("clay")
        });
        stage
            .plain("clay", CLAY, "")
            .show(row([lit("clay"), half, glowing("clay")]));
        stage
            .shot()
            .expect_row([[0; 3], [100, 0, 120], [200, 160, 120]]);
        stage.spawn(sun(0.75));
        stage
            .shot()
            .expect(0.0, 0.0, [200, 120, 120])
            .expect(0.7, 0.0, [200, 160, 120]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn self_illumination_adds_to_a_lightmap_unless_switched_off() {
    on_stage(|stage| {
        let mesh = build!(Mesh {
            self_illumination: Vec3::splat(0.2),
            ..lightmapped("clay", "baked")
        });
        stage
            .plain("clay", CLAY, "")
            .plain("baked", GREY, "")
            .show([mesh]);
        stage.shot().expect_row([[120, 96, 72]]);
        stage
            .app
            .world_mut()
            .resource_mut::<MdlMaterialSettings>()
            .self_illumination_on_lightmaps = false;
        stage.shot().expect_row([[80, 64, 48]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn baked_light_and_self_illumination_ignore_exposure() {
    on_stage(|stage| {
        let half = build!(Mesh {
            self_illumination: Vec3::splat(0.5),
            ..lit("clay")
        });
        stage.plain("clay", CLAY, "").plain("baked", GREY, "");
        stage.show(row([lightmapped("clay", "baked"), half, glowing("clay")]));
        stage.entity(stage.camera).insert(Exposure::SUNLIGHT);
        stage
            .shot()
            .expect_row([[80, 64, 48], [100, 80, 60], [200, 160, 120]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn diffuse_tints_direct_light_and_ambient_tints_ambient_light() {
    on_stage(|stage| {
        let tinted = |diffuse, ambient| {
            build!(Mesh {
                diffuse,
                ambient,
                ..lit("white")
            })
        };
        let (warm, cold) = (Vec3::new(1.0, 0.6, 0.0), Vec3::new(0.0, 0.4, 1.0));
        stage
            .plain("white", WHITE, "")
            .show(row([tinted(warm, cold), tinted(warm, warm)]));
        let light = stage.spawn(sun(1.0));
        stage.shot().expect_row([[255, 153, 0], [255, 153, 0]]);
        stage.entity(light).despawn();
        stage.ambient(1.0);
        stage.shot().expect_row([[0, 102, 255], [255, 153, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_diffuse_colour_above_one_does_not_burn_the_texture_out() {
    on_stage(|stage| {
        stage.plain("clay", CLAY, "").show([build!(Mesh {
            diffuse: Vec3::splat(2.0),
            ..lit("clay")
        })]);
        stage.spawn(sun(1.0));
        stage.shot().expect_row([[200, 160, 120]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn fog_covers_all_but_additive_meshes_and_exempt_models() {
    on_stage(|stage| {
        stage.plain("red", RED, "").plain("white", WHITE, "").plain(
            "glow",
            RED,
            "blending additive",
        );
        let [first, second, third, fourth] = row([
            glowing("red"),
            lightmapped("red", "white"),
            lit("glow"),
            glowing("red"),
        ]);
        stage.show([first, second, third]);
        let exempt = build!(Model {
            affected_by_fog: false,
            ..model([fourth])
        });
        stage.put_model("exempt", &exempt).spawn_model("exempt.mdl");
        stage.entity(stage.camera).insert(DistanceFog {
            color: Color::srgb(0.0, 0.0, 1.0),
            falloff: FogFalloff::Linear {
                start: 0.0,
                end: 1.0,
            },
            ..default()
        });
        stage
            .shot()
            .expect_row([[0, 0, 255], [0, 0, 255], [255, 0, 0], [255, 0, 0]]);
    });
}
