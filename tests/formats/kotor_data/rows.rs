//! The rows of the games' tables.

use bevy_mdl::format::kotor::{rows::*, table::Table};

fn table(lines: &[&str]) -> Table {
    Table::parse(format!("2DA V2.0\n{}", lines.join("\n")).as_bytes()).unwrap()
}

fn some(name: &str) -> Option<String> {
    Some(name.to_owned())
}

#[test]
fn an_appearance_has_only_the_columns_of_its_type() {
    let table = table(&[
        "modeltype race racetex normalhead modela texa texaevil modelb texb modeln envmap moverate walkdist rundist height perspace",
        "0 B Old OldTex 4 Bare BareT Grey **** Lost Robe DEFAULT NORM 1.5 4 2 0.25",
        "1 F Droid Rust 4 Bare BareT **** **** **** **** CM_Shine",
        "2 L",
        "3 ?",
    ]);
    let rows = Vec::from_iter(table.rows().map(|row| Appearance::from_row(row).unwrap()));
    let bare = build!(Outfit {
        model: "bare".into(),
        texture: some("baret"),
        dark_texture: some("grey")
    });
    let robe = build!(Outfit {
        model: "robe".into()
    });
    let outfits = [
        (OutfitLetter::UNDRESSED, bare),
        (OutfitLetter::new('N').unwrap(), robe),
    ];
    let expected = [
        build!(Appearance {
            model_type: ModelType::Dressed,
            outfits: outfits.into(),
            head: Some(4),
            speed_name: some("NORM"),
            walk_distance: Some(1.5),
            run_distance: Some(4.0),
            height: Some(2.0),
            radius: Some(0.25),
        }),
        build!(Appearance {
            model_type: ModelType::Humanoid,
            model: some("droid"),
            texture: some("rust"),
            reflection_map: some("cm_shine"),
        }),
        build!(Appearance {
            model_type: ModelType::ArmedCreature
        }),
        build!(Appearance {
            model_type: ModelType::Creature
        }),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn a_heads_dark_textures_start_with_the_darkest() {
    let table = table(&[
        "headtexe headtexvvve head alttexture",
        "0 Pale Grim Face Tan",
    ]);
    let expected = build!(Head {
        model: some("face"),
        texture: some("tan"),
        dark_textures: [some("grim"), None, None, some("pale")],
    });
    assert_eq!(Head::from_row(table.row(0).unwrap()), expected);
}

#[test]
fn a_base_item_gives_an_outfit_or_a_grip_and_a_bad_row_spoils_no_other() {
    let table = table(&[
        "itemclass defaultmodel bodyvar weaponwield",
        "0 a_Robe I_Null I 0",
        "1 a_Robe I_Null 12 0",
        "2 w_Gun w_Gun_001 **** 4",
    ]);
    let read = |row| BaseItem::from_row(table.row(row).unwrap());
    let robe = build!(BaseItem {
        class: some("a_robe"),
        outfit: OutfitLetter::new('i')
    });
    let gun = build!(BaseItem {
        class: some("w_gun"),
        default_model: some("w_gun_001"),
        wield: Some(Wield::Pistol)
    });
    assert_eq!([read(0), read(2)], [Ok(robe), Ok(gun)]);
    assert_eq!(
        read(1).unwrap_err().to_string(),
        "in row 1, column bodyvar: at line 4, column 17: expected one letter, found \"12\""
    );
}

#[test]
fn speeds_surfaces_and_animations_read_their_columns() {
    let speeds = table(&["runrate walkrate 2daname", "0 6 2 FAST"]);
    let fast = build!(CreatureSpeed {
        name: some("FAST"),
        walk: Some(2.0),
        run: Some(6.0)
    });
    assert_eq!(CreatureSpeed::from_row(speeds.row(0).unwrap()), Ok(fast));

    let surfaces = table(&[
        "label walk walkcheck lineofsight grass",
        "0 Lawn 1 1 0 0",
        "1 Hedge 0 1 **** 1",
    ]);
    let flags = surfaces.rows().map(|row| {
        let surface = Surface::from_row(row).unwrap();
        [
            surface.is_walkable,
            surface.blocks_movement,
            surface.blocks_sight,
            surface.has_grass,
        ]
    });
    assert_eq!(
        Vec::from_iter(flags),
        [[true, true, false, false], [false, true, false, true]]
    );

    let animations = table(&["name looping overlay hideequippeditems", "0 Sit 1 0 1"]);
    let sit = build!(Playback {
        name: some("sit"),
        loops: true,
        hides_weapons: true
    });
    assert_eq!(Playback::from_row(animations.row(0).unwrap()), Ok(sit));
}
