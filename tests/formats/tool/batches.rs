//! `mdl convert` on many files, and how it tells what to write.

use super::{folder, listing, mdl, text_model};
use crate::world::packing::{erf, install};

#[test]
fn a_bad_file_does_not_stop_the_rest_of_a_folder() {
    let work = folder([
        ("in/a.mdl.ascii", text_model("a", "NULL")),
        ("in/broken.mdl", b"newmodel x\nnode".into()),
        ("in/deep/b-ascii.mdl", text_model("b", "NULL")),
        ("in/notes.txt", b"".into()),
    ]);
    mdl(&work, "convert in out --to TSL")
        .ends(1)
        .tells("in/broken.mdl")
        .tells("3 files: 2 converted, 1 failed");
    assert_eq!(
        listing(work.path().join("out")),
        ["a.mdl", "a.mdx", "deep/b.mdl", "deep/b.mdx"]
    );
    mdl(&work, "info out/a.mdl").tells("KotOR 2");
    mdl(&work, "convert out glb --to gltf")
        .ends(0)
        .tells("2 files: 2 converted");
    assert_eq!(listing(work.path().join("glb")), ["a.glb", "deep/b.glb"]);
    mdl(&work, "convert in out").ends(2).tells("--to");
    mdl(&work, "convert in in/notes.txt --to k1")
        .ends(2)
        .tells("must be a folder");
    mdl(&work, "convert in png --to png")
        .ends(1)
        .tells("found nothing");
}

#[test]
fn two_files_never_become_one() {
    let work = folder([
        ("in/a.mdl", text_model("a", "NULL")),
        ("in/a.mdl.ascii", text_model("a", "NULL")),
    ]);
    mdl(&work, "convert in out --to k1 --force")
        .ends(1)
        .tells("a.mdl already becomes a.mdl");
    mdl(&work, "convert in glb --to gltf").ends(0);
    assert_eq!(
        listing(work.path().join("glb")),
        ["a.glb", "a.mdl.ascii.glb"]
    );
}

#[test]
fn an_archive_or_a_pattern_stands_for_many() {
    let models =
        ["c_a", "c_b", "n_c"].map(|name| (format!("{name}.mdl"), text_model(name, "NULL")));
    let models = models
        .each_ref()
        .map(|(name, bytes)| (name.as_str(), &bytes[..]));
    let game = install(&models, &[("x.erf", &erf(&models))]);
    for (out, arguments, count) in [
        ("a", "x.erf", 3),
        ("b", "x.erf/n_*", 1),
        ("c", "--game . C_*", 2),
    ] {
        mdl(&game, &format!("convert {arguments} {out} --to ascii")).ends(0);
        assert_eq!(listing(game.path().join(out)).len(), count);
    }
    assert_eq!(
        listing(game.path().join("c")),
        ["c_a.mdl.ascii", "c_b.mdl.ascii"]
    );
}

#[test]
fn the_extension_decides_where_it_can() {
    let work = folder([("a.mdl", text_model("a", "NULL"))]);
    for (name, opening) in [
        ("b.GLB", "glTF"),
        ("b.gltf", "{\""),
        ("b.mdl.ascii", "newmodel"),
        ("b-ascii.mdl", "newmodel"),
    ] {
        mdl(&work, &format!("convert a.mdl {name}")).ends(0);
        assert!(
            std::fs::read(work.path().join(name))
                .unwrap()
                .windows(opening.len())
                .take(200)
                .any(|it| it == opening.as_bytes()),
            "{name}"
        );
    }
    mdl(&work, "convert a.mdl b.mdl").ends(2).tells("--to");
    mdl(&work, "convert a.mdl c.png --to gltf --rename")
        .ends(0)
        .tells("content of a .glb")
        .tells("--rename is ignored");
}
