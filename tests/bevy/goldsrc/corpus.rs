//! Real models in an app.

use std::fs;

use bevy::prelude::*;
use bevy_mdl::{
    MdlControls, MdlFollowBones,
    format::{ControllerInput, goldsrc},
    prelude::*,
};

use crate::{
    corpus_path::corpus,
    support::{TestApp, assert_near},
};

/// Adds a file of the corpus to the app, and returns its content.
fn copy(app: &mut TestApp, path: &str) -> Vec<u8> {
    let bytes = fs::read(corpus("goldsrc").join(path)).unwrap();
    app.file(path, &bytes);
    bytes
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_rifle_stays_in_the_hand_of_a_player_who_aims() {
    let mut app = TestApp::new();
    let [player, rifle] = ["zp-special/zombie_source.mdl", "testcs/p_ak47.mdl"];
    copy(&mut app, player);
    copy(&mut app, rifle);
    let player = app.spawn_with(player, MdlAnimator::playing("ref_aim_ak47"));
    let rifle = app.spawn_with(rifle, (MdlFollowBones, ChildOf(player)));
    let ahead = app.position(rifle, "Bip01 R Hand");
    app.animate(player, |animator| {
        animator.play("ref_aim_ak47").set_blend(Vec2::new(0.5, 0.0));
    });
    let raised = app.position(rifle, "Bip01 R Hand");
    assert_near(raised, app.position(player, "Bip01 R Hand"));
    assert!(raised.y > ahead.y + 0.05, "{ahead} {raised}");
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn controllers_give_the_pose_of_adding_to_the_files_channels() {
    const BYTE: u8 = 40;
    let mut app = TestApp::new();
    for name in ["turret", "barney", "barnacle", "player"] {
        let path = format!("testcs/{name}.mdl");
        let model = goldsrc::parse(&copy(&mut app, &path)).unwrap();
        let mut controls = MdlControls::default();
        for controller in &model.controllers {
            match controller.input {
                ControllerInput::Numbered(input) => controls.set(input, controller.offset(BYTE)),
                _ => controls.set_mouth(f32::from(BYTE) / 64.0),
            };
        }
        let root = app.spawn_with(&path, controls);
        for sequence in model.sequences.iter().filter(|s| s.clips.len() == 1) {
            let frame = sequence.frame_count / 3;
            app.animate(root, |animator| {
                animator.stop_all();
                animator.play(&sequence.name).seek(sequence.time_of(frame));
            });
            for (index, bone) in model.bones.iter().enumerate() {
                let offset =
                    |c: Option<usize>| c.map_or(0.0, |c| model.controllers[c].offset(BYTE));
                let offsets = bone.controllers.map(offset);
                let mut wanted = sequence.channels(&sequence.clips[0], index, bone, frame);
                wanted.position += Vec3::from_slice(&offsets);
                wanted.angles += Vec3::from_slice(&offsets[3..]);
                let got = app.get::<Transform>(app.get::<MdlInstance>(root).nodes()[index]);
                assert!(
                    got.translation.abs_diff_eq(wanted.position, 1e-2)
                        && got.rotation.dot(wanted.rotation()).abs() > 0.99999,
                    "{name}, {}, {}: {got:?}, {wanted:?}",
                    sequence.name,
                    bone.name
                );
            }
        }
    }
}
