//! GoldSrc's texture flags.

use std::f32::consts::PI;

use bevy::prelude::*;

use super::{
    scenery::sun,
    stage::{Stage, on_stage},
};
use crate::goldsrc::builder::{Studio, Submodel, Texture};

const FLAT: u32 = 0x01;
const CHROME: u32 = 0x02;
const FULL_BRIGHT: u32 = 0x04;
const ADDITIVE: u32 = 0x20;
const MASKED: u32 = 0x40;
const TWO_SIDED: u32 = 0x1000;

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn red(flags: u32) -> Texture {
    Texture {
        flags,
        ..Texture::plain("skin.bmp", RED)
    }
}

/// Fills one of `columns` with a square. `normal` is towards the camera, to the right, and up.
fn show(stage: &mut Stage, [column, columns]: [u8; 2], texture: Texture, normal: Vec3) {
    let mut square = Submodel::quad("square", 0, false);
    square
        .vertices
        .iter_mut()
        .for_each(|vertex| vertex.2 = normal.normalize());
    for corner in &mut square.meshes[0].1[0].corners {
        corner[1] *= texture.width as i16;
    }
    let studio = Studio {
        body_groups: vec![("body", vec![square])],
        textures: vec![texture],
        skin_families: vec![vec![0]],
        ..Studio::tiny()
    };
    let (path, bytes) = studio.files(&format!("square{column}")).remove(0);
    let root = stage.file(&path, bytes).spawn_model(&path);
    let side = 2.0 / f32::from(columns);
    let place = Transform::from_xyz(f32::from(column) * side - 1.0, -side / 2.0, 0.0)
        .with_rotation(Quat::from_rotation_y(PI))
        .with_scale(Vec3::splat(side / 0.0254));
    stage.entity(root).insert(place);
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn full_bright_needs_no_light_and_additive_adds() {
    on_stage(|stage| {
        stage.background(BLUE);
        for (column, flags) in [0, FULL_BRIGHT, FULL_BRIGHT | ADDITIVE]
            .into_iter()
            .enumerate()
        {
            show(stage, [column as u8, 3], red(flags), Vec3::X);
        }
        stage.shot().expect_row([[0; 3], RED, [255, 0, 255]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_last_index_is_masked_without_a_fringe_of_its_colour() {
    on_stage(|stage| {
        let mut texture = Texture {
            texels: vec![0, 255, 0, 255],
            ..red(MASKED | FULL_BRIGHT)
        };
        texture.palette[255] = [0, 255, 0];
        stage.background(BLUE);
        show(stage, [0, 1], texture, Vec3::X);
        let shot = stage.shot();
        shot.expect_row([RED, BLUE]);
        assert!(shot.pixels().iter().all(|[_, green, _]| *green == 0));
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn flat_shading_takes_most_of_each_light_whatever_the_normal() {
    on_stage(|stage| {
        show(stage, [0, 3], red(0), Vec3::NEG_X);
        show(stage, [1, 3], red(FLAT), Vec3::NEG_X);
        show(stage, [2, 3], red(FLAT), Vec3::Y);
        let light = stage.spawn(sun(1.0));
        // Linear 0.8.
        stage.shot().expect_row([[0; 3], [231, 0, 0], [231, 0, 0]]);
        stage.entity(light).despawn();
        // As bright at 10 m.
        let intensity = sun(1.0).illuminance * 4.0 * PI * 100.0;
        stage.spawn((
            PointLight {
                intensity,
                range: 100.0,
                ..default()
            },
            Transform::from_xyz(0.0, 0.0, 10.0),
        ));
        stage.shot().expect_row([[0; 3], [231, 0, 0], [231, 0, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn chrome_maps_64_texels_by_normal() {
    on_stage(|stage| {
        // Twice as wide as chrome reaches, in blocks of 32 x 32 with a colour each.
        let texels = (0..128 * 64)
            .map(|at| (at % 128 / 32 + at / 128 / 32 * 4) as u8)
            .collect();
        let palette = std::array::from_fn(|index| [(index % 8) as u8 * 30, 0, 0]);
        let texture = Texture {
            width: 128,
            texels,
            palette,
            ..red(CHROME | FULL_BRIGHT)
        };
        for (column, (right, up)) in [(-1.0, 1.0), (1.0, 1.0), (1.0, -1.0)]
            .into_iter()
            .enumerate()
        {
            show(
                stage,
                [column as u8, 3],
                texture.clone(),
                Vec3::new(1.0, right, up),
            );
        }
        stage.shot().expect_row([[0; 3], [30, 0, 0], [150, 0, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn only_a_two_sided_texture_shows_from_behind() {
    on_stage(|stage| {
        show(stage, [0, 2], red(FULL_BRIGHT), Vec3::X);
        show(stage, [1, 2], red(FULL_BRIGHT | TWO_SIDED), Vec3::X);
        let behind = Transform::from_xyz(0.0, 0.0, -5.0).looking_at(Vec3::ZERO, Vec3::Y);
        stage.entity(stage.camera).insert(behind);
        stage.shot().expect_row([RED, [0; 3]]);
    });
}
