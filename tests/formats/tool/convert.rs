use std::fs;

use bevy_mdl::format::kotor::{self, Game, Model, Variant};
use tempfile::TempDir;

use super::{folder, mdl, text_model};
use crate::{kotor_binary::raw::Raw, world::packing::install};

fn content(folder: &TempDir, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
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
        "a.mdl.ascii b.mdl --to k1",
        "b.mdl c.mdl --to text",
        "c.mdl d.mdl --to k2",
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
    assert_eq!(compiled(&folder, "b"), compiled(&folder, "d"));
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
        mdl(&game, "convert a.mdl out.mdl --to k1 --game .").errors,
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
