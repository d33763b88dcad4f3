//! The text files, as they are written and as they are miswritten.

use std::time::Duration;

use bevy_mdl::format::{
    Cause, Place,
    wolfet::{Character, Clip, Mount, Skin},
};

use super::{animations, body, build::*, clip_names, warnings};

fn table(text: &str) -> (Vec<Clip>, Vec<String>) {
    let (clips, warnings) = Clip::parse_table(text.as_bytes()).unwrap();
    (clips, warnings.iter().map(ToString::to_string).collect())
}

#[test]
fn rows_have_seven_numbers_or_eight() {
    let (clips, warnings) =
        table("Run 4 8 -1 21.5 -1 50 1 3 // fast\n\"idle\" 0 1 0 0 0 0 0 last 1 1 0 1 0 0 0");
    let [run, idle, last] = &clips[..] else {
        panic!("{clips:?}")
    };
    assert_eq!(
        (
            &*run.name,
            run.first_frame,
            run.frame_count,
            run.loop_frames
        ),
        ("run", 4, 8, 8)
    );
    assert_eq!((run.fps, run.move_speed, run.reversed), (21.5, -1.0, true));
    assert_eq!(
        (run.transition, run.priority),
        (Duration::from_millis(50), Some(3))
    );
    assert_eq!((idle.fps, idle.priority, &*last.name), (1.0, None, "last"));
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn a_faulty_row_is_clamped_or_skipped_and_the_rest_load() {
    let (clips, warnings) =
        table("a 0 3 13 20 0 0 0\nb 0 0 0 20 0 0 0\nc 0 1 0\nd 0 1 0 21,5 0 0 0\ne 0 1 0 -5 0 0 0");
    let kept = Vec::from_iter(
        clips
            .iter()
            .map(|clip| (&*clip.name, clip.loop_frames, clip.fps)),
    );
    assert_eq!(kept, [("a", 3, 20.0), ("e", 0, 1.0)]);
    assert_eq!(
        warnings,
        [
            r#"at line 1, column 7: expected no more loop frames than the clip has, found "13"; clip "a" takes 3"#,
            r#"at line 2, column 5: expected a length of 1 or more, found "0"; clip "b" is skipped"#,
            r#"at line 3, column 1: expected 7 numbers after the name, found "3"; clip "c" is skipped"#,
            r#"at line 4, column 11: expected a number, found ","; clip "d" is skipped"#,
            r#"at line 5, column 9: expected a positive rate, found "-5"; clip "e" takes 1"#,
        ]
    );
}

#[test]
fn clips_are_fitted_to_their_frames_and_the_first_of_a_name_wins() {
    let rows = "long 2 9e99 -1 10 0 0 0\npast 4 1 0 10 0 0 0\nLONG 0 1 0 10 0 0 0";
    let group = animations(game().with(TABLE, rows), GROUP).unwrap();
    let (long, _) = group.clip("Long").unwrap();
    assert_eq!(clip_names(&group), ["long", "past"]);
    let (past, _) = group.clip("past").unwrap();
    assert_eq!((past.first_frame, past.frame_count), (3, 1));
    assert!(group.warnings[1].outcome.contains("and 1 more"));
    assert_eq!(
        (long.first_frame, long.frame_count, long.loop_frames),
        (2, 2, 2)
    );
    let places = group
        .warnings
        .iter()
        .map(|warning| (warning.fault.companion(), warning.fault.place()));
    assert!(places.eq([3, 1].map(|line| (Some(TABLE), Place::Text { line, column: 1 }))));
}

#[test]
fn endless_faults_give_a_hundred_warnings() {
    assert_eq!(table(&"junk\n".repeat(500)).1.len(), 101);
}

#[test]
fn a_character_takes_keys_in_any_case_and_skips_unknown_ones() {
    let text =
        "CHARACTERDEF{ flag\n MESH a.mdm colour \"red\"\n hudHead\n animationgroup\n\"b.anim\"}";
    let character = Character::parse(text.as_bytes()).unwrap();
    assert_eq!((&*character.mesh, character.hud_head), ("a.mdm", None));
    assert_eq!(character.animation_group.as_deref(), Some("b.anim"));
    let error = Character::parse(b"characterDef { skin a }").unwrap_err();
    assert!(error.to_string().contains("a mesh"), "{error}");
}

#[test]
fn a_skin_tells_surfaces_from_accessories_and_tags() {
    let text = "tag_head,\nempty,\nU_Body,a/b.tga\nMD3_BeltL, \"c.md3\" md3_hat \"d.md3\"";
    let skin = Skin::parse(text.as_bytes()).unwrap();
    assert_eq!(
        (skin.shader("u_BODY"), skin.shaders.len()),
        (Some("a/b.tga"), 1)
    );
    let worn = Vec::from_iter(
        skin.accessories
            .iter()
            .map(|item| (&*item.model, item.mount().unwrap())),
    );
    assert_eq!(
        worn,
        [
            ("c.md3", Mount::Body("tag_bleft")),
            ("d.md3", Mount::Head("tag_mouth"))
        ]
    );
    assert_eq!(skin.warnings.len(), 1);
}

#[test]
fn text_loads_however_it_was_saved() {
    let forms: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("// note\n{text}").replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}\u{1a}").into(),
        |text| [b"/* caf\xe9 */", text.as_bytes()].concat(),
        |text| text.to_uppercase().replace('/', "\\").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
    ];
    for form in forms {
        let mut tree = game();
        for (path, bytes) in &mut tree {
            if [CHARACTER, GROUP, TABLE, SKIN].contains(&&**path) {
                *bytes = form(str::from_utf8(bytes).unwrap());
            }
        }
        let body = body(tree, CHARACTER).unwrap();
        assert_eq!(warnings(&body), [""; 0]);
        assert_eq!(
            clip_names(&body.animations),
            ["stand", "turn", "lie", "walk", "back"]
        );
        assert_eq!(body.textures, [Some(TEXTURE.to_owned())]);
    }
}

#[test]
fn an_include_cannot_loop_or_leave_the_root() {
    let rows = "#include \"animations/guard.anim\"\n# include <animations/guard/MOVES.aninc>
                #include \"../outside.aninc\"\n#define A 1\nkept 0 1 0 10 0 0 0";
    let tree = game()
        .with(TABLE, rows)
        .with("outside.aninc", "leaked 0 1 0 10 0 0 0");
    let group = animations(tree, GROUP).unwrap();
    assert_eq!(clip_names(&group), ["kept"]);
    let causes = Vec::from_iter(group.warnings.iter().map(|warning| warning.fault.cause()));
    assert!(matches!(
        causes[..],
        [
            Cause::Cycle { .. },
            Cause::Cycle { .. },
            Cause::Unexpected { .. },
            Cause::Unexpected { .. }
        ]
    ));
}

#[test]
fn includes_cannot_multiply_or_nest_without_end() {
    for (copies, padding, what) in [
        (10, 0, "includes"),
        (1, 0, "files in a chain"),
        (2, 1 << 18, "bytes of text"),
    ] {
        let levels = if copies == 1 { 40 } else { 9 };
        let mut tree = game()
            .with(TABLE, "#include \"0\"")
            .with(&format!("game/{levels}"), " ".repeat(padding));
        for level in 0..levels {
            let text = format!("#include \"{}\"\n", level + 1).repeat(copies);
            tree = tree.with(&format!("game/{level}"), text);
        }
        let error = animations(tree, GROUP).unwrap_err();
        assert!(
            error.to_string().contains(&format!("too many {what}")),
            "{error}"
        );
    }
}

#[test]
fn a_broken_group_is_refused_with_the_file_and_the_place() {
    let error = body(game().with(GROUP, "animgroup {\n  animfil x"), CHARACTER).unwrap_err();
    let expected = format!("in {GROUP}: at line 2, column 3: expected animfile, found \"animfil\"");
    assert_eq!(error.to_string(), expected);
}
