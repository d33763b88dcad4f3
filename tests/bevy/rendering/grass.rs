//! The pixels of grass.

use bevy::prelude::*;
use bevy_mdl::effects::{Grass, Wind};

use super::stage::{Shot, Stage, on_stage};
use crate::{
    effects::models::{model, node},
    game_data::{float, gff, resource},
    packing::erf,
    props::*,
};

/// Shows a module whose grass is `texels`, a picture to each. Its floor is one face of 0.02 square
/// metres at Bevy's (0, -0.5, 0), with a lightmap of (255, 128, 255), and it has one tuft 1 m wide.
fn meadow(stage: &mut Stage, texels: [Texel; 4]) -> Entity {
    let floor = "bitmap2 baked; lightmapped 1; verts 3; -0.1 -0.1 -0.5; 0.1 -0.1 -0.5; 0 0.1 -0.5; \
        faces 1; 0 1 2 1 0 0 0 3; tverts1 3; 0.7 0.2 0; 0.8 0.2 0; 0.75 0.3 0; texindices1 1; 0 1 2";
    let are = gff(vec![
        ("Grass_TexName", resource("tufts")),
        ("Grass_Density", float(60.0)),
        ("Grass_QuadSize", float(1.0)),
        ("Grass_Prob_LR", float(1.0)),
    ]);
    let module = erf(&[
        (
            "module.ifo",
            &gff(vec![("Mod_Entry_Area", resource("yard"))]),
        ),
        ("yard.are", &are),
        ("yard.git", &gff(Vec::new())),
        (
            "yard.lyt",
            b"beginlayout\nroomcount 1\nfloor 0 0 0\ndonelayout\n",
        ),
    ]);
    stage.app.insert_resource(Wind::CALM);
    stage
        .game_look()
        .picture("tufts", 2, &texels, "filter 0\nmipmap 0")
        .picture(
            "baked",
            2,
            &[RED, [255, 128, 255, 255], RED, RED],
            "filter 0\nmipmap 0",
        )
        .file("floor.mdl", model(&node("aabb", "walk", floor)))
        .file("yard.mod", module)
        .spawn_model("yard.mod")
}

/// The colour of the tuft, or black.
fn tuft(shot: &Shot) -> [u8; 3] {
    *shot.pixels().iter().max().unwrap()
}

#[track_caller]
fn expect_tuft(stage: &mut Stage, expected: [u8; 3]) {
    let found = tuft(&stage.shot());
    assert!(
        (0..3).all(|it| found[it].abs_diff(expected[it]) <= 2),
        "{found:?} is not {expected:?}"
    );
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn a_tuft_is_its_picture_times_the_lightmap_and_fades_from_15_to_30_metres() {
    on_stage(|stage| {
        let module = meadow(stage, [BLUE, [200, 200, 0, 255], BLUE, BLUE]);
        assert_eq!(stage.entity(module).get::<Grass>().unwrap().density, 60.0);
        for (distance, color) in [(14.0, [200, 100, 0]), (22.5, [100, 50, 0]), (31.0, [0; 3])] {
            stage
                .entity(stage.camera)
                .insert(Transform::from_xyz(0.0, 0.0, distance));
            expect_tuft(stage, color);
        }
        stage
            .entity(stage.camera)
            .insert(Transform::from_xyz(0.0, 0.0, 5.0))
            .remove::<bevy_mdl::material::GameLook>();
        assert!(tuft(&stage.shot())[0] > 195);
        stage.entity(module).remove::<Grass>();
        expect_tuft(stage, [0; 3]);
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn texels_below_an_alpha_of_two_fifths_are_dropped_and_the_rest_blended() {
    for (alpha, red) in [(100, 0), (128, 128)] {
        on_stage(move |stage| {
            meadow(stage, [with_alpha(RED, alpha); 4]);
            expect_tuft(stage, [red, 0, 0]);
        });
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn grass_is_drawn_after_the_room_and_before_objects() {
    on_stage(|stage| {
        meadow(stage, [[0, 0, 255, 128]; 4]);
        stage
            .plain("red", RED, "blending additive")
            .plain("green", GREEN, "blending additive");
        stage.show_as("room", [at_depth(lightmapped("red", "baked"), 2.0)]);
        stage.show_as("object", [at_depth(glowing("green"), 1.0)]);
        let shot = stage.shot();
        let covered = shot.pixels().iter().find(|it| it[2] > 100).unwrap();
        assert!(
            covered[0].abs_diff(127) <= 2 && covered[1] == 255,
            "{covered:?}"
        );
    });
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn the_wind_leans_the_top_of_a_tuft() {
    on_stage(|stage| {
        meadow(stage, [RED; 4]);
        let middle = |shot: &Shot, y: f32| {
            let columns = (0..64).filter(|&x| shot.at((x as f32 + 0.5) / 32.0 - 1.0, y)[0] > 0);
            let columns = Vec::from_iter(columns);
            (columns[0] + columns[columns.len() - 1]) as f32 / 2.0
        };
        let calm = stage.shot();
        // A blast is a wind of known strength: 2 at the tuft, which leans it by 0.3 to 0.5 of its height.
        let mut wind = Wind::CALM;
        wind.blast_power = 4.0;
        wind.blast(Vec3::new(-50.0, -0.5, 0.0), 100.0, 10.0);
        stage.app.insert_resource(wind);
        stage.advance(0.1);
        let blown = stage.shot();
        stage.app.insert_resource(Wind::default());
        let moved = |y| (middle(&blown, y) - middle(&calm, y)) / 32.0;
        assert!(moved(-0.48).abs() < 0.04, "{}", moved(-0.48));
        assert!((0.19..0.38).contains(&moved(0.2)), "{}", moved(0.2));
    });
}
