//! What passes and what fails among templates and modules.

use std::fs;

use super::*;
use crate::{support::corpus, tool::folder};

#[test]
fn one_name_is_another_file_in_each_module() {
    // `room` lies outside the modules, and `droid` and its supermodel inside.
    let own = |steel: &[u8], base: &[u8]| {
        let droid = file("droid.mdl", text_model("droid", "base"));
        module(
            2,
            &[droid, file("steel.tga", steel), file("base.mdl", base)],
        )
    };
    let base = text_model("base", "NULL");
    let game = install(&[
        file("modules/a.mod", own(&picture(), &base)),
        file("modules/b.mod", own(b"junk", &base)),
        file("modules/c.mod", own(&picture(), b"junk")),
        file("modules/d.mod", module(2, &[file("droid.mdl", "junk")])),
        file("modules/e.mod", module(2, &[])),
    ]);
    for paths in ["a.mod b.mod c.mod d.mod e.mod", "modules"] {
        let run = mdl(&game, &format!("check --game . {paths}"));
        assert!(
            run.out.contains("5 passed, 0 failed, 7 warnings"),
            "{run:?}"
        );
        for warning in [
            "b.mod: in room.mdl: the texture \"modules/b.mod/steel.tga\" is broken",
            "b.mod: in modules/b.mod/droid.mdl: the texture \"modules/b.mod/steel.tga\" is broken",
            "c.mod: in modules/c.mod/droid.mdl: the supermodel \"modules/c.mod/base.mdl\" is broken",
            "d.mod: the referenced model \"modules/d.mod/droid.mdl\" is broken",
        ] {
            assert!(run.errors.contains(warning), "{warning}: {run:?}");
        }
    }
}

#[test]
fn a_replacement_texture_is_decoded_from_the_module() {
    let game = install(&[
        file("modules/a.mod", module(3, &[file("lost.tga", picture())])),
        file("modules/b.mod", module(3, &[file("lost.tga", "junk")])),
    ]);
    let run = mdl(&game, "check --game . a.mod b.mod");
    assert!(run.out.contains("2 passed, 0 failed, 1 warning"), "{run:?}");
    assert!(
        run.errors.contains("\"modules/b.mod/lost.tga\" is broken"),
        "{run:?}"
    );
}

#[test]
fn a_module_cannot_hold_itself_as_a_model() {
    let inner = file("droid.mdl", module(2, &[]));
    let game = install(&[file("modules/a.mod", module(2, &[inner]))]);
    let run = mdl(&game, "check --game . a.mod");
    assert!(run.errors.contains("cannot be part of a model"), "{run:?}");
}

#[test]
fn other_archives_of_a_module_are_companions() {
    let game = install(&[
        file("modules/a.rim", rim(&area())),
        file(
            "modules/a_s.rim",
            rim(&[file("guard.utc", creature(1, 50, &[]))]),
        ),
        file("modules/a_dlg.erf", erf(&[file("a.dlg", [])])),
        file("lips/a_loc.mod", erf(&[file("a.lip", [])])),
    ]);
    for paths in [
        ".",
        "a.rim a_s.rim a_dlg.erf lips/a_loc.mod",
        "modules modules/a_dlg.erf",
    ] {
        let run = mdl(&game, &format!("check --game . {paths}"));
        assert_eq!(
            run.out, "1 model checked: 1 passed, 0 failed, 0 warnings\n",
            "{run:?}"
        );
    }
    for name in ["a_s.rim", "a_dlg.erf"] {
        let run = mdl(&game, &format!("info --game . {name}"));
        assert!(run.code == 1 && run.errors.contains("a.rim"), "{run:?}");
    }
}

#[test]
fn a_search_passes_over_other_files_with_these_extensions() {
    let others = [
        file("song.mod", [&b"title"[..], &[0; 1075], b"M.K."].concat()),
        file("untitled.mod", [0; 2000]),
        file("go.mod", "module example\n"),
        file("later_game.mod", "MOD V1.1"),
        file("empty.rim", []),
        file("time.utc", "12:00:00"),
    ];
    let files = folder(
        others
            .iter()
            .cloned()
            .chain([file("a.mdl", text_model("a", "NULL"))]),
    );
    let run = mdl(&files, "check .");
    assert!(
        run.code == 0 && run.out.starts_with("1 model checked"),
        "{run:?}"
    );
    for (name, _) in others {
        assert_eq!(mdl(&files, &format!("check {name}")).code, 1, "{name}");
    }
}

#[test]
fn damage_is_blamed_on_its_file_and_field() {
    let wrong = |label| gff(vec![(label, string("text"))]);
    let bad_table = file("appearance.2da", table("modeltype walkdist", "S far"));
    let game = install(&[
        file("bad.utc", wrong("Appearance_Type")),
        file(
            "modules/a.mod",
            module(0, &[file("module.ifo", wrong("Mod_Area_list"))]),
        ),
        file(
            "modules/b.mod",
            module(0, &[file("guard.utc", wrong("GoodEvil"))]),
        ),
        file("modules/c.mod", module(0, &[bad_table])),
    ]);
    for (path, code, words) in [
        ("bad.utc", 1, ["bad.utc", "Appearance_Type"]),
        ("a.mod", 1, ["module.ifo", "Mod_Area_list"]),
        ("b.mod", 0, ["b.mod/guard.utc", "GoodEvil"]),
        ("c.mod", 0, ["c.mod/appearance.2da", "walkdist"]),
    ] {
        let run = mdl(&game, &format!("check --game . {path}"));
        assert!(
            run.code == code && words.iter().all(|it| run.errors.contains(it)),
            "{run:?}"
        );
    }
    assert!(mdl(&game, "check .").out.contains("2 passed, 2 failed"));
}

#[test]
fn templates_and_modules_cannot_be_converted() {
    let game = install(&[file("modules/a.mod", module(0, &[]))]);
    for (name, format) in [("gate.utd", "template"), ("a.mod", "module")] {
        let run = mdl(&game, &format!("convert --game . {name} out.mdl --to k1"));
        let refusal = format!("a KotOR {format} cannot be converted");
        assert!(run.code == 1 && run.errors.contains(&refusal), "{run:?}");
        assert!(!game.path().join("out.mdl").exists());
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_real_module_and_template_passes() {
    for game in ["k1", "k2"] {
        let folder = corpus("kotor-modules").join(game);
        let install = bevy_mdl::install::GameInstall::open(&folder).unwrap();
        let is_template = |name: &&str| {
            [".utc", ".utd", ".utp", ".uti"]
                .iter()
                .any(|it| name.ends_with(it))
        };
        let templates = Vec::from_iter(install.names().filter(is_template).map(str::to_owned));
        let modules = Vec::from_iter(install.module_names().map(|name| format!("{name}.mod")));
        let mut folders = fs::read_dir(&folder)
            .unwrap()
            .map(|it| it.unwrap().file_name());
        let loose = folders
            .find(|name| name.eq_ignore_ascii_case("modules"))
            .unwrap();
        for paths in [templates, modules, vec![loose.into_string().unwrap()]] {
            let run = mdl(&folder, &format!("check --game . {}", paths.join(" ")));
            let passed: usize = run.out.split(' ').next().unwrap().parse().unwrap();
            assert!(run.code == 0 && passed >= paths.len().max(2), "{run:?}");
            assert!(!run.errors.contains("is broken"), "{run:?}");
        }
    }
}
