//! Templates and modules in an app. The rules for names are tested through the tool.

mod creatures;
mod modules;
mod showcase;

use bevy::prelude::*;
use bevy_mdl::{Attachments, kotor::*, prelude::*};

use crate::{
    game_data::{Stored, float, gff, int, list, resource, string},
    models::*,
    sources::{BLUE, RED, first_pixel, tga},
    support::*,
};

fn table(text: &str) -> String {
    format!("2DA V2.0\n\n{}\n", text.replace(';', "\n"))
}

fn utc(appearance: i32, items: &[(u32, &str)]) -> Vec<u8> {
    let entry = |&(slot, item): &(u32, &str)| (slot, vec![("EquippedRes", resource(item))]);
    gff(vec![
        ("Tag", string("Guard")),
        ("Appearance_Type", int(appearance)),
        (
            "Equip_ItemList",
            Stored::List(items.iter().map(entry).collect()),
        ),
    ])
}

const PLAIN: &str = "ambient 1 1 1; diffuse 1 1 1; bitmap own";

/// A small game. Row 0 is a person with two outfits, row 1 a handless beast, and row 2 has no model.
fn game_files() -> Vec<(&'static str, Vec<u8>)> {
    let clips: String = [
        "pause1", "walk", "walkss", "run", "g2r1", "g8r1", "wave", "sit_down",
    ]
    .map(|name| animation(name, &slide("rhand", "root", "0 0 1", "4 0 1")))
    .concat();
    let body = |height| {
        let hooks =
            dummy("rhand", "root", "0 0 1") + &dummy("headhook", "root", &format!("0 0 {height}"));
        model("motion", &(hooks + &triangle("torso", "root", PLAIN)))
    };
    let head = dummy("maskhook", "root", "0 0 0") + &triangle("face", "root", PLAIN);
    let item = |base| gff(vec![("BaseItem", int(base)), ("ModelVariation", int(1))]);
    let texts = [
        (
            "appearance.2da",
            table(
                "modeltype modela modelb texb normalhead race walkdist rundist; 0 B bare robed cloth 0 **** 2 4; 1 L **** **** **** **** beast; 2 F **** **** **** **** lost",
            ),
        ),
        ("heads.2da", table("head headtexvvve; 0 head evil")),
        (
            "baseitems.2da",
            table("itemclass bodyvar weaponwield; 0 robe B; 1 sword **** 2; 2 mask"),
        ),
        (
            "animations.2da",
            table("name looping overlay hideequippeditems; 0 sit_down 1 0 1"),
        ),
        (
            "motion.mdl",
            model("NULL", &(dummy("rhand", "root", "0 0 1") + &clips)),
        ),
        ("bare.mdl", body(2)),
        ("robed.mdl", body(3)),
        ("beast.mdl", model("NULL", &animation("cpause1", ""))),
        ("head.mdl", model("NULL", &head)),
        ("sword_001.mdl", model("NULL", &animation("wave", ""))),
        ("mask_001.mdl", model("NULL", "")),
    ];
    let others = [
        ("robe.uti", item(0)),
        ("sword.uti", item(1)),
        ("mask.uti", item(2)),
        ("own.tga", tga([0, 255, 0])),
        ("cloth01.tga", tga(RED)),
        ("evil.tga", tga(BLUE)),
        ("guard.utc", utc(0, &[(0x10, "sword"), (0x1, "mask")])),
    ];
    texts
        .into_iter()
        .map(|(name, text)| (name, text.into()))
        .chain(others)
        .collect()
}

fn game() -> TestApp {
    let mut app = TestApp::new();
    for (name, content) in game_files() {
        app.file(name, content);
    }
    app
}

fn worn(app: &TestApp, host: Entity, part: Part) -> Option<Entity> {
    let attached = app.world().get::<Attachments>(host)?.iter();
    { attached }.find(|&entity| app.world().get(entity) == Some(&Worn(part)))
}

fn base(app: &TestApp, root: Entity) -> &str {
    app.get::<MdlAnimator>(root)
        .base()
        .map_or("", |base| base.name())
}

/// The colour of the texture that the first mesh of an instance shows.
fn colour(app: &TestApp, root: Entity) -> [u8; 3] {
    let mesh = app.get::<MdlInstance>(root).meshes()[0];
    let material = app.asset(&app.get::<MeshMaterial3d<StandardMaterial>>(mesh).0);
    first_pixel(app, material.base_color_texture.as_ref().unwrap())
}

fn all<C: Component>(app: &mut TestApp) -> Vec<Entity> {
    let mut query = app.world_mut().query_filtered::<Entity, With<C>>();
    query.iter(app.world()).collect()
}
