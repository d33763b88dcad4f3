//! The pixels of each way to face, blend and texture particles.

use bevy::{camera::Viewport, prelude::*};
use bevy_mdl::{MdlRoot, effects::PrewarmParticles, material::MdlFade};

use super::stage::{Shot, Stage, on_stage};
use crate::{effects::models, particles::model, props::tga};

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
/// Half of white, as light.
const HALF: u8 = 188;

/// One opaque white particle, 1 m across, that never changes.
const SPRITE: &str = "update Single; birthrate 1; lifeExp -1; texture white; sizeStart 1; alphaStart 1; colorStart 1 1 1";
/// Points the emitter at the camera, or away from it.
const TOWARDS: &str = "orientation 1 0 0 1.570796";
const AWAY: &str = "orientation 1 0 0 -1.570796";

/// A picture of four squares, from the top left.
fn quarters(colors: [[u8; 3]; 4]) -> Vec<u8> {
    let texel = |index: usize| {
        let [red, green, blue] = colors[(1 - index / 128) * 2 + index % 16 / 8];
        [red, green, blue, 255]
    };
    tga(16, &(0..256).map(texel).collect::<Vec<_>>())
}

/// Spawns a model that has run for some seconds. Each emitter differs from [`SPRITE`] by some lines.
fn spawn(stage: &mut Stage, changes: &[&str], rest: &str, seconds: f32) -> Entity {
    let emitters: Vec<_> = changes
        .iter()
        .map(|lines| format!("{SPRITE}; {lines}"))
        .collect();
    let emitters: Vec<_> = emitters.iter().map(String::as_str).collect();
    let root = stage.spawn(PrewarmParticles(seconds));
    let name = format!("m{}.mdl", root.to_bits());
    stage
        .file("white.tga", quarters([WHITE; 4]))
        .file("four.tga", quarters([RED, GREEN, BLUE, WHITE]));
    let model = stage.file(&name, model(&emitters, rest)).load(&name);
    stage.entity(root).insert(MdlRoot(model)).id()
}

/// A picture of such a model alone.
fn picture(stage: &mut Stage, changes: &[&str], seconds: f32) -> Shot {
    let root = spawn(stage, changes, "", seconds);
    let shot = stage.shot();
    stage.entity(root).despawn();
    shot
}

fn look_from(stage: &mut Stage, eye: Vec3, up: Vec3) {
    let camera = stage.camera;
    stage
        .entity(camera)
        .insert(Transform::from_translation(eye).looking_at(Vec3::ZERO, up));
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_sprite_faces_the_camera_upright_and_spins() {
    on_stage(|stage| {
        look_from(stage, Vec3::new(3.0, 2.0, -3.0), Vec3::Y);
        let shot = picture(stage, &["texture four; sizeStart_y 1.6"], 0.0);
        shot.expect(-0.4, 0.7, RED)
            .expect(0.4, 0.7, GREEN)
            .expect(-0.4, -0.7, BLUE);
        shot.expect(0.6, 0.0, BLACK).expect(0.0, 0.9, BLACK);
        picture(stage, &["texture four; particleRot 1.570796"], 1.0).expect(-0.3, 0.3, GREEN);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_missing_texture_is_soft_and_round() {
    on_stage(|stage| {
        let shot = picture(stage, &["texture lost; xgrid 4; sizeStart 2"], 0.0);
        // One so large is made fainter.
        shot.expect(0.0, 0.0, [HALF; 3]).expect(0.8, 0.8, BLACK);
        assert!((70..150).contains(&shot.at(0.5, 0.0)[0]));
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn flipbook_cells_count_from_the_top_and_blend() {
    on_stage(|stage| {
        let book = "texture four; xgrid 2; ygrid 2; fps 1; frameEnd 3";
        picture(stage, &[book], 2.5)
            .expect(-0.35, 0.35, BLUE)
            .expect(0.35, -0.35, BLUE);
        picture(stage, &[&format!("{book}; m_bFrameBlending 1")], 0.5).expect(
            0.0,
            0.0,
            [HALF, HALF, 0],
        );
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_three_blends() {
    on_stage(|stage| {
        stage
            .app
            .insert_resource(ClearColor(Color::srgb(0.0, 0.0, 1.0)));
        let cases = [
            ("Normal", 0.5, [HALF, 0, HALF]),
            ("Lighten", 0.5, [HALF, 0, 255]),
            ("Punch-Through", 0.4, RED),
            ("Punch-Through", 0.3, BLUE),
        ];
        for (blend, alpha, expected) in cases {
            let emitter = format!("colorStart 1 0 0; blend {blend}; alphaStart {alpha}");
            picture(stage, &[&emitter], 0.0).expect(0.0, 0.0, expected);
        }
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn fixed_sprites_keep_their_plane_and_have_a_back() {
    on_stage(|stage| {
        let local = |turn: &str| format!("texture four; render Billboard_to_Local_Z; {turn}");
        let ground = "texture four; render Billboard_to_World_Z";
        let launch = "texture four; render Aligned_to_Particle_Dir";
        let upright = "texture four; render Aligned_to_World_Z";
        picture(stage, &[&local(TOWARDS)], 0.0).expect(-0.3, 0.3, RED);
        picture(stage, &[&local(AWAY), ground], 0.0).expect(-0.3, 0.3, BLACK);
        picture(stage, &[&(local(AWAY) + "; twosidedtex 1")], 0.0).expect(-0.3, 0.3, BLUE);
        picture(stage, &[launch], 0.0).expect(-0.3, 0.3, RED);

        look_from(stage, Vec3::Y * 5.0, Vec3::NEG_Z);
        picture(stage, &[ground], 0.0).expect(-0.3, 0.3, RED);
        // From 60 degrees above, an upright sprite is half as tall.
        look_from(stage, Vec3::new(2.5, 4.33, 0.0), Vec3::Y);
        picture(stage, &[upright], 0.0)
            .expect(-0.4, 0.15, RED)
            .expect(-0.4, 0.35, BLACK);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_streak_is_twice_as_wide_and_fades_to_its_tail() {
    on_stage(|stage| {
        // The head is at 0.5 and the tail at -0.5.
        let streak =
            "render Motion_Blur; position 0 0 -9.5; velocity 10; blurlength 0.1; sizeStart 0.25";
        let shot = picture(stage, &[streak], 1.0);
        assert!(shot.at(0.2, 0.52)[0] > 240 && (130..160).contains(&shot.at(0.2, -0.52)[0]));
        shot.expect(0.3, 0.0, BLACK)
            .expect(0.0, 0.62, BLACK)
            .expect(0.0, -0.62, BLACK);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn lightning_is_a_ribbon_to_its_target() {
    on_stage(|stage| {
        let bolt = "update Lightning; render Linked; position -0.75 0 0; lightningSubDiv 4; \
            sizeStart 0.25; sizeEnd 0.25; alphaEnd 1; colorEnd 1 1 1";
        spawn(
            stage,
            &[bolt],
            "node reference t; parent e0; position 1.5 0 0; endnode",
            0.0,
        );
        let shot = stage.shot();
        for step in -7..=7 {
            shot.expect(step as f32 / 10.0, 0.2, WHITE)
                .expect(step as f32 / 10.0, -0.3, BLACK);
        }
        shot.expect(0.85, 0.0, BLACK);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn render_order_outranks_distance() {
    on_stage(|stage| {
        let near = "colorStart 1 0 0; position 0 -1 0";
        picture(stage, &[near, "colorStart 0 1 0"], 0.0).expect(0.0, 0.0, RED);
        picture(stage, &[near, "colorStart 0 1 0; renderorder 1"], 0.0).expect(0.0, 0.0, GREEN);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn each_camera_sorts_and_faces_for_itself() {
    on_stage(|stage| {
        let front = stage.camera;
        let half = |x, order| Camera {
            viewport: Some(Viewport {
                physical_position: UVec2::new(x, 0),
                physical_size: UVec2::new(32, 64),
                ..default()
            }),
            order,
            ..default()
        };
        let back = stage.entity(front).clone_and_spawn_with_opt_in(|builder| {
            use bevy::{camera::RenderTarget, core_pipeline::tonemapping::Tonemapping};
            builder.allow::<(RenderTarget, Projection, Tonemapping, Msaa)>();
        });
        let behind = Transform::from_xyz(0.0, 0.0, -5.0).looking_at(Vec3::ZERO, Vec3::Y);
        stage
            .entity(back)
            .insert((Camera3d::default(), half(32, 1), behind));
        stage.entity(front).insert(half(0, 0));
        // A green particle that has flown towards the front camera, and a red newborn.
        let pair = format!(
            "{TOWARDS}; update Fountain; lifeExp 1.9; velocity 1; alphaEnd 1; sizeEnd 1; \
            colorStart 1 0 0; colorMid 0 1 0; colorEnd 0 1 0; percentStart 0.2; percentMid 0.3"
        );
        picture(stage, &[&pair], 2.1)
            .expect(-0.5, 0.0, GREEN)
            .expect(0.5, 0.0, RED);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn tint_and_fog_reach_only_whom_they_should() {
    on_stage(|stage| {
        stage.app.insert_resource(GlobalAmbientLight {
            color: Color::srgb(0.0, 1.0, 0.0),
            ..default()
        });
        let pair = [
            "position -0.5 0 0; m_isTinted 1",
            "position 0.5 0 0; blend Lighten",
        ];
        picture(stage, &pair, 0.0)
            .expect(-0.5, 0.0, GREEN)
            .expect(0.5, 0.0, WHITE);
        let camera = stage.camera;
        let falloff = FogFalloff::Linear {
            start: 0.0,
            end: 1.0,
        };
        stage.entity(camera).insert(DistanceFog {
            color: Color::srgb(0.0, 0.0, 1.0),
            falloff,
            ..default()
        });
        picture(stage, &pair, 0.0)
            .expect(-0.5, 0.0, BLUE)
            .expect(0.5, 0.0, WHITE);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn moving_fading_hiding_and_despawning_show_in_the_next_frame() {
    on_stage(|stage| {
        let root = spawn(stage, &["inherit 1"], "", 0.0);
        stage
            .entity(root)
            .insert(Transform::from_xyz(90.0, 0.0, 0.0));
        stage.shot().expect(0.0, 0.0, BLACK);
        stage.entity(root).insert(Transform::IDENTITY);
        stage.shot().expect(0.0, 0.0, WHITE);
        stage
            .entity(root)
            .insert(Transform::from_xyz(90.0, 0.0, 0.0));
        stage.next_frame().expect(0.0, 0.0, BLACK);
        stage
            .entity(root)
            .insert((Transform::from_xyz(0.6, 0.0, 0.0), MdlFade(0.5)));
        stage
            .next_frame()
            .expect(0.6, 0.0, [HALF; 3])
            .expect(0.0, 0.0, BLACK);
        stage.entity(root).insert(Visibility::Hidden);
        stage.next_frame().expect(0.6, 0.0, BLACK);
        stage.entity(root).insert(Visibility::Inherited);
        stage.next_frame().expect(0.6, 0.0, [HALF; 3]);
        stage.entity(root).despawn();
        stage.next_frame().expect(0.6, 0.0, BLACK);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_wall_hides_particles_from_a_default_camera() {
    on_stage(|stage| {
        let camera = stage.camera;
        let tone = bevy::core_pipeline::tonemapping::Tonemapping::default();
        stage
            .entity(camera)
            .insert((Projection::default(), Msaa::Sample4, tone));
        let world = stage.app.world_mut();
        let wall = Mesh3d(world.add_asset(Rectangle::new(2.0, 2.0)));
        let black = StandardMaterial {
            base_color: Color::BLACK,
            unlit: true,
            ..default()
        };
        let black = MeshMaterial3d::<StandardMaterial>(world.add_asset(black));
        stage.spawn((wall, black, Transform::from_xyz(1.0, 0.0, 1.0)));
        let shot = picture(stage, &["sizeStart 2"], 0.0);
        assert!(shot.at(-0.2, 0.0)[0] > 180);
        shot.expect(0.2, 0.0, BLACK);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_chunk_shows_its_own_model_in_place_of_the_sprite() {
    on_stage(|stage| {
        let square = models::square(1.0) + "; diffuse 0 0 0";
        stage.file(
            "rock.mdl",
            models::model(&models::node("trimesh", "face", &square)),
        );
        let _rock = stage.load::<bevy_mdl::Mdl>("rock.mdl");
        stage
            .app
            .insert_resource(ClearColor(Color::srgb(0.0, 0.0, 1.0)));
        spawn(
            stage,
            &["chunkname rock; sizeStart 0.25; velocity 0.5"],
            "",
            0.0,
        );
        stage.shot().expect(0.2, 0.2, BLACK).expect(0.3, 0.0, BLUE);
        stage.advance(1.0);
        stage
            .next_frame()
            .expect(0.2, 0.7, BLACK)
            .expect(0.0, 0.2, BLUE);
    });
}
