//! The showcase under each camera feature and each device's limits.

use bevy::{
    anti_alias::taa::TemporalAntiAliasing,
    asset::RenderAssetUsages,
    camera::Hdr,
    core_pipeline::{
        oit::OrderIndependentTransparencySettings,
        prepass::{DeferredPrepass, DepthPrepass, MotionVectorPrepass, NormalPrepass},
        tonemapping::Tonemapping,
    },
    prelude::*,
    render::render_resource::{
        Extent3d, TextureDimension, TextureFormat, TextureViewDescriptor, TextureViewDimension,
    },
};
use bevy_mdl::{
    effects::{MdlLightSettings, Saber},
    prelude::*,
};

use super::stage::{Device, Shot, Stage};

/// A cube map whose faces have these colours.
pub fn cube(stage: &mut Stage, faces: [[u8; 4]; 6]) -> Handle<Image> {
    let size = Extent3d {
        depth_or_array_layers: 6,
        ..default()
    };
    let (format, usage) = (TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default());
    let mut image = Image::new(size, TextureDimension::D2, faces.concat(), format, usage);
    image.texture_view_descriptor = Some(TextureViewDescriptor {
        dimension: Some(TextureViewDimension::Cube),
        ..default()
    });
    stage.app.world_mut().add_asset(image)
}

pub fn environment(stage: &mut Stage) -> EnvironmentMapLight {
    let grey = cube(stage, [[128; 4]; 6]);
    EnvironmentMapLight {
        diffuse_map: grey.clone(),
        specular_map: grey,
        intensity: 100.0,
        ..default()
    }
}

/// Draws the showcase with these components on the camera. The stage fails on any shader or
/// validation error.
fn draw(stage: &mut Stage, camera: impl Bundle) -> Shot {
    stage.reset();
    let app = stage.app.own_assets();
    app.world_mut()
        .resource_mut::<MdlLightSettings>()
        .max_shadows = 0;
    let hero = app.spawn_with("showcase/hero.mdl", MdlAnimator::playing("idle"));
    app.spawn_with("showcase/head.mdl", AttachedTo::new(hero, "headhook"));
    let blade = (AttachedTo::new(hero, "rhand"), Saber::Ignited);
    app.spawn_with("showcase/blade.mdl", blade);
    app.spawn("showcase/stage.mdl");
    let view = Transform::from_xyz(0.0, 1.15, -4.55).looking_at(Vec3::Y * 1.3, Vec3::Y);
    let common = (view, Projection::default(), Tonemapping::TonyMcMapface);
    stage.entity(stage.camera).insert(common).insert(camera);
    stage.advance(0.2);
    stage.shot()
}

/// Features change a picture a little. A lost room or a lost figure changes it a lot.
#[track_caller]
fn assert_alike(shot: &Shot, plain: &Shot, features: &str) {
    let pairs = shot.pixels().iter().zip(plain.pixels());
    let far = pairs.filter(|(a, b)| (0..3).any(|i| a[i].abs_diff(b[i]) > 32));
    let share = far.count() as f32 / plain.pixels().len() as f32;
    assert!(
        share < 0.1,
        "with {features}, {share} of the picture differs"
    );
}

fn draws_with_every_feature(device: Device) {
    let stage = &mut Stage::new(device);
    let plain = draw(stage, ());
    let lit = plain
        .pixels()
        .iter()
        .filter(|it| it.iter().any(|&c| c > 32));
    assert!(lit.count() * 3 > plain.pixels().len(), "the scene is dark");

    let map = environment(stage);
    let prepasses = || (DepthPrepass, NormalPrepass, MotionVectorPrepass);
    let shot = draw(stage, (Msaa::Sample4, prepasses(), map.clone()));
    assert_alike(&shot, &plain, "MSAA, prepasses and an environment map");
    let shot = draw(stage, (DeferredPrepass, prepasses(), map.clone()));
    assert_alike(&shot, &plain, "deferred shading and an environment map");
    let shot = draw(stage, (Hdr, TemporalAntiAliasing::default()));
    assert_alike(&shot, &plain, "HDR and TAA");
    let look = (GameLook::default(), Msaa::Sample4);
    let shot = draw(stage, look);
    assert!(
        shot.pixels()
            .iter()
            .filter(|it| it.iter().any(|&c| c > 32))
            .count()
            * 3
            > shot.pixels().len()
    );
    // WebGL2 has no storage buffers, which this needs.
    if device != Device::WebGl2 {
        let shot = draw(
            stage,
            (OrderIndependentTransparencySettings::default(), map),
        );
        assert_alike(&shot, &plain, "OIT and an environment map");
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_showcase_draws_on_this_device() {
    draws_with_every_feature(Device::Native);
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_showcase_draws_within_webgpus_limits() {
    draws_with_every_feature(Device::WebGpu);
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_showcase_draws_within_webgl2s_limits() {
    // Bevy finds out only once in a process whether there are storage buffers.
    if crate::support::in_own_process("") {
        draws_with_every_feature(Device::WebGl2);
    }
}
