//! UTC, UTI, UTD and UTP.

use bevy_mdl::format::kotor::template::*;

use super::build::{Stored::*, *};

pub fn creature() -> Fields {
    let item = |name| vec![("EquippedRes", resource(name))];
    let slots = [
        (1, "Mask"),
        (2, "robe"),
        (16, "sword"),
        (32, ""),
        (1024, "belt"),
    ];
    vec![
        ("Tag", string("Guard")),
        ("Appearance_Type", Word(2, 300)),
        ("GoodEvil", Word(0, 20)),
        ("WalkRate", int(7)),
        ("Str", Word(0, 14)),
        (
            "Equip_ItemList",
            List(slots.map(|(id, name)| (id, item(name))).into()),
        ),
    ]
}

#[test]
fn a_creature_has_its_equipment_by_slot_and_its_other_fields_in_reach() {
    let guard = Creature::parse(&gff(creature())).unwrap();
    assert_eq!((&guard.tag[..], guard.appearance), ("Guard", Some(300)));
    assert_eq!(
        (guard.good_evil, guard.pace),
        (Some(20), Pace::OfAppearance)
    );
    let slots = [
        Slot::Head,
        Slot::Body,
        Slot::RightHand,
        Slot::LeftHand,
        Slot::Other(1024),
    ];
    assert_eq!(
        slots.map(|slot| guard.item_in(slot)),
        [
            Some("mask"),
            Some("robe"),
            Some("sword"),
            None,
            Some("belt")
        ]
    );
    assert_eq!(guard.raw.integer("Str"), Ok(Some(14)));
}

#[test]
fn absent_fields_and_negative_rows_have_no_value() {
    let fields = vec![("Appearance_Type", int(-1)), ("WalkRate", int(0))];
    let bare = Creature::parse(&gff(fields)).unwrap();
    assert_eq!(
        (bare.appearance, bare.good_evil, bare.pace),
        (None, None, Pace::Row(0))
    );
}

#[test]
fn a_field_of_the_wrong_type_is_named_by_its_path() {
    let equipment = list([vec![], vec![("EquippedRes", int(5))]]);
    let error = Creature::parse(&gff(vec![("Equip_ItemList", equipment)])).unwrap_err();
    assert_eq!(
        error.to_string(),
        "in Equip_ItemList[1]/EquippedRes: at offset 92: expected a string, found \"5\""
    );
}

#[test]
fn only_property_59_is_a_disguise() {
    let item = |names: &[i32]| {
        let property = |&name| vec![("PropertyName", int(name)), ("Subtype", int(name - 31))];
        let fields = vec![
            ("BaseItem", int(38)),
            ("ModelVariation", Word(0, 8)),
            ("TextureVar", Word(0, 4)),
            ("PropertiesList", list(names.iter().map(property))),
        ];
        Item::parse(&gff(fields)).unwrap()
    };
    let armour = item(&[58, 59]);
    assert_eq!((armour.base_item, armour.disguise), (Some(38), Some(28)));
    assert_eq!(
        (armour.model_variation, armour.texture_variation),
        (Some(8), Some(4))
    );
    assert_eq!(item(&[58]).disguise, None);
}

fn object(appearance: i32, state: i32) -> Vec<u8> {
    gff(vec![
        ("Appearance", int(appearance)),
        ("GenericType", int(48)),
        ("AnimationState", int(state)),
        ("Static", int(state % 2)),
    ])
}

#[test]
fn a_door_is_generic_unless_it_has_an_appearance() {
    let door = |appearance, state| {
        let door = Door::parse(&object(appearance, state)).unwrap();
        (door.appearance.unwrap(), door.state, door.is_static)
    };
    assert_eq!(
        door(0, 0),
        (DoorAppearance::Generic(48), DoorState::Closed, false)
    );
    assert_eq!(
        door(3, 1),
        (DoorAppearance::Special(3), DoorState::Open, true)
    );
    assert_eq!(
        [door(0, 2).1, door(0, 9).1],
        [DoorState::OpenOtherWay, DoorState::Other(9)]
    );
}

#[test]
fn a_placeable_has_its_row_and_state() {
    use PlaceableState::*;
    for (number, state) in (0..).zip([Default, Open, Closed, Destroyed, On, Off, Other(6)]) {
        let placeable = Placeable::parse(&object(0, number)).unwrap();
        assert_eq!((placeable.appearance, placeable.state), (Some(0), state));
    }
}
