use std::fs;

use bevy_mdl::format::kotor::{self, Game, Model, Variant};
use tempfile::TempDir;

use super::{folder, mdl, text_model};
use crate::{
    kotor_binary::{fault, keeping::foreign, raw::Raw},
    world::packing::install,
};

fn content(folder: &TempDir, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
}

/// A copy of a folder of small inputs.
fn copy_of(name: &str) -> TempDir {
    let entries = fs::read_dir(fault(name)).unwrap().map(Result::unwrap);
    folder(entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())))
}

/// The warnings of a conversion that succeeds.
#[track_caller]
fn convert(folder: &TempDir, arguments: &str) -> Vec<String> {
    let run = mdl(folder, &format!("convert {arguments}"));
    assert_eq!(run.code, 0, "{run:?}");
    run.errors.lines().map(Into::into).collect()
}

/// Checks that there is one warning for each list of words, which names the input and holds them.
#[track_caller]
fn assert_warns(folder: &TempDir, arguments: &str, expected: &[&[&str]]) {
    let warnings = convert(folder, arguments);
    let opening = format!("warning: {}: ", arguments.split(' ').next().unwrap());
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    for (warning, words) in warnings.iter().zip(expected) {
        let has_words = words.iter().all(|word| warning.contains(word));
        assert!(warning.starts_with(&opening) && has_words, "{warning}");
    }
}

fn compiled(folder: &TempDir, stem: &str) -> Model {
    let [mdl, mdx] =
        ["mdl", "mdx"].map(|extension| content(folder, &format!("{stem}.{extension}")));
    kotor::parse(&mdl, Some(&mdx)).unwrap()
}

fn names(folder: &TempDir) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let mut names = Vec::from_iter(entries.map(|entry| entry.file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn text_compiles_for_either_game_and_comes_back() {
    let folder = folder([("a.mdl.ascii", text_model("a", "NULL"))]);
    for step in [
        "a.mdl.ascii b.mdl --to k1 --rename",
        "b.mdl c.mdl --to text",
        "c.mdl d.mdl --to k2 --rename",
    ] {
        let run = mdl(&folder, &format!("convert {step}"));
        assert_eq!((run.code, &*run.errors), (0, ""));
    }
    assert_eq!(
        names(&folder),
        ["a.mdl.ascii", "b.mdl", "b.mdx", "c.mdl", "d.mdl", "d.mdx"]
    );
    let games = ["b.mdl", "c.mdl", "d.mdl"]
        .map(|name| Variant::of(&content(&folder, name)).map(|variant| variant.game));
    assert_eq!(games, [Some(Game::K1), None, Some(Game::K2)]);
    let mut expected = compiled(&folder, "b");
    expected.rename("d");
    assert_eq!(compiled(&folder, "d"), expected);
}

#[test]
fn part_numbers_come_from_a_supermodel_in_the_install() {
    let Raw { mdl: base, mdx } = Raw::k1().put(136, b"\0").put(237, b"arm\0").clone();
    let game = install(
        &[
            ("base.mdl", &base),
            ("base.mdx", &mdx),
            ("a.mdl", &text_model("a", "base")),
        ],
        &[],
    );
    assert_eq!(
        mdl(&game, "convert a.mdl out.mdl --to k1 --game . --rename").errors,
        ""
    );
    let numbers = compiled(&game, "out")
        .nodes
        .into_iter()
        .flat_map(|node| node.part_number);
    assert_eq!(Vec::from_iter(numbers), [40, 43, 44]);

    let without_install = mdl(&game, "convert out.mdl again.mdl --to k2");
    assert_eq!(without_install.code, 0);
    assert!(
        without_install
            .errors
            .contains("missing supermodel \"base\"")
    );
    assert_eq!(compiled(&game, "again"), compiled(&game, "out"));
}

#[test]
fn a_supermodel_gives_its_part_numbers_without_its_mdx() {
    let base = Raw::k1().put(136, b"\0").put(237, b"arm\0").mdl.clone();
    let folder = folder([("base.mdl", base), ("a.mdl", text_model("a", "base"))]);
    let run = mdl(&folder, "convert a.mdl out.mdl --to k1 --rename");
    assert_eq!(run.errors, "");
    let nodes = compiled(&folder, "out").nodes;
    let numbers = nodes.iter().flat_map(|node| node.part_number);
    assert_eq!(Vec::from_iter(numbers), [40, 43, 44]);
}

#[test]
fn neither_file_is_replaced_without_force() {
    for existing in ["b.mdl", "b.MDX"] {
        let folder = folder([
            ("a.mdl", text_model("a", "NULL")),
            (existing, b"precious".into()),
        ]);
        let run = mdl(&folder, "convert a.mdl b.mdl --to k1");
        assert!(run.code == 1 && run.errors.contains("--force"));
        assert_eq!(names(&folder), ["a.mdl", existing]);
        assert_eq!(content(&folder, existing), b"precious");

        assert_eq!(mdl(&folder, "convert a.mdl b.mdl --to k1 --force").code, 0);
        assert_eq!(names(&folder).len(), 3);
        assert_eq!(mdl(&folder, "check b.mdl").code, 0);
    }
}

#[test]
fn a_failed_conversion_leaves_the_old_file_even_with_force() {
    let folder = folder([
        ("long.mdl", text_model(&"x".repeat(40), "NULL")),
        ("out.mdl", b"precious".into()),
    ]);
    let run = mdl(&folder, "convert long.mdl out.mdl --to k1 --force");
    assert!(run.code == 1 && run.errors.contains("too long"));
    assert_eq!(names(&folder), ["long.mdl", "out.mdl"]);
    assert_eq!(content(&folder, "out.mdl"), b"precious");
}

#[test]
fn other_formats_are_refused_by_name() {
    let folder = folder(crate::goldsrc::companions::split());
    let run = mdl(&folder, "convert tiny.mdl out.mdl --to text");
    assert!(run.code == 1 && run.errors.contains("GoldSrc"));
}

#[test]
fn a_wrong_mdx_is_named_and_nothing_is_written() {
    for name in ["mdx-shifted", "mdx-stale"] {
        let folder = copy_of(name);
        for command in ["check tiles.mdl", "convert tiles.mdl out.mdl --to k2"] {
            let run = mdl(&folder, command);
            assert!(
                run.code == 1 && run.errors.contains("in tiles.mdx: "),
                "{run:?}"
            );
        }
        assert_eq!(names(&folder), ["tiles.mdl", "tiles.mdx"]);
    }
}

#[test]
fn numbers_and_counts_are_kept_also_through_text_and_without_the_supermodel() {
    for (name, count) in [("mid", 9), ("heir", 13)] {
        let chain = copy_of("part-numbers");
        let alone = folder([(
            format!("{name}.mdl"),
            content(&chain, &format!("{name}.mdl")),
        )]);
        for folder in [chain, alone] {
            convert(&folder, &format!("{name}.mdl direct.mdl --to k2"));
            convert(&folder, &format!("{name}.mdl text.mdl --to text"));
            convert(&folder, "text.mdl back.mdl --to k1");
            for stem in ["direct", "back"] {
                assert_eq!(compiled(&folder, stem).nodes[2].part_number, Some(2));
                assert_eq!(content(&folder, &format!("{stem}.mdl"))[12 + 44], count);
            }
        }
    }
}

#[test]
fn another_file_name_warns_unless_the_model_is_renamed() {
    let folder = copy_of("renamed");
    let both = ["\"blue_001\"", "\"green_010\"", "--rename"];
    assert_warns(&folder, "blue_001.mdl green_010.mdl --to k1", &[&both]);
    assert_eq!(compiled(&folder, "green_010").name, "blue_001");

    assert_warns(
        &folder,
        "blue_001.mdl green_010.mdl --to k1 --force --rename",
        &[],
    );
    let model = compiled(&folder, "green_010");
    assert_eq!([&*model.name, &*model.nodes[0].name], ["green_010"; 2]);
}

#[test]
fn renaming_reaches_the_animations() {
    let folder = copy_of("alpha-on-dummy");
    convert(&folder, "base.mdl Other-ascii.mdl --to text --rename");
    let text = String::from_utf8(content(&folder, "Other-ascii.mdl")).unwrap();
    assert!(
        text.contains("animroot Other") && !text.contains("base"),
        "{text}"
    );
    assert!(text.contains("alphakey"));
}

#[test]
fn names_that_the_games_cannot_hold_warn() {
    let expected: [&[&str]; 3] = [
        &["16 bytes", "\"a_name_of_20_letters\""],
        &["16 bytes", "\"a_texture_of_21_bytes\""],
        &["31 bytes", &"n".repeat(40)],
    ];
    let arguments = "long.mdl a_name_of_20_letters.mdl --to k1";
    assert_warns(&copy_of("long-names"), arguments, &expected);

    let name = "n".repeat(16);
    let fitting = folder([("a.mdl", text_model(&name, "NULL"))]);
    assert_warns(&fitting, &format!("a.mdl {name}.mdl --to k1"), &[]);
}

#[test]
fn room_links_warn_where_they_are_dropped() {
    let folder = copy_of("room-links");
    assert_warns(
        &folder,
        "r.mdl.ascii r.mdl --to k1",
        &[&["room links", "\"floor\""]],
    );
    assert_warns(&folder, "r.mdl.ascii copy.mdl.ascii --to text", &[]);
}

#[test]
fn a_misleading_name_and_options_that_do_not_apply_warn() {
    let folder = folder([("a.mdl", text_model("x", "NULL"))]);
    assert_warns(
        &folder,
        "a.mdl x.mdl.ascii --to k1",
        &[&["x.mdl.ascii", "--to text"]],
    );
    convert(&folder, "a.mdl x.mdl --to k1");
    assert_warns(
        &folder,
        "x.mdl t.mdl --to text --pack-orientations --crease-angle 22.5",
        &[
            &["--crease-angle is ignored"],
            &["--pack-orientations is ignored"],
        ],
    );
}

#[test]
fn any_option_for_normals_derives_them() {
    let Raw { mdl: model, mdx } = foreign();
    let folder = folder([("a.mdl", model), ("a.mdx", mdx)]);
    convert(&folder, "a.mdl a.mdl.ascii --to text");
    for (flags, normal) in [
        ("--force", [0.6, 0.0, -0.8]),
        ("--force --crease-angle 22.5", [0.0, 0.0, 1.0]),
        ("--force --crease-angle 180", [0.0, 0.0, 1.0]),
    ] {
        assert_warns(&folder, &format!("a.mdl.ascii m.mdl --to k1 {flags}"), &[]);
        assert_eq!(
            compiled(&folder, "m").nodes[1].mesh().unwrap().normals[0],
            normal
        );
    }
    assert_eq!(
        mdl(&folder, "convert a.mdl b.mdl --to k1 --crease-angle nan").code,
        2
    );
}

#[test]
fn a_dash_is_standard_output() {
    let folder = folder([("a.mdl", text_model("a", "NULL"))]);
    let printed = mdl(&folder, "convert a.mdl - --to text").out;
    let refused = mdl(&folder, "convert a.mdl - --to k1");
    assert!(refused.code == 1 && refused.out.is_empty() && refused.errors.contains("MDX"));
    assert_eq!(names(&folder), ["a.mdl"]);
    convert(&folder, "a.mdl b.mdl --to text");
    assert_eq!(printed.as_bytes(), content(&folder, "b.mdl"));
}

#[cfg(unix)]
#[test]
fn a_link_s_target_is_replaced_and_its_mdx_is_not_left_stale() {
    let folder = folder([
        ("a.mdl", text_model("b", "NULL")),
        ("real/b.mdl", b"old".into()),
        ("real/b.mdx", b"old".into()),
    ]);
    for (target, link) in [
        ("real/b.mdl", "b.mdl"),
        ("real/new", "dangling"),
        ("loop", "loop"),
    ] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    convert(&folder, "a.mdl b.mdl --to k1 --force");
    convert(&folder, "a.mdl dangling --to text --force");
    assert_eq!(mdl(&folder, "convert a.mdl loop --to text --force").code, 1);
    for link in ["b.mdl", "dangling", "loop"] {
        assert!(folder.path().join(link).is_symlink());
    }
    assert_eq!(compiled(&folder, "real/b"), compiled(&folder, "b"));
    assert!(content(&folder, "real/new").starts_with(b"newmodel b"));
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_and_left_alone() {
    use std::os::unix::fs::FileTypeExt;

    for pipe in ["b.mdl", "b.mdx"] {
        let folder = folder([("a.mdl", text_model("b", "NULL"))]);
        let path = folder.path().join(pipe);
        let made = std::process::Command::new("mkfifo").arg(&path).status();
        assert!(made.unwrap().success());
        let run = mdl(&folder, "convert a.mdl b.mdl --to k1 --force");
        assert!(run.code == 1 && run.errors.contains("is a pipe"), "{run:?}");
        assert!(path.metadata().unwrap().file_type().is_fifo());
        assert_eq!(names(&folder), ["a.mdl", pipe]);
    }
}
