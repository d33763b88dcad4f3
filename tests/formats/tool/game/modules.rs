//! What a module holds, and where its files are looked for.

use bevy_mdl::format::limits;

use super::*;
use crate::tool::folder;

const PACK: &str = "TexturePacks/swpc_tex_tpa.erf";

fn models(json: &Value) -> String {
    listed(&json["references"], &["name"])
}

#[test]
fn a_module_is_the_same_as_a_mod_and_as_rims_by_any_of_its_names() {
    let game = install(&[
        file("Modules/One.mod", module(1, &[])),
        file("Modules/Two.rim", rim(&area())),
        file(
            "Modules/Two_S.rim",
            rim(&[file("guard.utc", creature(1, 50, &[]))]),
        ),
    ]);
    for name in [
        "one.mod",
        "modules/ONE.mod",
        "Modules/One.mod",
        "two.mod",
        "two.rim",
        "modules/two.mod",
        "Modules/Two.rim",
    ] {
        let json = info(&game, &format!("--game . {name}"));
        assert_eq!(json["format"], "KotOR module");
        let stem = Path::new(name).file_stem().unwrap();
        assert!(stem.eq_ignore_ascii_case(json["name"].as_str().unwrap()));
        assert_eq!(
            listed(&json["nodes"], &["kind", "name"]),
            "room room, creature guard, door gate, placeable chest, item gun2, waypoint Start"
        );
        assert_eq!(models(&json), "room, soldier, gate, chest, w_gun_002");
        assert_eq!(format!("{}{}", json["missing"], json["warnings"]), "[][]");
    }
}

#[test]
fn a_mod_hides_the_rims_of_its_name() {
    let game = install(&[
        file("modules/a.mod", erf(&area())),
        file("modules/a.rim", rim(&area_with(Vec::new()))),
        file(
            "modules/a_s.rim",
            rim(&[file("guard.utc", creature(1, 50, &[]))]),
        ),
    ]);
    let json = info(&game, "--game . a.rim");
    assert_eq!(
        listed(&json["missing"], &["kind", "name"]),
        "template guard.utc"
    );
}

#[test]
fn a_loose_module_finds_files_beside_it_and_above_a_folder_called_modules() {
    let modules = ["a.mod", "MODULES/a.mod", "other/a.mod"].map(|path| file(path, module(2, &[])));
    let files = folder([stock(), modules.into()].concat());
    for path in ["a.mod", "MODULES/a.mod"] {
        assert_eq!(
            models(&info(&files, path)),
            "room, droid, gate, chest, w_gun_002"
        );
    }
    assert_eq!(models(&info(&files, "other/a.mod")), "");
}

#[test]
fn override_and_the_patch_beat_a_module_which_beats_the_rest() {
    let rival = [file("guard.utc", creature(2, 50, &[]))];
    for (place, winner) in [
        (file("override/deep/guard.utc", rival[0].1.clone()), "droid"),
        (file("patch.erf", erf(&rival)), "droid"),
        (file(PACK, erf(&rival)), "soldier"),
    ] {
        let game = install(&[place, file("modules/a.mod", module(1, &[]))]);
        for name in ["a.mod", "./modules/a.mod"] {
            let json = info(&game, &format!("--game . {name}"));
            assert_eq!(json["references"][1]["name"], winner);
        }
    }
}

#[test]
fn a_modules_picture_ranks_by_the_kind_of_its_archive() {
    let own = [
        file("paint.tga", picture()),
        file("guard.utc", creature(1, 50, &[])),
    ];
    let game = install(&[
        file(PACK, erf(&[file("paint.tpc", [])])),
        file("modules/a.mod", module(1, &own)),
        file("modules/b.rim", rim(&[&area()[..], &own].concat())),
    ]);
    let texture = |name| {
        listed(
            &info(&game, &format!("--game . {name}"))["textures"],
            &["file"],
        )
    };
    assert_eq!(texture("a.mod"), "paint.tpc");
    assert_eq!(texture("b.rim"), "modules/b.rim/paint.tga");
}

#[test]
fn objects_past_the_limit_are_left_out() {
    for (doors, is_cut) in [(1, false), (2, true)] {
        let objects = vec![
            ("Door List", list(vec![placed("gate"); doors])),
            (
                "WaypointList",
                list(vec![Vec::new(); limits::MODULE_OBJECTS.max - 1]),
            ),
        ];
        let game = install(&[file("modules/a.mod", erf(&area_with(objects)))]);
        let json = info(&game, "--game . a.mod");
        let rooms = 1;
        assert_eq!(
            json["nodes"].as_array().unwrap().len(),
            rooms + limits::MODULE_OBJECTS.max
        );
        assert_eq!(
            json["warnings"].to_string().contains("past 4096 objects"),
            is_cut
        );
    }
}

#[test]
fn resources_that_share_their_bytes_cannot_multiply_a_module() {
    const SIZE: usize = 1 << 20;
    let count = limits::FILE_BYTES.max / SIZE + 1;
    let mut files = area();
    let first = files.len();
    files.extend((0..count).map(|index| file(&format!("m{index}.mdl"), [])));
    let mut bytes = rim(&files);
    bytes.resize(SIZE, 0);
    for record in bytes[120..].chunks_mut(32).skip(first).take(count) {
        record[24..].copy_from_slice([0, SIZE as u32].map(u32::to_le_bytes).as_flattened());
    }
    let warnings = info(folder([("a.rim", bytes)]), "a.rim")["warnings"].to_string();
    assert!(warnings.contains("left out: too many bytes"), "{warnings}");
}

#[test]
fn broken_templates_count_against_the_limit() {
    let names = Vec::from_iter((0..70).map(|index| format!("t{index}")));
    let doors = list(Vec::from_iter(names.iter().map(|name| placed(name))));
    let mut files = area_with(vec![("Door List", doors)]);
    files.extend(names.iter().map(|name| file(&format!("{name}.utd"), "?")));
    let warnings = info(folder([("a.rim", rim(&files))]), "a.rim")["warnings"].to_string();
    assert!(warnings.contains("t60.utd") && !warnings.contains("t69.utd"));
    assert!(warnings.contains("bytes of templates"), "{warnings}");
}
