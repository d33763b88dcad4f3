//! The rules that make a creature, item, door or placeable from its template.

use bevy_mdl::format::limits;

use super::*;
use crate::tool::folder;

/// What the tool tells of a file among the stock.
fn described(name: &str, template: Vec<u8>) -> Value {
    info(folder([stock(), vec![file(name, template)]].concat()), name)
}

fn parts(name: &str, template: Vec<u8>) -> String {
    listed(
        &described(name, template)["parts"],
        &["part", "model", "texture"],
    )
}

fn dressed(appearance: i32, good_evil: i32, items: &[(u32, &str)]) -> String {
    parts("a.utc", creature(appearance, good_evil, items))
}

#[test]
fn the_model_type_decides_which_parts_show() {
    let items = [
        (HEAD, "mask"),
        (BODY, "cloth4"),
        (RIGHT_HAND, "gun2"),
        (LEFT_HAND, "gun7"),
        (0x400, "gun2"),
    ];
    let weapons = "right hand w_gun_002, left hand w_gun_001";
    assert_eq!(
        dressed(0, 50, &items),
        format!("body suit cloth04, head face, mask i_mask_008, {weapons}")
    );
    assert_eq!(
        dressed(1, 50, &items),
        format!("body soldier paint, {weapons}")
    );
    assert_eq!(dressed(2, 50, &items), format!("body droid, {weapons}"));
    assert_eq!(dressed(3, 50, &items), "body beast");
}

#[test]
fn the_outfit_falls_back_to_letter_a_and_its_texture_to_the_first() {
    assert_eq!(dressed(0, 50, &[]), "body bare skin01, head face");
    for (worn, body) in [
        ("cloth4", "suit cloth04"),
        ("cloth0", "suit cloth01"),
        ("cloth9", "suit cloth01"),
        ("robe", "bare skin01"),
        ("gun2", "bare skin01"),
        ("absent", "bare skin01"),
    ] {
        assert_eq!(
            dressed(0, 50, &[(BODY, worn)]),
            format!("body {body}, head face"),
            "{worn}"
        );
    }
}

#[test]
fn an_empty_texture_cell_replaces_nothing_and_a_head_may_have_its_own() {
    assert_eq!(dressed(4, 0, &[]), "body bare, head face paint");
}

#[test]
fn the_dark_side_shows_in_stages_where_its_textures_exist() {
    for (good_evil, expected) in [
        (0, "body bare pale01, head face dark4"),
        (10, "body bare pale01, head face dark4"),
        (11, "body bare pale01, head face dark3"),
        (30, "body bare pale01, head face"),
        (40, "body bare pale01, head face dark1"),
        (41, "body bare skin01, head face"),
    ] {
        assert_eq!(dressed(0, good_evil, &[]), expected, "{good_evil}");
    }
    assert_eq!(
        dressed(0, 0, &[(BODY, "cloth4")]),
        "body suit cloth04, head face dark4"
    );
}

#[test]
fn a_disguise_replaces_the_appearance() {
    assert_eq!(dressed(0, 50, &[(BODY, "disguise")]), "body soldier paint");
}

#[test]
fn an_item_falls_back_to_its_default_model_which_may_be_none() {
    assert_eq!(parts("a.uti", item(2, 2, 1)), "body w_gun_002");
    assert_eq!(parts("a.uti", item(2, 7, 1)), "body w_gun_001");
    assert_eq!(parts("a.uti", item(0, 1, 1)), "");
}

#[test]
fn doors_and_placeables_take_their_models_from_their_own_tables() {
    let template = |appearance| gff(numbers(&[("Appearance", appearance), ("GenericType", 1)]));
    assert_eq!(parts("a.utd", template(0)), "body gate");
    assert_eq!(parts("a.utd", template(1)), "body hatch");
    assert_eq!(parts("a.UTP", template(1)), "body chest");
}

#[test]
fn what_is_missing_is_listed_once_and_the_rest_shows() {
    let json = described(
        "a.utc",
        creature(3, 50, &[(BODY, "absent"), (HEAD, "ABSENT")]),
    );
    assert_eq!(json["format"], "KotOR template");
    assert_eq!(
        listed(&json["nodes"], &["kind", "name"]),
        "creature Someone"
    );
    assert_eq!(listed(&json["references"], &["file"]), "beast.mdl");
    assert_eq!(
        listed(&json["missing"], &["kind", "name"]),
        "template absent.uti, texture lost"
    );

    let json = described("a.utc", creature(99, 50, &[]));
    assert!(
        json["warnings"][0]
            .as_str()
            .unwrap()
            .contains("\"appearance.2da\" has no row 99")
    );
}

#[test]
fn a_template_is_found_by_name_in_an_install() {
    let game = install(&[file("Override/A.utc", creature(1, 50, &[]))]);
    let run = mdl(&game, "info --game . a.utc");
    assert!(
        run.out
            .contains("Parts (1)\n  body  soldier, with the texture paint"),
        "{run:?}"
    );
}

#[test]
fn items_past_the_limit_are_left_out() {
    let armed_after = |others: usize| {
        let items = [vec![(0x400, "robe"); others], vec![(RIGHT_HAND, "gun2")]].concat();
        let json = described("a.utc", creature(2, 50, &items));
        (
            listed(&json["parts"], &["model"]),
            json["warnings"].to_string(),
        )
    };
    assert_eq!(
        armed_after(limits::WORN_ITEMS.max - 1),
        ("droid, w_gun_002".into(), "[]".into())
    );
    let (models, warnings) = armed_after(limits::WORN_ITEMS.max);
    assert_eq!(models, "droid");
    assert!(
        warnings.contains("past 64 items on a creature"),
        "{warnings}"
    );
}
