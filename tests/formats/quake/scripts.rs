//! Shader scripts and tables of animations.

use bevy_mdl::format::quake::{
    parse_face_clips, parse_player_clips,
    shader::{AlphaTest, Factor, Script, Shader, Sides},
};
use glam::{Vec2, Vec3};

use super::samples::SCRIPT;

fn shader(body: &str) -> Shader {
    let script =
        Script::parse(format!("a/b\n{{\n{}\n}}\na/b {{ }}", body.replace(';', "\n")).as_bytes())
            .unwrap();
    Shader::clone(script.get("A\\B.tga").unwrap())
}

#[test]
fn a_script_reads_the_same_however_it_was_saved() {
    let script = Script::parse(SCRIPT.as_bytes()).unwrap();
    let stages = &script.get("models/plate").unwrap().stages;
    assert!(stages[0].reflects && stages[1].pictures.len() == 2);
    assert_eq!(
        (stages[1].blend, stages[1].color),
        (
            [Factor::One, Factor::OneMinusAlpha],
            Vec3::new(1.0, 0.5, 0.0)
        )
    );
    let wide = format!("\u{feff}{SCRIPT}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for variant in [
        SCRIPT.replace('\n', " // a\r\n").into_bytes(),
        format!("\u{feff}{SCRIPT}").into(),
        SCRIPT.replace("( 1 0.5 0 )", "(1 .5 0)").into(),
        wide,
    ] {
        assert_eq!(Script::parse(&variant).unwrap(), script);
    }
}

#[test]
fn an_implicit_mask_is_one_lit_stage_with_two_sides() {
    let masked = shader("implicitMask -");
    assert_eq!(
        (masked.sides, masked.stages[0].test, masked.stages[0].is_lit),
        (Sides::Both, Some(AlphaTest::FromHalf), true)
    );
    assert_eq!(masked.stages[0].pictures, ["a/b"]);
}

#[test]
fn only_what_would_change_the_look_counts_as_skipped() {
    let odd =
        shader("surfaceparm trans;deformVertexes bulge 1 2 3;{;map x;depthWrite;tcMod scroll 1;}");
    assert_eq!(odd.skipped, ["deformvertexes bulge", "tcmod scroll"]);
    assert_eq!(odd.stages.len(), 1);
}

#[test]
fn uvs_change_in_the_order_written() {
    for (changes, expected) in [
        ("tcMod scroll 0.5 0;tcMod scale 2 3", [2.5, 1.5]),
        ("tcMod rotate 180", [0.5, 0.0]),
        ("tcMod stretch triangle 1 1 0 0.5", [0.75, 0.5]),
        ("tcMod transform 1 2 3 4 5 6", [7.5, 10.0]),
    ] {
        let moved = shader(&format!("{{;{changes};}}")).stages[0]
            .uv_transform_at(0.5)
            .transform_point2(Vec2::new(1.0, 0.5));
        assert!(
            moved.abs_diff_eq(expected.into(), 1e-5),
            "{changes}: {moved}"
        );
    }
}

#[test]
fn the_legs_lack_the_frames_of_the_torso() {
    let rows = String::from_iter(
        (0..25).map(|row| format!("{} {} 1 15\r\n", 2 * row, if row == 14 { -2 } else { 2 })),
    );
    let clips =
        parse_player_clips(format!("headoffset 0 0 2\nfootsteps boot\n{rows}").as_bytes()).unwrap();
    let row = |index: usize| {
        (
            clips[index].clip.name.as_str(),
            clips[index].clip.first_frame,
            clips[index].clip.reversed,
        )
    };
    assert_eq!(
        [row(7), row(14)],
        [("torso_attack", 14, false), ("legs_walk", 14, true)]
    );
    assert!(
        parse_player_clips(b"0 2 x 15")
            .unwrap_err()
            .to_string()
            .contains("line 1")
    );
    let face = parse_face_clips(b"3 12 10 4").unwrap().remove(0);
    assert_eq!(
        (face.name.as_str(), face.fps, face.loop_frames),
        ("idle1", 10.0, 4)
    );
}
