//! Environment maps and bump maps.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

use bevy::prelude::*;
use bevy_mdl::format::kotor::Mesh;

use super::{scenery::sun, stage::on_stage};
use crate::props::*;

/// Leans the normals by 45 degrees, so that the camera sees what lies to the right or above.
pub fn leaning(mesh: Mesh, right: f32, up: f32) -> Mesh {
    build!(Mesh {
        normals: vec![[right, -1.0, up].map(|part| part * FRAC_1_SQRT_2); 4],
        ..mesh
    })
}

fn bumpy(mesh: Mesh) -> Mesh {
    build!(Mesh {
        tangent_space: true,
        ..mesh
    })
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_cube_map_is_looked_up_in_the_games_axes() {
    on_stage(|stage| {
        stage
            .put("room.tpc", &cube_tpc())
            .plain("mirror", [0; 4], "envmaptexture room");
        let mirror = || lit("mirror");
        stage.show(row([
            mirror(),
            leaning(mirror(), 1.0, 0.0),
            leaning(mirror(), 0.0, 1.0),
            leaning(mirror(), 0.0, -1.0),
        ]));
        // The camera is at the game's -Y.
        stage
            .shot()
            .expect_row([[255, 0, 255], [255, 0, 0], [0, 0, 255], [255, 255, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_flat_picture_is_a_sphere_map() {
    on_stage(|stage| {
        let black = [0, 0, 0, 255];
        let ball = [black, black, black, black, WHITE, RED, black, GREEN, black];
        stage.picture("ball", 3, &ball, "filter 0").plain(
            "mirror",
            [0; 4],
            "bumpyshinytexture ball",
        );
        let mirror = || lit("mirror");
        stage.show(row([
            mirror(),
            leaning(mirror(), 1.0, 0.0),
            leaning(mirror(), 0.0, 1.0),
        ]));
        stage
            .shot()
            .expect_row([[255; 3], [255, 0, 0], [0, 255, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn reflection_mixes_by_alpha_but_adds_on_a_lightmap() {
    on_stage(|stage| {
        stage
            .plain("sky", [0, 200, 100, 255], "")
            .plain("white", WHITE, "");
        stage.plain("metal", [200, 0, 100, 191], "envmaptexture sky");
        stage.show(row([glowing("metal"), lightmapped("metal", "white")]));
        stage.shot().expect_row([[150, 50, 100], [200, 50, 125]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_normal_map_bends_the_reflection_of_a_mesh_with_tangents() {
    on_stage(|stage| {
        stage.put("room.tpc", &cube_tpc());
        for (name, normal) in [
            ("right", [218, 128, 218, 255]),
            ("up", [128, 218, 218, 255]),
        ] {
            let txi = format!("bumpyshinytexture room\nbumpmaptexture {name}_b");
            stage
                .plain(name, [0; 4], &txi)
                .plain(&format!("{name}_b"), normal, "");
        }
        stage.show(row([bumpy(lit("right")), bumpy(lit("up")), lit("up")]));
        stage
            .shot()
            .expect_row([[255, 0, 0], [0, 0, 255], [255, 0, 255]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_height_map_faces_downhill_by_its_scaling() {
    on_stage(|stage| {
        // It falls by 17 / 255 a texel towards the top, which a scaling of 15 makes 45 degrees.
        let heights: Vec<Texel> = (0..16)
            .rev()
            .map(|step| with_alpha([17 * step; 4], 255))
            .collect();
        stage
            .picture("hill", 1, &heights, "bumpmapscaling 15")
            .plain("rock", WHITE, "bumpmaptexture hill");
        stage.show(row([bumpy(lit("rock")), lit("rock")]));
        stage.spawn((
            sun(0.8),
            Transform::from_rotation(Quat::from_rotation_x(-FRAC_PI_4)),
        ));
        // The level mesh gets cos 45 of the light's linear 0.604.
        stage.shot().expect_row([[204; 3], [175; 3]]);
    });
}
