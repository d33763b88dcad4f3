//! Blending, fog and light under `GameLook`, and what it leaves alone.

use bevy::{
    camera::{Hdr, Viewport},
    core_pipeline::{
        oit::OrderIndependentTransparencySettings,
        prepass::{DeferredPrepass, DepthPrepass},
        tonemapping::Tonemapping,
    },
    prelude::*,
};
use bevy_mdl::{effects::Saber, prelude::*};

use super::{
    scenery::sun,
    stage::{Device, Stage, on_stage},
};
use crate::{effects::models, props::*};

const GREY: Texel = [128, 128, 128, 255];
const ADDITIVE: &str = "blending additive";

/// Half-transparent white over black, and 128 added to 128.
fn expect_both_sums(stage: &mut Stage, camera: impl Bundle, sums: [u8; 2]) {
    stage.reset();
    stage.entity(stage.camera).insert(camera);
    stage
        .plain("veil", with_alpha(WHITE, 128), "")
        .plain("grey", GREY, "")
        .plain("glow", GREY, ADDITIVE);
    let [veil, _] = row([glowing("veil"), glowing("veil")]);
    let [_, grey] = row([glowing("grey"), glowing("grey")]);
    let [_, glow] = row([glowing("glow"), glowing("glow")]);
    stage.show([veil, grey, at_depth(glow, 0.5)]);
    let shot = stage.shot();
    for (x, sum) in [-0.5, 0.5].into_iter().zip(sums) {
        let found = shot.at(x, 0.0);
        assert!(
            found.iter().all(|it| it.abs_diff(sum) <= 2),
            "{found:?} is not {sum}"
        );
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn meshes_blend_display_values_only_with_the_component() {
    on_stage(|stage| {
        let look = GameLook::default;
        expect_both_sums(stage, (), [188, 176]);
        expect_both_sums(stage, (look(), Tonemapping::TonyMcMapface), [128, 255]);
        expect_both_sums(stage, (look(), Msaa::Sample4), [128, 255]);
        expect_both_sums(stage, (look(), Hdr, Tonemapping::TonyMcMapface), [128, 255]);
        expect_both_sums(stage, (look(), DepthPrepass, DeferredPrepass), [128, 255]);
        let oit = OrderIndependentTransparencySettings::default();
        expect_both_sums(stage, (look(), oit), [128, 255]);

        stage
            .entity(stage.camera)
            .remove::<(GameLook, OrderIndependentTransparencySettings)>();
        stage.shot().expect_row([[188; 3], [176; 3]]);
        stage.game_look().shot().expect_row([[128; 3], [255; 3]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_sums_hold_with_msaa_within_webgl2s_limits() {
    if crate::support::in_own_process("") {
        let stage = &mut Stage::new(Device::WebGl2);
        expect_both_sums(stage, (GameLook::default(), Msaa::Sample4), [128, 255]);
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn each_camera_of_a_split_screen_has_its_own_look() {
    on_stage(|stage| {
        stage
            .plain("veil", with_alpha(WHITE, 128), "")
            .show([glowing("veil")]);
        let left = stage.camera;
        let right = stage.entity(left).clone_and_spawn_with_opt_in(|it| {
            it.allow::<(
                Camera3d,
                Projection,
                Transform,
                Msaa,
                Tonemapping,
                bevy::camera::RenderTarget,
            )>();
        });
        for (order, camera) in [(0, left), (1, right)] {
            stage.entity(camera).insert(Camera {
                order: order as isize,
                viewport: Some(Viewport {
                    physical_position: UVec2::new(32 * order, 0),
                    physical_size: UVec2::new(32, 64),
                    ..default()
                }),
                ..default()
            });
        }
        stage.game_look().shot().expect_row([[128; 3], [188; 3]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_picture_is_clamped_after_every_draw() {
    on_stage(|stage| {
        stage.game_look().background([200; 3]);
        stage
            .plain("glow", WHITE, ADDITIVE)
            .plain("soot", [0, 0, 0, 128], "");
        stage.show([glowing("glow"), at_depth(glowing("soot"), 0.5)]);
        stage.shot().expect_middle([127; 3]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn particles_flares_and_blades_blend_display_values() {
    on_stage(|stage| {
        stage.game_look().background([64; 3]);
        stage
            .plain("white", WHITE, "")
            .plain("blade", [100, 100, 100, 255], "");
        let expect = |stage: &mut Stage, root: Entity, [x, y]: [f32; 2], color| {
            stage.shot().expect(x, y, color);
            stage.entity(root).despawn();
        };
        let smoke = stage.show_particle("smoke", "texture white; alphaStart 0.5");
        expect(stage, smoke, [0.0, 0.0], [160; 3]);
        let lines = "texture white; blend Lighten; alphaStart 0.5; colorStart 1 0.5 0";
        let fire = stage.show_particle("fire", lines);
        expect(stage, fire, [0.0, 0.0], [192, 128, 64]);
        let flare = stage
            .file("flare.mdl", models::flare("blade"))
            .spawn_model("flare.mdl");
        expect(stage, flare, [0.5, 0.5], [164, 64, 64]);

        // One of its two planes is seen edge on.
        let saber = stage
            .file("saber.mdl", models::saber())
            .spawn_model("saber.mdl");
        stage.entity(saber).insert(Saber::Ignited);
        stage.advance(1.0);
        stage.shot().expect(0.05, 0.4, [164; 3]);
        // Its trail fades, so it adds less than the blade does.
        stage
            .entity(saber)
            .insert(Transform::from_xyz(0.8, 0.0, 0.0));
        stage.app.step(0.05);
        let [trail, ..] = stage.shot().at(0.6, 0.4);
        stage.entity(stage.camera).remove::<GameLook>();
        let [linear, ..] = stage.shot().at(0.6, 0.4);
        assert!(
            linear > 64 && trail > linear + 10,
            "{trail} against {linear}"
        );
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn fog_mixes_display_values() {
    on_stage(|stage| {
        // Everything is 5 m away, so half of it is fog.
        let fog = DistanceFog {
            color: Color::srgb_u8(200, 0, 100),
            falloff: FogFalloff::Linear {
                start: 0.0,
                end: 10.0,
            },
            ..default()
        };
        stage.game_look();
        stage.entity(stage.camera).insert(fog);
        let wall = stage.plain("green", GREEN, "").show([glowing("green")]);
        stage.shot().expect_middle([100, 128, 50]);
        stage.entity(wall).despawn();
        stage.show_particle("smoke", "texture green; alphaStart 0.5");
        stage.shot().expect_middle([50, 64, 25]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn no_light_makes_a_surface_brighter_than_its_texture() {
    on_stage(|stage| {
        stage.spawn(sun(1.5));
        stage.plain("grey", GREY, "").show([lit("grey")]);
        assert!(stage.shot().at(0.0, 0.0)[0] > 180);
        stage.game_look().shot().expect_middle([128; 3]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_apps_own_things_keep_their_colours() {
    on_stage(|stage| {
        stage.background([10, 90, 200]);
        stage
            .entity(stage.camera)
            .insert((Msaa::Sample4, IsDefaultUiCamera));
        let squares = [
            (-0.8, AlphaMode::Opaque),
            (-0.3, AlphaMode::Blend),
            (0.2, AlphaMode::Add),
        ];
        for (y, mode) in squares {
            let square = stage.own_square(Color::srgba_u8(200, 100, 3, 128), mode, 0.0);
            let place = Transform::from_xyz(-0.6, y, 0.0).with_scale(Vec3::splat(0.2));
            stage.entity(square).insert(place);
        }
        let mut line = GizmoAsset::new();
        line.line(
            Vec3::new(-1.0, 0.6, 0.0),
            Vec3::new(0.0, 0.6, 0.0),
            Color::srgb_u8(30, 160, 90),
        );
        let handle = stage.app.world_mut().add_asset(line);
        let line_config = GizmoLineConfig {
            width: 4.0,
            ..default()
        };
        stage.spawn((
            Gizmo {
                handle,
                line_config,
                ..default()
            },
            Transform::IDENTITY,
        ));
        let panel = Node {
            width: px(16),
            height: px(6),
            ..default()
        };
        stage.spawn((
            panel,
            BackgroundColor(Color::srgb_u8(90, 30, 160)),
            Transform::IDENTITY,
        ));
        stage.plain("veil", with_alpha(WHITE, 128), "");
        let [_, veil] = row([glowing("veil"), glowing("veil")]);
        stage.show([veil]);

        let plain = stage.shot();
        let look = stage.game_look().shot();
        for y in [-0.8, -0.3, 0.2, -0.55, 0.6, 0.95] {
            assert_eq!(look.at(-0.6, y), plain.at(-0.6, y), "at {y}");
        }
        look.expect(-0.6, 0.6, [30, 160, 90])
            .expect(-0.6, 0.95, [90, 30, 160]);
        look.expect(0.5, 0.0, [133, 173, 228]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn an_hdr_cameras_bright_light_shows_through() {
    on_stage(|stage| {
        stage.game_look();
        stage.entity(stage.camera).insert(Hdr);
        stage.own_square(
            LinearRgba::rgb(1.8, 0.0, 0.0).into(),
            AlphaMode::Opaque,
            -1.0,
        );
        stage
            .plain("soot", [0, 0, 0, 128], "")
            .show([glowing("soot")]);
        // Half of 255 is 0.21 as light, and half of the other 0.8 is added to that.
        stage.shot().expect_middle([205, 0, 0]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_background_is_behind_everything_wherever_it_stands() {
    on_stage(|stage| {
        stage
            .plain("sky", BLUE, "")
            .plain("cloud", with_alpha(WHITE, 128), "")
            .plain("red", RED, "");
        let backdrop = |name, z| {
            let mut mesh = at_depth(glowing(name), z);
            mesh.background_geometry = true;
            mesh
        };
        let [wall, _] = row([glowing("red"), glowing("red")]);
        stage.show([
            backdrop("sky", 1.0),
            backdrop("cloud", 2.0),
            at_depth(wall, -1.0),
        ]);
        stage.shot().expect_row([[255, 0, 0], [188, 188, 255]]);
        stage.game_look();
        stage.entity(stage.camera).insert(DepthPrepass);
        stage.shot().expect_row([[255, 0, 0], [128, 128, 255]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_mesh_with_only_a_lightmap_shows_that() {
    on_stage(|stage| {
        stage
            .plain("baked", [40, 120, 200, 255], "")
            .plain("red", RED, "");
        let mut bare = lightmapped("", "baked");
        bare.texture = None;
        stage.show(row([bare, glowing("red")]));
        stage.shot().expect_row([[40, 120, 200], [255, 0, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_particles_texture_plays_its_own_flipbook() {
    on_stage(|stage| {
        let txi = "proceduretype cycle\nnumx 2\nnumy 1\nfps 2";
        stage.picture("frames", 2, &[RED, GREEN], txi);
        stage.show_particle("m", "texture frames");
        for color in [[255, 0, 0], [0, 255, 0], [255, 0, 0]] {
            stage.advance(0.2);
            stage.shot().expect_middle(color);
            stage.advance(0.3);
        }
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn large_stand_ins_for_a_missing_texture_are_faint() {
    on_stage(|stage| {
        // They may cover 2 square metres, and this one has 16.
        stage
            .game_look()
            .show_particle("m", "texture lost; sizeStart 4");
        stage.shot().expect_middle([32; 3]);
    });
}
