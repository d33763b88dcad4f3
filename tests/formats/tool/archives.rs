//! `mdl list` and `mdl extract`, and paths into archives.

use std::fs;

use serde_json::json;

use super::{folder, listing, mdl, text_model};
use crate::quake::build::{Shape, pcx, pk3};
use crate::world::{
    packing::{bif, erf, install, rim},
    pictures::tga,
};

#[test]
fn every_kind_of_archive_is_listed_and_extracted() {
    let files: &[(&str, &[u8])] = &[("b.tga", b"12345"), ("A.mdl", b"123")];
    let game = install(files, &[("x.erf", &erf(files)), ("x.rim", &rim(files))]);
    for archive in ["x.erf", "x.rim", "Chitin.key", "Data/Models.BIF", "."] {
        let listed = mdl(&game, &format!("list {archive}")).ends(0);
        assert_eq!(
            listed.out, "         3  a.mdl\n         5  b.tga\n",
            "{archive}"
        );
        mdl(&game, &format!("extract {archive} out *.TGA"))
            .ends(0)
            .tells("1 file extracted");
        assert_eq!(listing(game.path().join("out")), ["b.tga"]);
        assert_eq!(fs::read(game.path().join("out/b.tga")).unwrap(), b"12345");
        fs::remove_dir_all(game.path().join("out")).unwrap();
    }
    let rows = mdl(&game, "list x.erf a --json").json();
    assert_eq!(
        rows,
        json!([{"name": "a.mdl", "size": 3, "origin": "x.erf"}])
    );
    mdl(&game, "list x.erf nothing")
        .ends(1)
        .tells("no file matches");
}

#[test]
fn a_bif_without_its_key_goes_by_numbers() {
    let work = folder([("a/x.bif", bif(&[("a.mdl", b"1"), ("b.tga", b"2")]))]);
    mdl(&work, "extract a/x.bif out")
        .ends(0)
        .tells("by their numbers");
    assert_eq!(listing(work.path().join("out")), ["0.mdl", "1.tga"]);
}

#[test]
fn no_name_leads_out_of_the_folder() {
    let names = [
        "../up.tga",
        "..\\back.tga",
        "/top.tga",
        "c:drive.tga",
        "a/../../b.tga",
        "good.tga",
    ];
    let work = folder([("x.erf", erf(&names.map(|it| (it, &b"1"[..]))))]);
    mdl(&work, "extract x.erf deep/out")
        .ends(1)
        .tells("1 file extracted, 5 failed");
    mdl(&work, "convert x.erf deep/png --to png")
        .ends(1)
        .tells("could lead out");
    assert_eq!(listing(&work), ["deep/out/good.tga", "x.erf"]);
}

#[test]
fn a_file_is_replaced_only_with_force_and_a_link_is_not_followed() {
    let work = folder([
        ("x.erf", erf(&[("a.tga", b"new")])),
        ("out/a.tga", b"old".into()),
        ("other", b"mine".into()),
    ]);
    let read = |name| fs::read_to_string(work.path().join(name)).unwrap();
    mdl(&work, "extract x.erf out").ends(1).tells("--force");
    assert_eq!(read("out/a.tga"), "old");
    #[cfg(unix)]
    {
        fs::remove_file(work.path().join("out/a.tga")).unwrap();
        std::os::unix::fs::symlink("../other", work.path().join("out/a.tga")).unwrap();
    }
    mdl(&work, "extract x.erf out --force").ends(0);
    assert_eq!([read("out/a.tga"), read("other")], ["new", "mine"]);
}

#[test]
fn entries_that_share_their_bytes_cannot_fill_the_disk() {
    let names = Vec::from_iter((0..1000).map(|it| format!("{it}.tga")));
    let mut bytes = rim(&Vec::from_iter(
        names.iter().map(|it| (it.as_str(), &[0; 250][..])),
    ));
    let whole = [0, bytes.len() as u32].map(u32::to_le_bytes);
    for record in bytes[120..].chunks_mut(32).take(1000) {
        record[24..].copy_from_slice(whole.as_flattened());
    }
    let work = folder([("x.rim", bytes)]);
    mdl(&work, "extract x.rim out")
        .ends(1)
        .tells("times its size");
    assert_eq!(listing(&work), ["x.rim"]);
}

#[test]
fn a_model_is_extracted_with_all_that_it_needs() {
    let picture = tga([1, 1], [2, 24, 0], &[1, 2, 3]);
    let game = install(
        &[
            ("hero.mdl", &text_model("hero", "base")),
            ("hero.pwk", b"walkmesh"),
            ("base.mdl", &text_model("base", "lost")),
            ("steel.txi", b"envmaptexture sky"),
            ("other.mdl", &text_model("other", "NULL")),
        ],
        &[
            ("override/steel.tga", &picture),
            ("override/sky.tga", &picture),
            ("override/unused.tga", &picture),
        ],
    );
    mdl(&game, "extract . out hero.mdl --with-dependencies")
        .ends(0)
        .tells("\"lost\" was not found");
    let needed = [
        "base.mdl",
        "hero.mdl",
        "hero.pwk",
        "sky.tga",
        "steel.tga",
        "steel.txi",
    ];
    assert_eq!(listing(game.path().join("out")), needed);
}

#[test]
fn a_path_may_lead_into_an_archive() {
    let packed = erf(&[
        ("hero.mdl", &text_model("hero", "base")),
        ("base.mdl", &text_model("base", "NULL")),
    ]);
    let work = folder([("x.erf", packed)]);
    let model = mdl(&work, "info x.erf/HERO.mdl --json").ends(0).json();
    assert_eq!(
        model["supermodels"],
        json!([{"name": "base", "file": "base.mdl"}])
    );
    mdl(&work, "check x.erf/hero.mdl").ends(0);
    mdl(&work, "info x.erf/none.mdl")
        .ends(1)
        .tells("x.erf/none.mdl: the archive has no such file");
}

#[test]
fn a_model_in_a_pk3_finds_what_it_needs_in_the_others() {
    let script = b"models/plate\n{\nimplicitMap models/paint\n}";
    let work = folder([
        (
            "game/a.pk3",
            pk3(&[("models/Plate.md3", &Shape::square(["", ""]).md3())]),
        ),
        (
            "game/b.pk3",
            pk3(&[
                ("scripts/x.shader", script),
                ("models/paint.pcx", &pcx()),
                ("other", b""),
            ]),
        ),
    ]);
    for source in [
        "game/a.pk3/models/plate.md3",
        "game/a.pk3",
        "--game game",
        "--game game models/plate.md3",
    ] {
        mdl(&work, &format!("check {source}"))
            .ends(0)
            .tells("1 passed, 0 failed, 0 warnings");
    }
    mdl(&work, "list game").ends(0).tells("  scripts/x.shader");
    mdl(&work, "extract game/a.pk3 out -d").ends(0);
    assert_eq!(
        listing(work.path().join("out")),
        ["models/paint.pcx", "models/plate.md3", "scripts/x.shader"]
    );
    let model = mdl(&work, "info out/models/plate.md3 --json").json();
    assert_eq!(
        (&model["nodes"][1]["kind"], &model["animations"][0]["name"]),
        (&json!("tag"), &json!("plate"))
    );
}
