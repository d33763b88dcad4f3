//! Which texel shows where, and when.

use bevy::prelude::*;
use bevy_mdl::format::kotor::{Mesh, UvAnimation};

use super::stage::{Shot, on_stage};
use crate::props::*;

/// Two rows of two, from the bottom left.
const CORNERS: [Texel; 4] = [RED, GREEN, BLUE, WHITE];

fn opaque([red, green, blue, _]: Texel) -> [u8; 3] {
    [red, green, blue]
}

fn tiled(mut mesh: Mesh, times: f32) -> Mesh {
    mesh.uvs
        .iter_mut()
        .for_each(|uv| *uv = uv.map(|along| along * times));
    mesh
}

fn moving(mesh: Mesh, direction: Vec2, jitter: f32, jitter_speed: f32) -> Mesh {
    build!(Mesh {
        uv_animation: Some(UvAnimation {
            direction,
            jitter,
            jitter_speed,
        }),
        ..mesh
    })
}

/// Checks a picture that fills one column of `columns`.
#[track_caller]
fn expect_corners(shot: &Shot, column: usize, columns: usize, corners: [Texel; 4]) {
    for (index, texel) in corners.into_iter().enumerate() {
        let x = (column as f32 + [0.25, 0.75][index % 2]) * 2.0 / columns as f32 - 1.0;
        shot.expect(x, [-0.5, 0.5][index / 2], opaque(texel));
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_first_stored_row_is_the_bottom_in_every_encoding() {
    on_stage(|stage| {
        stage.picture("tga", 2, &CORNERS, "filter 0");
        stage.put("raw.tpc", &raw_tpc([2, 2], 1, &CORNERS, "filter 0"));
        stage.put("dxt.tpc", &dxt1_tpc(4, [8, 8], 1, &CORNERS, "mipmap 0"));
        stage.show(row([glowing("tga"), glowing("raw"), glowing("dxt")]));
        let shot = stage.shot();
        (0..3).for_each(|column| expect_corners(&shot, column, 3, CORNERS));
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_tpc_by_itself_is_an_upright_image() {
    on_stage(|stage| {
        stage.put("dxt.tpc", &dxt1_tpc(4, [8, 8], 1, &CORNERS, "mipmap 0"));
        let material = StandardMaterial {
            unlit: true,
            ..stage.load::<Image>("dxt.tpc").into()
        };
        let material = stage.app.world_mut().add_asset(material);
        let mesh = stage.app.world_mut().add_asset(Rectangle::new(2.0, 2.0));
        stage.spawn((Mesh3d(mesh), MeshMaterial3d::<StandardMaterial>(material)));
        expect_corners(&stage.shot(), 0, 1, CORNERS);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn textures_repeat_unless_clamped() {
    on_stage(|stage| {
        stage
            .picture("tiles", 2, &[RED, GREEN], "filter 0")
            .picture("once", 2, &[RED, GREEN], "filter 0\nclamp 3");
        stage.show(row([
            tiled(glowing("tiles"), 2.0),
            tiled(glowing("once"), 2.0),
        ]));
        stage
            .shot()
            .expect_row([RED, GREEN, RED, GREEN, RED, GREEN, GREEN, GREEN].map(opaque));
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn small_levels_show_from_afar_unless_mipmaps_are_off() {
    on_stage(|stage| {
        let levels = [RED, RED, RED, RED, GREEN];
        stage.put("with.tpc", &raw_tpc([2, 2], 2, &levels, ""));
        stage.put("without.tpc", &raw_tpc([2, 2], 2, &levels, "mipmap 0"));
        stage.picture("made", 2, &CORNERS, "");
        stage.show(row(
            ["with", "without", "made"].map(|name| tiled(glowing(name), 1000.0))
        ));
        stage
            .shot()
            .expect_row([[0, 255, 0], [255, 0, 0], [128; 3]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn flipbooks_play_in_order_and_loop() {
    on_stage(|stage| {
        let txi = "proceduretype cycle\nnumx 2\nnumy 2\nfps 2\n";
        // Each frame of the TPC has three levels of one block.
        let blocks = CORNERS.map(|texel| [texel; 3]);
        stage.put(
            "frames.tpc",
            &dxt1_tpc(12, [8, 8], 1, blocks.as_flattened(), txi),
        );
        stage
            .picture("sheet", 2, &CORNERS, txi)
            .plain("white", WHITE, "");
        stage.show(row([
            glowing("frames"),
            tiled(glowing("sheet"), 3.0),
            lightmapped("sheet", "white"),
        ]));
        stage.advance(0.25);
        for texel in [RED, GREEN, BLUE, WHITE, RED] {
            stage.shot().expect_row([opaque(texel); 3]);
            stage.advance(0.5);
        }
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn scrolling_moves_the_texture_and_not_the_lightmap() {
    on_stage(|stage| {
        stage
            .picture("corners", 2, &CORNERS, "filter 0")
            .plain("white", WHITE, "");
        // A quarter of the picture in half a second.
        let step = 0.5 / 30.0;
        stage.show(row([
            moving(glowing("corners"), Vec2::X * step, 0.0, 0.0),
            moving(lightmapped("corners", "white"), Vec2::Y * step, 0.0, 0.0),
            moving(lightmapped("white", "corners"), Vec2::ONE * step, 0.0, 0.0),
        ]));
        stage.advance(0.5);
        let shot = stage.shot();
        // At u = 0.375 of the first, and at v = 0.375 and 0.875 of the second.
        shot.expect(-0.75, -0.5, opaque(GREEN));
        shot.expect(-0.2, -0.25, opaque(BLUE))
            .expect(-0.2, 0.75, opaque(RED));
        expect_corners(&shot, 2, 3, CORNERS);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn jitter_wanders_within_half_its_size_and_needs_a_speed() {
    on_stage(|stage| {
        let ramp: Vec<Texel> = (0..=255).map(|u| [u, 0, 0, 255]).collect();
        stage.picture("ramp", 256, &ramp, "mipmap 0");
        let shaking = |speed| {
            moving(
                build!(Mesh {
                    uvs: vec![[0.5; 2]; 4],
                    ..glowing("ramp")
                }),
                Vec2::ZERO,
                0.4,
                speed,
            )
        };
        stage.show(row([shaking(0.1), shaking(0.0)]));
        let mut seen = Vec::new();
        for _ in 0..4 {
            let shot = stage.shot();
            shot.expect(0.5, 0.0, [128, 0, 0]);
            seen.push([shot.at(-1.0, -1.0)[0], shot.at(-1.0, 1.0)[0]]);
            stage.advance(0.3);
        }
        assert!(
            seen.as_flattened()
                .iter()
                .all(|red| red.abs_diff(128) <= 52),
            "{seen:?}"
        );
        assert!(
            seen.iter().any(|[bottom, top]| bottom.abs_diff(*top) > 10),
            "{seen:?}"
        );
        assert!(
            seen.iter().any(|now| now[0].abs_diff(seen[0][0]) > 10),
            "{seen:?}"
        );
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_missing_or_broken_texture_leaves_a_plain_surface() {
    on_stage(|stage| {
        stage
            .put("torn.tpc", b"torn")
            .show(row([glowing("absent"), glowing("torn")]));
        stage.shot().expect_row([[255; 3]; 2]);
    });
}
