//! KotOR's templates and modules.

mod checking;
mod modules;
mod mutations;
mod templates;

use std::path::Path;

use serde_json::Value;

use super::{mdl, text_model};
use crate::{
    kotor_data::build::{Fields, Stored, gff, int, list, resource, string},
    world::{packing, pictures::tga},
};

/// Paths or names, with their content.
type Files = Vec<(String, Vec<u8>)>;

const HEAD: u32 = 0x1;
const BODY: u32 = 0x2;
const RIGHT_HAND: u32 = 0x10;
const LEFT_HAND: u32 = 0x20;

fn file(path: &str, content: impl Into<Vec<u8>>) -> (String, Vec<u8>) {
    (path.to_owned(), content.into())
}

/// A text 2DA. Rows are separated by semicolons, and `-` is an empty cell.
fn table(columns: &str, rows: &str) -> String {
    let rows = rows
        .split(';')
        .map(|row| format!("0 {}\n", row.replace('-', "****")));
    format!("2DA V2.0\n\n{columns}\n{}", String::from_iter(rows))
}

fn picture() -> Vec<u8> {
    tga([1, 1], [2, 24, 0], &[1, 2, 3])
}

fn numbers(fields: &[(&'static str, i32)]) -> Fields {
    fields
        .iter()
        .map(|&(label, value)| (label, int(value)))
        .collect()
}

fn creature(appearance: i32, good_evil: i32, items: &[(u32, &str)]) -> Vec<u8> {
    let worn = |&(slot, name): &(u32, &str)| (slot, vec![("EquippedRes", resource(name))]);
    let mut fields = numbers(&[("Appearance_Type", appearance), ("GoodEvil", good_evil)]);
    fields.push(("Tag", string("Someone")));
    fields.push((
        "Equip_ItemList",
        Stored::List(items.iter().map(worn).collect()),
    ));
    gff(fields)
}

fn item(base: i32, model: i32, texture: i32) -> Vec<u8> {
    gff(numbers(&[
        ("BaseItem", base),
        ("ModelVariation", model),
        ("TextureVar", texture),
    ]))
}

/// The tables, items, models and textures of a small game.
fn stock() -> Files {
    let appearances = table(
        "modeltype race racetex normalhead modela texa texaevil modelb texb modelj texj",
        "B unused unused 0 bare skin pale suit cloth - robe;\
         F soldier paint 0 bare skin - - - - -;\
         L droid - 0 bare skin - - - - -;\
         S beast lost 0 bare skin - - - - -;\
         B - - 1 bare - - - - - -",
    );
    let heads = table(
        "head alttexture headtexvvve headtexvve headtexve headtexe",
        "face - dark4 dark3 lost dark1; face paint - - - -",
    );
    let items = table(
        "itemclass defaultmodel bodyvar",
        "a_cloth I_Null B; a_robe I_Null J; w_gun w_gun_001 -; i_mask I_Null -",
    );
    let disguise = [
        [("PropertyName", 1), ("Subtype", 3)],
        [("PropertyName", 59), ("Subtype", 1)],
    ];
    let mut files = vec![
        file("appearance.2da", appearances),
        file("heads.2da", heads),
        file("baseitems.2da", items),
        file("genericdoors.2da", table("modelname", "-; Gate")),
        file("doortypes.2da", table("model", "-; hatch")),
        file("placeables.2da", table("modelname", "-; Chest")),
        file("cloth0.uti", item(0, 1, 0)),
        file("cloth4.uti", item(0, 1, 4)),
        file("cloth9.uti", item(0, 1, 9)),
        file("robe.uti", item(1, 1, 1)),
        file("gun2.uti", item(2, 2, 1)),
        file("gun7.uti", item(2, 7, 1)),
        file("mask.uti", item(3, 8, 1)),
        file(
            "disguise.uti",
            gff(vec![(
                "PropertiesList",
                list(disguise.map(|it| numbers(&it))),
            )]),
        ),
        file("gate.utd", gff(numbers(&[("GenericType", 1)]))),
        file("chest.utp", gff(numbers(&[("Appearance", 1)]))),
        file(
            "hall.lyt",
            "beginlayout\nroomcount 1\nroom 0 0 0\ndonelayout\n",
        ),
    ];
    let models =
        "bare suit soldier droid beast face w_gun_001 w_gun_002 i_mask_008 gate hatch chest room";
    files.extend(
        models
            .split(' ')
            .map(|name| (format!("{name}.mdl"), text_model(name, "NULL"))),
    );
    let textures = "steel skin01 pale01 cloth01 cloth04 robe01 paint dark1 dark3 dark4";
    files.extend(
        textures
            .split(' ')
            .map(|name| (format!("{name}.tga"), picture())),
    );
    files
}

fn placed(template: &str) -> Fields {
    vec![("TemplateResRef", resource(template))]
}

/// The IFO, ARE and GIT of the area `hall`.
fn area_with(objects: Fields) -> Files {
    let areas = list([vec![("Area_Name", resource("hall"))]]);
    vec![
        file("module.ifo", gff(vec![("Mod_Area_list", areas)])),
        file("hall.are", gff(numbers(&[("WindPower", 1)]))),
        file("hall.git", gff(objects)),
    ]
}

/// An area with one object of most kinds. The template `guard.utc` is not in the stock.
fn area() -> Files {
    area_with(vec![
        ("Creature List", list([placed("guard")])),
        ("Door List", list([placed("gate")])),
        ("Placeable List", list([placed("chest")])),
        ("List", list([placed("gun2")])),
        ("WaypointList", list([vec![("Tag", string("Start"))]])),
    ])
}

fn borrowed(files: &[(String, Vec<u8>)]) -> Vec<(&str, &[u8])> {
    files
        .iter()
        .map(|(name, bytes)| (&name[..], &bytes[..]))
        .collect()
}

fn erf(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    packing::erf(&borrowed(files))
}

fn rim(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    packing::rim(&borrowed(files))
}

/// A MOD of the [`area`], whose guard has this appearance.
fn module(guard: i32, more: &[(String, Vec<u8>)]) -> Vec<u8> {
    let guard = [file("guard.utc", creature(guard, 50, &[]))];
    let mut bytes = erf(&[more, &area(), &guard].concat());
    bytes[..3].copy_from_slice(b"MOD");
    bytes
}

/// An install with the [`stock`] in its BIF.
fn install(files: &[(String, Vec<u8>)]) -> tempfile::TempDir {
    packing::install(&borrowed(&stock()), &borrowed(files))
}

#[track_caller]
fn info(folder: impl AsRef<Path>, arguments: &str) -> Value {
    let run = mdl(&folder, &format!("info --json {arguments}"));
    assert_eq!(run.code, 0, "{run:?}");
    serde_json::from_str(&run.out).unwrap()
}

/// The entries of a list as `a b, a b`, with those of the given fields that are not null.
fn listed(list: &Value, fields: &[&str]) -> String {
    let entry = |entry: &Value| {
        Vec::from_iter(fields.iter().filter_map(|&it| entry[it].as_str())).join(" ")
    };
    Vec::from_iter(list.as_array().into_iter().flatten().map(entry)).join(", ")
}
