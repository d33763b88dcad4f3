//! What texture alpha means, over a blue background. Half of full intensity shows as 188.

use bevy_mdl::{
    format::kotor::{Mesh, MeshKind},
    material::MdlMaterialSettings,
};

use super::stage::on_stage;
use crate::props::*;

const BACKGROUND: [u8; 3] = [0, 0, 255];
const SOLID: [u8; 3] = [255, 0, 0];
const HALF: [u8; 3] = [188, 0, 188];

fn faint(mesh: Mesh) -> Mesh {
    build!(Mesh { alpha: 0.5, ..mesh })
}

/// A blade without area, which marks its texture as that of blades.
fn saber(texture: &str) -> Mesh {
    build!(Mesh {
        kind: MeshKind::Saber,
        positions: vec![[0.0; 3]; Mesh::SABER_VERTICES],
        normals: vec![[0.0, -1.0, 0.0]; Mesh::SABER_VERTICES],
        uvs: vec![[0.0; 2]; Mesh::SABER_VERTICES],
        triangles: Mesh::SABER_TRIANGLES.to_vec(),
        ..lit(texture)
    })
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn additive_meshes_add_their_unlit_texture_times_opacity() {
    on_stage(|stage| {
        stage.plain("full", RED, "blending additive").plain(
            "half",
            with_alpha(RED, 128),
            "blending additive",
        );
        stage.background(BACKGROUND);
        stage.show(row([lit("full"), lit("half"), faint(lit("half"))]));
        stage
            .shot()
            .expect_row([[255, 0, 255], [188, 0, 255], [137, 0, 255]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn punch_through_cuts_at_35_percent_and_blends_only_by_node_alpha() {
    on_stage(|stage| {
        let txi = "blending punchthrough";
        stage
            .plain("below", with_alpha(RED, 89), txi)
            .plain("above", with_alpha(RED, 90), txi);
        stage.background(BACKGROUND);
        stage.show(row([
            glowing("below"),
            glowing("above"),
            faint(glowing("below")),
            faint(glowing("above")),
        ]));
        stage
            .shot()
            .expect_row([BACKGROUND, SOLID, BACKGROUND, HALF]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn water_has_the_opacity_of_its_txi_whatever_its_alpha() {
    on_stage(|stage| {
        stage
            .plain("water", with_alpha(RED, 10), "wateralpha 0.5")
            .background(BACKGROUND);
        stage.show(row([glowing("water"), faint(glowing("water"))]));
        stage.shot().expect_row([HALF, [137, 0, 225]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn armour_is_not_see_through_even_if_its_maps_are_missing() {
    on_stage(|stage| {
        stage
            .plain("shiny", with_alpha(RED, 0), "envmaptexture absent")
            .plain("bumpy", with_alpha(RED, 0), "bumpmaptexture absent");
        stage.background(BACKGROUND);
        stage.show(row([
            glowing("shiny"),
            glowing("bumpy"),
            faint(glowing("shiny")),
        ]));
        stage.shot().expect_row([SOLID, SOLID, HALF]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn otherwise_texture_alpha_and_node_alpha_multiply() {
    on_stage(|stage| {
        stage
            .plain("red", RED, "")
            .plain("half", with_alpha(RED, 128), "")
            .background(BACKGROUND);
        stage.show(row([
            glowing("red"),
            glowing("half"),
            faint(glowing("red")),
            faint(glowing("half")),
        ]));
        stage.shot().expect_row([SOLID, HALF, HALF, [137, 0, 225]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_picture_of_solid_and_clear_texels_is_cut_out() {
    on_stage(|stage| {
        stage
            .picture("leaf", 2, &[with_alpha(RED, 0), RED], "clamp 3")
            .plain("white", WHITE, "");
        stage.background(BACKGROUND);
        stage.show(row([glowing("leaf"), lightmapped("leaf", "white")]));
        let shot = stage.shot();
        for edge in [-0.5, 0.5] {
            shot.expect(edge - 0.05, 0.0, BACKGROUND)
                .expect(edge + 0.05, 0.0, SOLID);
        }
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn blended_meshes_write_depth_except_where_they_are_clear() {
    on_stage(|stage| {
        stage.picture(
            "glass",
            2,
            &[with_alpha(RED, 0), with_alpha(RED, 128)],
            "filter 0",
        );
        stage
            .plain("water", RED, "wateralpha 0.5")
            .plain("glow", GREEN, "blending additive");
        // The hint has the glow drawn last, although it is behind.
        let glow = build!(Mesh {
            transparency_hint: 3,
            ..at_depth(lit("glow"), -1.0)
        });
        stage.show(
            row([glowing("glass"), glowing("water")])
                .into_iter()
                .chain([glow]),
        );
        stage
            .shot()
            .expect_row([[0, 255, 0], [188, 0, 0], [188, 255, 0], [188, 255, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_higher_transparency_hint_is_drawn_later() {
    on_stage(|stage| {
        stage
            .plain("red", RED, "wateralpha 1")
            .plain("green", GREEN, "wateralpha 1");
        let behind = build!(Mesh {
            transparency_hint: 1,
            ..at_depth(glowing("green"), -0.5)
        });
        stage.show([glowing("red"), behind]);
        stage.shot().expect_row([[0, 255, 0]]);
        stage
            .app
            .world_mut()
            .resource_mut::<MdlMaterialSettings>()
            .draw_order_step = 0.0;
        stage.shot().expect_row([SOLID]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_decal_is_unlit_two_sided_and_wins_over_its_wall() {
    on_stage(|stage| {
        stage.plain("wall", GREEN, "").plain("sign", RED, "decal 1");
        // A hair behind the wall, as rounding may leave it.
        let sign = || at_depth(lit("sign"), -0.0002);
        let signs = row([sign(), reversed(sign()), at_depth(lit("sign"), -0.1)]);
        stage.show(signs.into_iter().chain([glowing("wall")]));
        stage.shot().expect_row([SOLID, SOLID, [0, 255, 0]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn back_faces_are_not_drawn() {
    on_stage(|stage| {
        stage
            .plain("red", RED, "")
            .plain("white", WHITE, "")
            .background(BACKGROUND);
        stage.show(row([
            glowing("red"),
            reversed(glowing("red")),
            reversed(lightmapped("red", "white")),
        ]));
        stage.shot().expect_row([SOLID, BACKGROUND, BACKGROUND]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_planes_of_a_blade_are_two_sided_and_additive_without_a_txi() {
    on_stage(|stage| {
        stage.plain("blade", RED, "").background(BACKGROUND);
        stage.show([saber("blade"), reversed(lit("BLADE"))]);
        stage.shot().expect_row([[255, 0, 255]]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_solid_core_of_a_blade_covers_its_glow() {
    on_stage(|stage| {
        stage
            .plain("core", RED, "blending punchthrough")
            .plain("glow", GREEN, "blending additive");
        stage.show([saber("core"), lit("core"), at_depth(lit("glow"), 0.05)]);
        stage.shot().expect_row([SOLID]);
    });
}
