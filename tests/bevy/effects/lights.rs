use bevy::{light::IrradianceVolume, prelude::*};
use bevy_mdl::{
    effects::{MdlLight, MdlLightSettings},
    material::MdlFade,
};

use super::{
    all,
    models::{clip, light, model, node},
    only, set,
};
use crate::support::{TestApp, assert_near};

/// Of a white light of radius 6: 4π * (3 m)² * linear(0.4706) * π * 998.1.
const LUMENS: f32 = 66_606.0;

fn spawn(text: &str) -> (TestApp, Entity) {
    let mut app = TestApp::new();
    let root = app.file("m.mdl", model(text)).spawn("m.mdl");
    (app, root)
}

fn point<'a>(app: &'a TestApp, root: Entity, name: &str) -> Option<&'a PointLight> {
    let children = app.world().get::<Children>(app.node(root, name))?;
    app.world().get(*children.first()?)
}

#[track_caller]
fn assert_lumens(light: Option<&PointLight>, wanted: f32) {
    let got = light.expect("the light shines").intensity;
    assert!(
        (got / wanted - 1.0).abs() < 2e-3,
        "got {got}, wanted {wanted}"
    );
}

#[test]
fn a_light_node_shines_as_a_point_light() {
    let (mut app, root) = spawn(&light("lamp", "position 1 2 3; color 1 0 -1; shadow 1"));
    let lamp = point(&app, root, "lamp").unwrap();
    assert_lumens(Some(lamp), LUMENS);
    assert_eq!(lamp.color, Color::linear_rgb(1.0, 0.0, -1.0));
    assert!((lamp.range - 12.0).abs() < 1e-4 && lamp.shadow_maps_enabled);
    let entity = only::<PointLight>(&mut app);
    assert_near(
        app.get::<GlobalTransform>(entity).translation(),
        [1.0, 3.0, -2.0],
    );

    let node = app.node(root, "lamp");
    app.world_mut().entity_mut(node).remove::<MdlLight>();
    app.update();
    assert_eq!(all::<PointLight>(&mut app), []);
}

#[test]
fn only_dynamic_type_1_falls_on_lightmaps() {
    let lights = [0, 1, 2].map(|kind| light(&format!("l{kind}"), &format!("ndynamictype {kind}")));
    let (app, root) = spawn(&lights.concat());
    let falls = |name| {
        point(&app, root, name)
            .unwrap()
            .affects_lightmapped_mesh_diffuse
    };
    assert_eq!(["l0", "l1", "l2"].map(falls), [false, true, false]);
}

#[test]
fn scale_fade_and_brightness_apply_in_the_same_frame() {
    let (mut app, root) = spawn(&light("lamp", ""));
    set(&mut app, root, Transform::from_scale(Vec3::splat(2.0)));
    app.world_mut()
        .resource_mut::<MdlLightSettings>()
        .brightness = 3.0;
    app.update();
    assert_lumens(point(&app, root, "lamp"), 12.0 * LUMENS);
    set(&mut app, root, MdlFade(0.0));
    app.update();
    assert_eq!(all::<PointLight>(&mut app), []);
}

#[test]
fn a_clip_changes_the_colour_and_the_radius() {
    let keys = "colorkey; 0 1 1 1; 1 1 0 0; endlist; radiuskey; 0 6; 1 3; endlist";
    let (mut app, root) =
        spawn(&(light("lamp", "") + &clip("dim", 1.0, &node("light", "lamp", keys))));
    app.animate(root, |animator| _ = animator.play("dim"));
    app.step(1.0);
    assert_eq!(
        point(&app, root, "lamp").unwrap().color,
        Color::linear_rgb(1.0, 0.0, 0.0)
    );
    assert_lumens(point(&app, root, "lamp"), LUMENS / 4.0);
}

#[test]
fn beyond_the_budget_a_fading_light_fades_and_another_switches() {
    let (mut app, root) = spawn(
        &[
            light("fades", "lightpriority 5; fadinglight 1; shadow 1"),
            light("switches", "lightpriority 4; fadinglight 0; shadow 0"),
            light("stays", "lightpriority 1; shadow 1"),
        ]
        .concat(),
    );
    assert!(point(&app, root, "stays").unwrap().shadow_maps_enabled);
    assert!(!point(&app, root, "fades").unwrap().shadow_maps_enabled);

    app.world_mut()
        .resource_mut::<MdlLightSettings>()
        .max_lights = 1;
    app.step(0.25);
    assert!(point(&app, root, "switches").is_none());
    // linear(0.2353) / linear(0.4706)
    assert_lumens(point(&app, root, "fades"), 0.2406 * LUMENS);
    app.step(0.25);
    assert!(point(&app, root, "fades").is_none());
    assert_lumens(point(&app, root, "stays"), LUMENS);
}

#[test]
fn a_huge_light_is_a_sun_aimed_at_its_model() {
    let (mut app, root) = spawn(&light("sun", "position 0 0 30; radius 140000"));
    let sun = only::<DirectionalLight>(&mut app);
    assert!((app.get::<DirectionalLight>(sun).illuminance - 3135.7).abs() < 1.0);
    assert_near(*app.get::<GlobalTransform>(sun).forward(), Vec3::NEG_Y);
    set(
        &mut app,
        root,
        Transform::from_rotation(Quat::from_rotation_z(90_f32.to_radians())),
    );
    app.update();
    assert_near(*app.get::<GlobalTransform>(sun).forward(), Vec3::X);
}

#[test]
fn an_ambient_light_is_a_volume_unless_that_would_displace_an_environment_map() {
    let (mut app, _) = spawn(&light("fill", "ambientonly 1; ndynamictype 1; shadow 1"));
    let volume = only::<IrradianceVolume>(&mut app);
    let voxels = app.get::<IrradianceVolume>(volume).voxels.id();
    app.step(0.1);
    assert_eq!(app.get::<IrradianceVolume>(volume).voxels.id(), voxels);
    assert_near(
        app.get::<GlobalTransform>(volume).scale(),
        Vec3::splat(24.0),
    );

    app.world_mut().spawn(EnvironmentMapLight::default());
    app.update();
    assert_eq!(all::<IrradianceVolume>(&mut app), []);
    let lamp = only::<PointLight>(&mut app);
    let lamp = app.get::<PointLight>(lamp);
    assert!(!lamp.shadow_maps_enabled && !lamp.affects_lightmapped_mesh_diffuse);
}
