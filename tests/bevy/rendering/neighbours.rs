//! Models beside the app's own meshes, lights and camera features.

use bevy::{
    core_pipeline::oit::OrderIndependentTransparencySettings, prelude::*, shader::ShaderImport,
};
use bevy_mdl::{
    MdlInstance,
    effects::ParticleEmitter,
    format::kotor::{EmitterProperty, EmitterValues},
    material::{MdlFade, MdlMaterial, MdlTexture, MdlTextureOverride},
};

use super::{
    matrix::{cube, environment},
    reflections::leaning,
    stage::{Device, Stage, on_stage},
};
use crate::{effects::models, particles, props::*};

/// Half of green over half of blue, and the other way round.
const GREEN_IN_FRONT: [u8; 3] = [0, 188, 137];
const BLUE_IN_FRONT: [u8; 3] = [0, 137, 188];

fn glass(stage: &mut Stage, name: &str, color: Texel, z: f32) -> Entity {
    stage.plain(name, with_alpha(color, 128), "");
    let root = (stage.put_model(name, &model([glowing(name)]))).spawn_model(&format!("{name}.mdl"));
    move_to(stage, root, z)
}

/// A half-transparent pane with one of Bevy's materials.
fn own_glass(stage: &mut Stage, color: Color, z: f32) -> Entity {
    let world = stage.app.world_mut();
    let mesh = world.add_asset::<Mesh>(Rectangle::new(2.0, 2.0));
    let material = world.add_asset::<StandardMaterial>(StandardMaterial {
        unlit: true,
        ..color.with_alpha(0.5).into()
    });
    let pane = stage.spawn((Mesh3d(mesh), MeshMaterial3d(material)));
    move_to(stage, pane, z)
}

fn move_to(stage: &mut Stage, entity: Entity, z: f32) -> Entity {
    stage
        .entity(entity)
        .insert(Transform::from_xyz(0.0, 0.0, z));
    entity
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn glass_that_moves_past_other_glass_is_sorted_anew() {
    on_stage(|stage| {
        let green = glass(stage, "green", GREEN, -1.0);
        let blue = glass(stage, "blue", BLUE, 0.0);
        stage.shot().expect_row([BLUE_IN_FRONT]);
        move_to(stage, green, 1.0);
        stage.next_frame().expect_row([GREEN_IN_FRONT]);

        stage.entity(blue).despawn();
        let blue = own_glass(stage, Color::srgb(0.0, 0.0, 1.0), 2.0);
        stage.shot().expect_row([BLUE_IN_FRONT]);
        move_to(stage, blue, 0.0);
        stage.next_frame().expect_row([GREEN_IN_FRONT]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_lightmapped_mesh_ignores_an_environment_map() {
    on_stage(|stage| {
        stage.plain("red", RED, "").plain("dim", [128; 4], "");
        stage.show([lightmapped("red", "dim")]);
        let map = environment(stage);
        stage.entity(stage.camera).insert(map);
        stage.shot().expect_row([[128, 0, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn ambient_lights_each_shine_in_their_own_colour() {
    on_stage(|stage| {
        let ambient = |name, x, color| {
            let lines = format!("position {x} 0.05 0; radius 0.4; color {color}; ambientonly 1");
            models::light(name, &lines)
        };
        let wall = models::node("trimesh", "wall", &models::square(1.0));
        let text = wall + &ambient("a", -0.7, "1 0 0") + &ambient("b", 0.7, "0 0 1");
        stage
            .file("m.mdl", models::model(&text))
            .spawn_model("m.mdl");
        let shot = stage.shot();
        let (left, right) = (shot.at(-0.7, 0.0), shot.at(0.7, 0.0));
        assert!(left[0] > 180 && left[2] < 20, "{left:?}");
        assert!(right[2] > 180 && right[0] < 20, "{right:?}");
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_blended_mesh_and_an_emitter_share_an_entity() {
    on_stage(|stage| {
        let pane = own_glass(stage, Color::srgb(0.0, 0.0, 1.0), 0.0);
        let mut emitter = ParticleEmitter::default();
        emitter.emission = bevy_mdl::effects::Emission::single(false);
        emitter.values = EmitterValues::default()
            .with(EmitterProperty::Birthrate, 1.0)
            .with(EmitterProperty::LifeExpectancy, -1.0)
            .with(EmitterProperty::SizeStart, 1.0)
            .with(EmitterProperty::AlphaStart, 1.0)
            .with_color(EmitterProperty::ColorStart, Vec3::X);
        stage.entity(pane).insert(emitter);
        stage.advance(0.1);
        let shot = stage.shot();
        shot.expect(0.8, 0.8, [0, 0, 188]);
        assert!(shot.at(0.0, 0.0)[0] > 150, "the particle shows");
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn particles_and_flares_take_part_in_order_independent_transparency() {
    on_stage(|stage| {
        let sprite = "update Single; birthrate 1; lifeExp -1; texture white; sizeStart 0.4; \
            alphaStart 1; colorStart 1 0 0";
        let emitters = [
            format!("{sprite}; position -0.5 0 0.5"),
            format!("{sprite}; position 0.5 0 -0.5; blend Lighten"),
            format!("{sprite}; position 0 2 0"),
        ];
        let emitters = emitters.each_ref().map(String::as_str);
        stage.plain("white", WHITE, "");
        (stage.file("p.mdl", particles::model(&emitters, ""))).spawn_model("p.mdl");
        (stage.file("f.mdl", models::flare("white"))).spawn_model("f.mdl");
        glass(stage, "blue", BLUE, -1.0);
        (stage.entity(stage.camera)).insert(OrderIndependentTransparencySettings::default());
        stage.advance(0.1);
        let shot = stage.shot();
        shot.expect(-0.5, 0.5, [255, 0, 0])
            .expect(0.5, -0.5, [255, 0, 188])
            .expect(0.0, 0.0, [188, 0, 188])
            .expect(0.5, 0.5, [255, 0, 188]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_first_fade_shows_in_its_first_frame() {
    let stage = &mut Stage::new(Device::CompilingInBackground);
    let root = stage.plain("red", RED, "").show([glowing("red")]);
    stage.shot().expect_row([[255, 0, 0]]);
    stage.entity(root).insert(MdlFade(0.5));
    stage.next_frame().expect_row([[188, 0, 0]]);
    stage.entity(root).insert(MdlFade(0.25));
    stage.next_frame().expect_row([[137, 0, 0]]);
}

/// Real decals need binding arrays, which software Vulkan lacks. This one covers everything.
const GREEN_DECAL: &str = "#define_import_path bevy_pbr::decal::clustered
#import bevy_pbr::pbr_types::PbrInput
fn apply_decals(pbr_input: ptr<function, PbrInput>) {
    (*pbr_input).material.base_color = vec4(0.0, 1.0, 0.0, 1.0);
}";

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn clustered_decals_paint_both_kinds_of_material() {
    let stage = &mut Stage::new(Device::Native);
    let module = ShaderImport::Custom("bevy_pbr::decal::clustered".into());
    stage.app.until(|world| {
        let mut shaders = world.resource_mut::<Assets<Shader>>();
        let found = shaders.iter().find(|(_, it)| it.import_path == module);
        let stand_in = Shader::from_wgsl(GREEN_DECAL, "green_decal.wgsl");
        (found.map(|(id, _)| id)).is_some_and(|id| shaders.insert(id, stand_in).is_ok())
    });
    stage.plain("red", RED, "").plain("white", WHITE, "");
    let root = stage.show(row([glowing("red"), lightmapped("red", "white")]));
    let extended = stage.app.get::<MdlInstance>(root).meshes()[1];
    stage.app.get::<MeshMaterial3d<MdlMaterial>>(extended);
    stage.shot().expect_row([[0, 255, 0]; 2]);
}

/// Mirrors that see the game's -Y, +X, +Z and -Z, as in the test of a cube map.
fn mirrors(stage: &mut Stage, txi: &str) -> Entity {
    stage.plain("mirror", [0; 4], txi);
    let leans = [(1.0, 0.0), (0.0, 1.0), (0.0, -1.0)];
    let [a, b, c] = leans.map(|(right, up)| leaning(lit("mirror"), right, up));
    stage.show(row([lit("mirror"), a, b, c]))
}

/// What [`mirrors`] show of a cube whose faces are red, cyan, green, magenta, blue and yellow.
const MIRRORED: [[u8; 3]; 4] = [[255, 0, 255], [255, 0, 0], [0, 0, 255], [255, 255, 0]];

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn cube_maps_reflect_the_same_on_a_device_without_a_binding_for_them() {
    for device in [Device::Native, Device::WebGpu] {
        let stage = &mut Stage::new(device);
        // Each face of this one has four colours, so that a turned face would show.
        let texels = (0..24).flat_map(|it: u8| [it * 10, 255 - it * 10, it % 4 * 80, 255]);
        let blank = cube(stage, [[0; 4]; 6]);
        let mut images = stage.app.world_mut().resource_mut::<Assets<Image>>();
        let mut image = images.get_mut(&blank).unwrap().into_inner().clone();
        (
            image.texture_descriptor.size.width,
            image.texture_descriptor.size.height,
        ) = (2, 2);
        (image.data, image.sampler) =
            (Some(texels.collect()), bevy::image::ImageSampler::nearest());
        let quartered = images.add(image);

        stage.put("room.tpc", &cube_tpc());
        mirrors(stage, "envmaptexture room");
        stage.shot().expect_row(MIRRORED);

        stage.reset();
        stage.plain("mirror", [0; 4], "");
        // The camera looks along the game's +Y. Each normal turns that on to the middle of a texel.
        let rays = [
            (vec3(1.0, 0.5, 0.5), 0),
            (vec3(-1.0, 0.5, 0.5), 5),
            (vec3(0.5, 1.0, -0.5), 9),
            (vec3(-0.5, -1.0, -0.5), 14),
            (vec3(0.5, -0.5, 1.0), 19),
            (vec3(0.5, 0.5, -1.0), 20),
        ];
        let root = stage.show(row(rays.map(|(ray, _)| {
            let normal = (ray.normalize() - Vec3::Y).normalize();
            build!(bevy_mdl::format::kotor::Mesh {
                normals: vec![normal.to_array(); 4],
                ..lit("mirror")
            })
        })));
        let map = (stage.app.world_mut()).add_asset(MdlTexture::from_cube_map(quartered));
        (stage.entity(root)).insert(MdlTextureOverride::default().with_environment(map));
        let shot = stage.shot();
        shot.expect_row(rays.map(|(_, it): (_, u8)| [it * 10, 255 - it * 10, it % 4 * 80]));
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn any_image_serves_as_a_texture() {
    on_stage(|stage| {
        let root = stage.plain("red", RED, "").show([glowing("red")]);
        let world = stage.app.world_mut();
        let white = world.add_asset(Image::default());
        let texture = world.add_asset(MdlTexture::from_image(white));
        (stage.entity(root)).insert(MdlTextureOverride::default().with_diffuse(texture));
        stage.shot().expect_row([[255; 3]]);
    });
}
