//! Real models in the ECS, against the plain posing of `format::wolfet`.

use bevy::prelude::*;
use bevy_mdl::{
    MdlTorsoTwist,
    format::wolfet::{Body, Vertex},
    gameplay::WolfEtBody,
};

use super::{app_with, build, corners, place, show};
use crate::support::TestApp;

const CHARACTERS: [&str; 3] = [
    "etmain/characters/temperate/allied/soldier.char",
    "etmain/characters/temperate/axis/engineer.char",
    "tce/characters/temperate/Xaxis/soldier.char",
];

fn corpus() -> TestApp {
    app_with(
        build::read_tree(crate::corpus_path::corpus("wolfet")),
        |settings| settings.load_textures = Some(false),
    )
}

/// The vertex of each of the [`corners`].
fn corner_vertices(body: &Body) -> impl Iterator<Item = &Vertex> {
    body.mesh.surfaces.iter().flat_map(|surface| {
        let corners = surface.triangles.iter().flat_map(|&[a, b, c]| [a, c, b]);
        corners.map(|corner| &surface.vertices[corner as usize])
    })
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn the_vertex_of_five_weights_is_exact_at_rest() {
    let mut app = corpus();
    let root = app.spawn(CHARACTERS[1]);
    app.update();
    let body = app.get::<WolfEtBody>(root).files();
    let skeleton = body.animations.skeleton();
    let bones = skeleton.pose(0).transforms(skeleton);
    let worst = corner_vertices(body)
        .zip(corners(&app, root))
        .filter(|(vertex, _)| vertex.weights.len() == 5)
        .map(|(vertex, found)| found.distance(vertex.position(&bones)))
        .reduce(f32::max)
        .unwrap();
    println!("{worst} units at rest with five weights");
    assert!(worst < 0.002);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn skinning_is_exact_between_frames_for_up_to_four_weights() {
    let mut app = corpus();
    for path in CHARACTERS {
        let root = app.spawn(path);
        let body = app.get::<WolfEtBody>(root).clone();
        let body = body.files();
        let (mut worst, mut worst_of_five) = (0.0_f32, 0.0_f32);
        for (clip, mdx) in body.animations.clips().step_by(8) {
            let time = 0.37 * clip.length();
            show(&mut app, root, &clip.name, time);
            let bones = mdx.pose_between(clip.frames_at(time)).transforms(mdx);
            for (vertex, found) in corner_vertices(body).zip(corners(&app, root)) {
                let worst = if vertex.weights.len() > 4 {
                    &mut worst_of_five
                } else {
                    &mut worst
                };
                *worst = worst.max(found.distance(vertex.position(&bones)));
            }
        }
        println!("{path}: {worst} units, and {worst_of_five} with five weights");
        assert!(worst < 0.002 && worst_of_five < 1.3, "{path}");
        app.world_mut().despawn(root);
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn the_torso_mix_and_the_twist_place_bones_as_the_game_does() {
    let mut app = corpus();
    let root = app.spawn_with(CHARACTERS[0], MdlTorsoTwist::aim(0.6, 0.0));
    let body = app.get::<WolfEtBody>(root).clone();
    let animations = &body.files().animations;
    let (mut worst_units, mut worst_degrees) = (0.0_f32, 0.0_f32);
    for legs in ["alert_run_2h", "alert_crch_1h", "prone_crawl", "swim_2h"] {
        let (legs, skeleton) = animations.clip(legs).unwrap();
        for (torso, mdx) in animations.clips().step_by(9) {
            let time = 0.37 * torso.length();
            app.animate(root, |animator| {
                animator.stop_all();
                animator.play(&legs.name).seek(0.1);
                animator.play_overlay(&torso.name).seek(time);
            });
            let pose = skeleton.pose_between(legs.frames_at(0.1));
            let pose = pose.with_torso(&mdx.pose_between(torso.frames_at(time)), skeleton);
            for (bone, exact) in skeleton
                .bones
                .iter()
                .zip(pose.twisted(skeleton, Quat::from_rotation_z(0.6)))
            {
                worst_units = worst_units
                    .max(place(&app, root, &bone.name).distance(exact.translation.into()));
                let turned = super::heading(&app, root, &bone.name)
                    .angle_between(exact.matrix3.x_axis.into());
                worst_degrees = worst_degrees.max(turned.to_degrees());
            }
        }
    }
    println!("{worst_units} units, {worst_degrees} degrees");
    assert!(worst_units < 0.002 && worst_degrees < 2.0);
}
