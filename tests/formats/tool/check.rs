use std::path::Path;

use super::{folder, mdl, text_model};
use crate::{
    goldsrc::companions::split,
    kotor_binary::raw::Raw,
    support::corpus,
    world::{dds::red_dds, packing::install, pictures::tga},
};

#[test]
fn companions_are_no_failures_and_missing_files_only_warn() {
    let raw = Raw::k1();
    let others = [
        ("deep/A.MDL", raw.mdl),
        ("deep/a.mdx", raw.mdx),
        ("empty.mdx", Vec::new()),
        ("notes.txt", vec![1]),
    ];
    let folder = folder(
        split()
            .into_iter()
            .chain(others.map(|(path, bytes)| (path.into(), bytes))),
    );
    let run = mdl(&folder, "check .");
    assert_eq!(
        (run.code, &*run.out),
        (0, "2 models checked: 2 passed, 0 failed, 2 warnings\n")
    );
    assert!(run.errors.contains("A.MDL: missing supermodel \"S_Base\""));
    assert_eq!(mdl(&folder, "check . --quiet").errors, "");

    let alone = mdl(&folder, "check deep/a.mdx");
    assert_eq!(alone.code, 1);
    assert!(alone.errors.contains("load A.MDL"));
}

#[test]
fn each_failure_is_given_with_its_cause() {
    let raw = Raw::k1();
    let folder = folder([
        ("cut.mdl", raw.mdl[..300].to_vec()),
        ("good.mdl", text_model("good", "NULL")),
        ("lonely.mdl", raw.mdl),
        ("raven.mdl", b"RAPO\x06\0\0\0".to_vec()),
        ("war.mdx", b"MDLXVERS".to_vec()),
    ]);
    let run = mdl(&folder, "check --quiet . absent.mdl");
    assert_eq!(
        (run.code, &*run.out),
        (1, "6 models checked: 1 passed, 5 failed, 1 warning\n")
    );
    let causes = [
        "cut.mdl: at offset 313",
        "lonely.mdx",
        "a Hexen II model",
        "Warcraft III",
        "absent.mdl: ",
    ];
    for (line, cause) in run.errors.lines().zip(causes) {
        assert!(
            line.starts_with("error: ") && line.contains(cause),
            "{line}"
        );
    }
    assert_eq!(run.errors.lines().count(), causes.len());
}

#[test]
fn nothing_to_check_is_a_failure() {
    let folder = folder([("notes.txt", "")]);
    let run = mdl(&folder, "check .");
    assert_eq!(
        (run.code, &*run.errors),
        (1, "error: found no model to check\n")
    );
}

#[test]
fn every_model_of_an_install_is_checked() {
    let good = text_model("good", "NULL");
    let game = install(
        &[("good.mdl", &good), ("steel.dds", &red_dds())],
        &[("override/bad.mdl", b"\0\0\0\0\0")],
    );
    let run = mdl(&game, "check --game .");
    assert_eq!(
        (run.code, &*run.out),
        (1, "2 models checked: 1 passed, 1 failed, 0 warnings\n")
    );
    assert!(run.errors.starts_with("error: bad.mdl: "));
    assert!(
        mdl(&game, "check --game Data")
            .errors
            .contains("not a KotOR install")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn files_past_the_limits_are_refused_within_a_gigabyte() {
    let raw = Raw::k1().with_shared_keys(50_000);
    let folder = folder([("bomb.mdl", raw.mdl), ("bomb.mdx", raw.mdx)]);
    let huge = std::fs::File::create(folder.path().join("huge.mdl")).unwrap();
    huge.set_len(4 << 30).unwrap();
    let mut command = std::process::Command::new("sh");
    command.args([
        "-c",
        "ulimit -v 1048576 && exec \"$0\" check .",
        env!("CARGO_BIN_EXE_mdl"),
    ]);
    let output = command.current_dir(&folder).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(
        String::from_utf8_lossy(&output.stderr)
            .matches("and the limit is")
            .count(),
        2
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_unicode_finds_its_companion() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    let raw = Raw::k1();
    let folder = folder([
        (OsStr::from_bytes(b"caf\xe9.mdl"), raw.mdl),
        (OsStr::from_bytes(b"caf\xe9.mdx"), raw.mdx),
    ]);
    assert!(
        mdl(&folder, "check .")
            .out
            .starts_with("1 model checked: 1 passed")
    );
}

/// The warnings of a check that passes.
#[track_caller]
fn warnings(folder: impl AsRef<Path>, arguments: &str) -> Vec<String> {
    let run = mdl(folder, &format!("check {arguments}"));
    assert_eq!(run.code, 0, "{run:?}");
    let lines = run.errors.lines();
    lines
        .map(|line| line.replacen("warning: ", "", 1))
        .collect()
}

fn sound_tga() -> Vec<u8> {
    tga([2, 2], [2, 32, 8], &[9; 16])
}

fn cut_tga() -> Vec<u8> {
    sound_tga()[..25].to_vec()
}

/// A text model with these nodes below its root. Semicolons end lines.
fn with_nodes(nodes: &str) -> Vec<u8> {
    let text = format!("newmodel m;node dummy m;parent NULL;endnode;{nodes};donemodel m");
    text.replace(';', "\n").into_bytes()
}

fn referencing(model: &str) -> Vec<u8> {
    with_nodes(&format!(
        "node reference r;parent m;refmodel {model};endnode"
    ))
}

#[test]
fn a_dds_beside_the_model_serves() {
    let folder = folder([("m.mdl", text_model("m", "NULL")), ("Steel.DDS", red_dds())]);
    assert_eq!(warnings(&folder, "m.mdl"), [""; 0]);
}

#[test]
fn a_broken_texture_of_any_kind_is_named_with_its_cause() {
    for (file, bytes, cause) in [
        ("steel.tga", cut_tga(), "the end of the file after 25 bytes"),
        ("steel.tpc", vec![0; 9], "too soon for the TPC header"),
        ("steel.dds", b"DDS |".to_vec(), "a Microsoft DDS"),
    ] {
        let folder = folder([("m.mdl", text_model("m", "NULL")), (file, bytes)]);
        let [warning] = warnings(&folder, "m.mdl").try_into().unwrap();
        let start = format!("m.mdl: the texture {file:?} is broken: ");
        assert!(
            warning.starts_with(&start) && warning.contains(cause),
            "{warning}"
        );
    }
}

#[test]
fn a_tpc_wins_in_its_place_but_not_over_an_earlier_one() {
    let model = text_model("m", "NULL");
    let game = install(
        &[("steel.tpc", b"")],
        &[
            ("both/m.mdl", &model),
            ("both/steel.tga", &sound_tga()),
            ("both/steel.tpc", b""),
            ("loose/m.mdl", &model),
            ("loose/steel.dds", &red_dds()),
        ],
    );
    assert!(warnings(&game, "both")[0].contains("\"steel.tpc\" is broken"));
    assert_eq!(warnings(&game, "loose --game ."), [""; 0]);
}

#[test]
fn the_maps_that_a_txi_names_are_followed_one_step() {
    let folder = folder([
        ("m.mdl", text_model("m", "NULL")),
        ("steel.tga", sound_tga()),
        (
            "steel.txi",
            b"envmaptexture nowhere\nbumpmaptexture dents".to_vec(),
        ),
        ("dents.tga", sound_tga()),
        ("dents.txi", b"envmaptexture unused".to_vec()),
    ]);
    let missing = "m.mdl: missing texture \"nowhere\", which the TXI of \"steel\" names";
    assert_eq!(warnings(&folder, "m.mdl"), [missing]);
    std::fs::write(folder.path().join("dents.tga"), cut_tga()).unwrap();
    assert!(warnings(&folder, "m.mdl")[1].contains("\"dents.tga\" is broken"));
}

#[test]
fn the_txi_of_an_install_serves_a_loose_tga_but_not_a_loose_tpc() {
    let mut tpc = vec![0; 129];
    tpc[8..14].copy_from_slice(&[1, 0, 1, 0, 1, 1]);
    tpc.extend(b"bumpyshinytexture inner");
    for (file, bytes, map) in [
        ("steel.tga", sound_tga(), "outer"),
        ("steel.tpc", tpc, "inner"),
    ] {
        let game = install(
            &[("steel.txi", b"envmaptexture outer")],
            &[("m.mdl", &text_model("m", "NULL")), (file, &bytes)],
        );
        let [warning] = warnings(&game, "m.mdl --game .").try_into().unwrap();
        assert!(warning.contains(map), "{warning}");
    }
}

#[test]
fn a_sprite_needs_no_maps_and_stands_in_for_a_missing_chunk() {
    let nodes = "node emitter a;parent m;texture spark;endnode;\
                 node emitter b;parent m;texture dust;chunkname rock;endnode";
    let folder = folder([
        ("m.mdl", with_nodes(nodes)),
        ("spark.tga", sound_tga()),
        ("spark.txi", b"envmaptexture unused".to_vec()),
    ]);
    assert_eq!(
        warnings(&folder, "m.mdl"),
        [
            "m.mdl: missing texture \"dust\"",
            "m.mdl: missing referenced model \"rock\""
        ]
    );
    std::fs::write(folder.path().join("rock.mdl"), with_nodes("")).unwrap();
    assert_eq!(warnings(&folder, "m.mdl"), [""; 0]);
}

#[test]
fn what_cannot_be_drawn_in_full_is_a_warning() {
    let column = |keyword: &str, cell: &str| format!("{keyword} 33;{}", cell.repeat(33));
    let flares = [
        column("texturenames", "glow;"),
        column("flaresizes", "1;"),
        column("flarepositions", "0;"),
        column("flarecolorshifts", "0 0 0;"),
    ];
    let nodes = format!(
        "node light sun;parent m;flareradius 5;{}endnode;\
         node trimesh fan;parent m;tangentspace 1;verts 3;0 0 0;1 0 0;0 1 0;\
         tverts 3;0 0 0;1 0 0;0 1 0;faces 257;{}endnode",
        flares.concat(),
        "0 1 2 1 0 1 2 0;".repeat(257)
    );
    let folder = folder([("m.mdl", with_nodes(&nodes)), ("glow.dds", red_dds())]);
    let [flares, tangents] = warnings(&folder, "m.mdl").try_into().unwrap();
    assert!(flares.contains("first 32 flares of the light \"sun\""));
    assert!(tangents.contains("\"fan\" is drawn without tangents"));
}

#[test]
fn bones_and_textures_past_their_limits_are_warnings() {
    let each = |count, line: fn(usize) -> String| String::from_iter((0..count).map(line));
    let skin = format!(
        "{}node skin cloak;parent m;verts 256;{}faces 254;{}weights 256;{}endnode",
        each(256, |i| format!("node dummy b{i};parent m;endnode;")),
        each(256, |i| format!("{i} {} 0;", i % 2)),
        each(254, |i| format!("{i} {} {} 1 0 0 0 0;", i + 1, i + 2)),
        each(256, |i| format!("b{i} 1;")),
    );
    let sprites = each(4097, |i| {
        format!("node emitter e{i};parent m;texture t{i};endnode;")
    });
    let folder = folder([
        ("skin.mdl", with_nodes(&skin)),
        ("sprites.mdl", with_nodes(&sprites)),
    ]);
    assert_eq!(
        warnings(&folder, "skin.mdl"),
        ["skin.mdl: the skin \"cloak\" has more than 255 bones, so it is drawn rigid"]
    );
    assert_eq!(
        warnings(&folder, "sprites.mdl").last().unwrap(),
        "sprites.mdl: whatever is past 4096 textures is left out"
    );
}

#[test]
fn a_broken_supermodel_is_a_warning_on_its_heirs_but_one_without_its_mdx_is_not() {
    let raw = Raw::k1();
    let folder = folder([
        ("heir.mdl", text_model("heir", "mid")),
        ("mid.mdl", text_model("mid", "top")),
        ("top.mdl", raw.mdl[..300].to_vec()),
        ("steel.dds", red_dds()),
        ("s_base.mdl", with_nodes("")),
    ]);
    let [warning] = warnings(&folder, "heir.mdl").try_into().unwrap();
    assert!(warning.starts_with("heir.mdl: the supermodel \"top.mdl\" is broken: at offset"));
    std::fs::write(folder.path().join("top.mdl"), raw.mdl).unwrap();
    assert_eq!(warnings(&folder, "heir.mdl"), [""; 0]);
}

#[test]
fn a_broken_or_endless_reference_is_a_warning() {
    let folder = folder([
        ("a.mdl", referencing("b")),
        ("b.mdl", referencing("A")),
        ("c.mdl", referencing("junk")),
        ("junk.mdl", b"RAPO".to_vec()),
    ]);
    assert_eq!(
        warnings(&folder, "a.mdl"),
        [
            "a.mdl: in b.mdl: the referenced model \"a.mdl\" is ignored: its chain of files never ends"
        ]
    );
    let [warning] = warnings(&folder, "c.mdl").try_into().unwrap();
    assert!(
        warning
            .starts_with("c.mdl: the referenced model \"junk.mdl\" is broken: this is a Hexen II")
    );
}

#[test]
fn layouts_are_checked_with_their_rooms_and_each_fault_is_told_once() {
    let folder = folder([
        ("town.lyt", b"roomcount 2\nhall 0 0 0\nyard 0 0 0".to_vec()),
        ("town.vis", b"hall many".to_vec()),
        ("hall.mdl", text_model("hall", "NULL")),
    ]);
    let [room, visibility, texture] = warnings(&folder, "town.lyt").try_into().unwrap();
    assert_eq!(room, "town.lyt: missing referenced model \"yard\"");
    assert!(visibility.contains("\"town.vis\" is broken: at line 1"));
    assert_eq!(texture, "town.lyt: in hall.mdl: missing texture \"steel\"");
    assert_eq!(
        mdl(&folder, "check .").out,
        "2 models checked: 2 passed, 0 failed, 3 warnings\n"
    );
}

#[test]
fn the_textures_of_enemy_territory_are_decoded() {
    let game = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/wolfet");
    let sound = [
        "animations/tinman.anim",
        "animations/tinman.mdx",
        "characters/tinman.char",
        "models/tinman/body.mdm",
        "models/tinman/body_teal.skin",
    ];
    let files = sound.map(|path| (path, std::fs::read(game.join(path)).unwrap()));
    let folder = folder(
        files
            .into_iter()
            .chain([("models/tinman/teal.tga", cut_tga())]),
    );
    let [warning] = warnings(&folder, "characters").try_into().unwrap();
    assert!(warning.contains("teal.tga\" is broken"), "{warning}");
}

#[test]
fn files_that_only_look_like_models_are_passed_over_unless_they_are_named() {
    let attributes = b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X        \0\0".to_vec();
    let head_frames = b"// face clips\n0 12 10 12 // rest\n12 4 15 0 // wink\n".to_vec();
    let folder = folder([
        ("m.mdl", with_nodes("")),
        ("._m.mdl", attributes.clone()),
        ("._m.mdx", attributes),
        ("heads/base.anim", head_frames),
    ]);
    let run = mdl(&folder, "check .");
    assert_eq!(
        (run.code, &*run.out, &*run.errors),
        (0, "1 model checked: 1 passed, 0 failed, 0 warnings\n", "")
    );
    for (arguments, message) in [
        ("._m.mdl", "AppleDouble"),
        ("._m.mdx m.mdl", "AppleDouble"),
        ("heads/base.anim", "table of head frames"),
        ("heads", "found no model to check"),
    ] {
        let run = mdl(&folder, &format!("check {arguments}"));
        assert!(run.code == 1 && run.errors.contains(message), "{run:?}");
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn real_folders_pass_and_hold_nothing_broken() {
    for family in ["goldsrc", "kotor", "wolfet"] {
        let mut warnings = warnings(corpus(family), ".");
        warnings.retain(|warning| warning.contains("is broken"));
        assert_eq!(warnings, [""; 0]);
    }
}
