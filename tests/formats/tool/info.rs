use std::path::Path;

use serde_json::{Value, json};

use super::{folder, mdl, text_model};
use crate::{kotor_binary::raw::Raw, world::packing::install};

fn info(folder: impl AsRef<Path>, arguments: &str) -> Value {
    let run = mdl(folder, &format!("info --json {arguments}"));
    serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"))
}

#[test]
fn it_shows_the_tree_the_chain_and_what_is_missing() {
    let folder = folder([
        ("hero.mdl", text_model("hero", "base")),
        ("BASE.mdl.ascii", text_model("base", "lost")),
        ("Steel.TPC", Vec::new()),
    ]);
    let expected = "\
File:   hero.mdl
Format: KotOR text model
Name:   hero

Nodes (3)
  hero [dummy]
    arm [dummy]
      plate [trimesh]

Meshes (1)
  plate  3 vertices, 1 triangle, steel

Textures (1)
  steel  Steel.TPC

Animations (1)
  wave  1.50 s, 1 event

Events (1)
  wave  hit

Supermodels (2)
  base  BASE.mdl.ascii
  lost  (missing)

Missing (1)
  supermodel \"lost\"
";
    assert_eq!(mdl(&folder, "info hero.mdl").out, expected);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let mut raw = Raw::k1();
    raw.put(8, "a\x1b[2J\n\x7f\u{9b}\u{202e}\0".as_bytes())
        .put(136, b"\x1b]0;x\x07");
    let folder = folder([("a.mdl", raw.mdl), ("a.mdx", raw.mdx)]);
    for arguments in ["info a.mdl", "info a.mdl --json", "check a.mdl"] {
        let run = mdl(&folder, arguments);
        assert_eq!(run.code, 0);
        assert!(
            (run.out + &run.errors)
                .chars()
                .all(|c| c == '\n' || (' '..='~').contains(&c))
        );
    }
    assert_eq!(
        info(&folder, "a.mdl")["name"],
        "a\x1b[2J\n\x7f\u{9b}\u{202e}"
    );
}

#[test]
fn a_supermodel_cannot_lead_in_circles_or_out_of_the_folder() {
    let folder = folder([
        ("in/a.mdl", text_model("a", "b")),
        ("in/b.mdl", text_model("b", "A")),
        ("in/c.mdl", text_model("c", "../out")),
        ("out.mdl", text_model("out", "NULL")),
    ]);
    assert_eq!(
        info(&folder, "in/a.mdl")["warnings"],
        json!(["the supermodel \"A\" is part of a cycle"])
    );
    assert_eq!(
        info(&folder, "in/c.mdl")["supermodels"],
        json!([{"name": "../out", "file": null}])
    );
}

#[test]
fn a_goldsrc_model_is_summed_up() {
    let model = info(env!("CARGO_MANIFEST_DIR"), "assets/goldsrc/robot.mdl");
    assert_eq!(
        (&model["format"], &model["nodes"][0]["kind"]),
        (&json!("GoldSrc model"), &json!("bone"))
    );
    assert!(model["meshes"][0]["triangles"].as_u64().unwrap() > 0);
    assert_eq!(model["missing"], json!([]));
}

#[test]
fn a_bare_enemy_territory_mesh_finds_its_game_root() {
    let model = info(
        concat!(env!("CARGO_MANIFEST_DIR"), "/assets/wolfet/models/tinman"),
        "body.mdm",
    );
    assert_eq!(
        model["textures"][0]["file"],
        "wolfet/models/tinman/teal.tga"
    );
    assert_eq!(model["animations"][0]["name"], "idle");
}

#[test]
fn an_install_serves_names_and_what_a_loose_model_lacks() {
    let Raw { mdl, mdx } = Raw::k1();
    let base = text_model("s_base", "NULL");
    let packed = [
        ("cloak.mdl", &mdl[..]),
        ("cloak.mdx", &mdx),
        ("s_base.mdl", &base),
        ("steel.tga", b""),
    ];
    let game = install(
        &packed,
        &[
            ("work/hero.mdl", &text_model("hero", "cloak")),
            ("work/STEEL.tga", b""),
        ],
    );
    for name in ["Cloak.mdl", "cloak"] {
        let model = info(&game, &format!("{name} --game ."));
        assert_eq!(model["format"], "KotOR binary model (KotOR 1, PC)");
        assert_eq!(
            model["missing"],
            json!([{"kind": "texture", "name": "cloth"}])
        );
    }
    let loose = info(&game, "work/hero.mdl --game .");
    assert_eq!(
        loose["supermodels"][1],
        json!({"name": "S_Base", "file": "s_base.mdl"})
    );
    assert_eq!(loose["textures"][0]["file"], "STEEL.tga");
}

#[test]
fn a_layout_lists_its_rooms_and_which_are_missing() {
    let layout = b"roomcount 3\nHall 0 0 0\n**** 0 0 0\nyard 0 0 0".to_vec();
    let folder = folder([
        ("town.lyt", layout),
        ("hall.mdl", text_model("hall", "NULL")),
    ]);
    let rooms = json!([{"name": "Hall", "file": "hall.mdl"}, {"name": "yard", "file": null}]);
    assert_eq!(info(&folder, "town.lyt")["references"], rooms);
}

#[test]
fn the_json_of_each_family_stays_as_scripts_know_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (name, model) in [
        ("kotor_binary", "assets/showcase/blade.mdl"),
        ("kotor_text", "tests/samples/every.mdl.ascii"),
        ("kotor_layout", "tests/samples/area.lyt"),
        ("goldsrc", "assets/goldsrc/robot.mdl"),
        ("wolfet", "assets/wolfet/characters/tinman.char"),
    ] {
        let pinned = std::fs::read(root.join(format!("tests/formats/tool/pinned/{name}.json")));
        let pinned: Value = serde_json::from_slice(&pinned.unwrap()).unwrap();
        assert_eq!(info(root, model), pinned, "{model}");
    }
}

#[test]
fn a_helper_mesh_that_the_loader_leaves_out_is_not_drawn() {
    let helper = "node trimesh helper;parent m;verts 3;0 0 0;1 0 0;0 1 0;\
                  faces 1;0 1 2 1 0 1 2 0;endnode;newanim";
    let text = String::from_utf8(text_model("m", "NULL")).unwrap();
    let text = text.replacen("newanim", &helper.replace(';', "\n"), 1);
    let folder = folder([("m.mdl", text)]);
    let model = info(folder.path(), "m.mdl");
    let meshes = model["meshes"].as_array().unwrap().iter();
    let drawn = Value::from_iter(meshes.map(|mesh| json!([mesh["name"], mesh["drawn"]])));
    assert_eq!(drawn, json!([["plate", true], ["helper", false]]));
}

#[test]
fn a_loose_supermodel_of_any_ending_wins_all_along_the_chain() {
    let game = install(
        &[
            ("mid.mdl", &text_model("mid", "top")),
            ("top.mdl", &text_model("top", "NULL")),
        ],
        &[
            ("work/hero.mdl", &text_model("hero", "mid")),
            ("work/top.mdl.ascii", &text_model("top", "NULL")),
        ],
    );
    assert_eq!(
        info(&game, "work/hero.mdl --game .")["supermodels"],
        json!([{"name": "mid", "file": "mid.mdl"}, {"name": "top", "file": "top.mdl.ascii"}])
    );
}
