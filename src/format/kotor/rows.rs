//! The rows of the games' tables that decide how things look and move.
//!
//! Each is read from one [`Row`], so a damaged cell spoils no other row. Names of resources are in
//! lower case and have no extension.

use std::collections::BTreeMap;

use super::{FieldError, table::Row};

/// A row of `appearance.2da`: one kind of creature.
///
/// Real rows have leftovers in the columns that their [`ModelType`] does not use. Those are dropped.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Appearance {
    /// How it is put together.
    pub model_type: ModelType,
    /// The one model, for every type but [`ModelType::Dressed`].
    pub model: Option<String>,
    /// What replaces that model's textures.
    pub texture: Option<String>,
    /// The bodies of a [`ModelType::Dressed`] creature, for the letters that have a model.
    pub outfits: BTreeMap<OutfitLetter, Outfit>,
    /// A row of `heads.2da`, for a [`ModelType::Dressed`] creature.
    pub head: Option<usize>,
    /// The map that the body and head reflect. `None` leaves it to their textures.
    pub reflection_map: Option<String>,
    /// The [`CreatureSpeed::name`] of its speeds, in any case.
    pub speed_name: Option<String>,
    /// Metres that one cycle of its walk covers.
    pub walk_distance: Option<f32>,
    /// Metres that one cycle of its run covers.
    pub run_distance: Option<f32>,
    /// Its height for collisions, in metres.
    pub height: Option<f32>,
    /// Its radius for collisions, in metres.
    pub radius: Option<f32>,
}

/// How a creature is put together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelType {
    /// `B`: a body that its clothing chooses, a head and weapons.
    Dressed,
    /// `F`: one model with weapons and a humanoid's animations.
    Humanoid,
    /// `L`: one model with weapons and a creature's animations.
    ArmedCreature,
    /// `S`, or anything else: one model with a creature's animations.
    #[default]
    Creature,
}

/// The letter by which an item chooses its wearer's [`Outfit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct OutfitLetter(char);

impl OutfitLetter {
    /// `A`, for a creature that wears nothing.
    pub const UNDRESSED: Self = Self('a');

    /// A letter from A to Z, in either case.
    pub fn new(letter: char) -> Option<Self> {
        (letter.is_ascii_alphabetic()).then(|| Self(letter.to_ascii_lowercase()))
    }
}

/// One of a creature's bodies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outfit {
    /// The model.
    pub model: String,
    /// The start of its texture's name, which a number of two digits completes.
    pub texture: Option<String>,
    /// The same on the dark side.
    pub dark_texture: Option<String>,
}

impl Appearance {
    /// Reads a row of `appearance.2da`.
    pub fn from_row(row: Row) -> Result<Self, FieldError> {
        let model_type = match row.text("modeltype").map(str::trim) {
            Some("B" | "b") => ModelType::Dressed,
            Some("F" | "f") => ModelType::Humanoid,
            Some("L" | "l") => ModelType::ArmedCreature,
            _ => ModelType::Creature,
        };
        let mut appearance = Self {
            model_type,
            reflection_map: row.resource("envmap").filter(|map| map != "default"),
            speed_name: row.text("moverate").map(str::to_owned),
            walk_distance: row.number("walkdist")?,
            run_distance: row.number("rundist")?,
            height: row.number("height")?,
            radius: row.number("perspace")?,
            ..Self::default()
        };
        if model_type == ModelType::Dressed {
            let outfit = |letter| Some((OutfitLetter(letter), Outfit::read(row, letter)?));
            appearance.outfits = ('a'..='z').filter_map(outfit).collect();
            let head = row.integer::<i64>("normalhead")?;
            appearance.head = head.and_then(|head| head.try_into().ok());
        } else {
            appearance.model = row.resource("race");
            appearance.texture = row.resource("racetex");
        }
        Ok(appearance)
    }
}

impl Outfit {
    fn read(row: Row, letter: char) -> Option<Self> {
        Some(Self {
            model: row.resource(&format!("model{letter}"))?,
            texture: row.resource(&format!("tex{letter}")),
            dark_texture: row.resource(&format!("tex{letter}evil")),
        })
    }
}

/// A row of `heads.2da`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Head {
    /// The model.
    pub model: Option<String>,
    /// What replaces its textures. Only K2 has this column.
    pub texture: Option<String>,
    /// Its textures on the dark side: for an alignment of at most 10, 20, 30 and 40.
    pub dark_textures: [Option<String>; 4],
}

impl Head {
    /// Reads a row of `heads.2da`.
    pub fn from_row(row: Row) -> Self {
        let dark = ["headtexvvve", "headtexvve", "headtexve", "headtexe"];
        Self {
            model: row.resource("head"),
            texture: row.resource("alttexture"),
            dark_textures: dark.map(|column| row.resource(column)),
        }
    }
}

/// A row of `baseitems.2da`: one kind of item.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BaseItem {
    /// The start of its models' names, which `_` and a number of three digits complete.
    pub class: Option<String>,
    /// The model to use when that one does not exist.
    pub default_model: Option<String>,
    /// The body that its wearer gets.
    pub outfit: Option<OutfitLetter>,
    /// How it is held, if it is a weapon.
    pub wield: Option<Wield>,
}

/// How a weapon is held, which chooses its owner's stance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wield {
    /// A stun baton.
    Baton,
    /// A sword or lightsaber.
    Blade,
    /// A staff with a blade at each end.
    DoubleBlade,
    /// A pistol.
    Pistol,
    /// A rifle.
    Rifle,
    /// A heavy gun.
    Heavy,
    /// A number with no known meaning.
    Other(u32),
}

impl BaseItem {
    /// Reads a row of `baseitems.2da`.
    pub fn from_row(row: Row) -> Result<Self, FieldError> {
        Ok(Self {
            class: row.resource("itemclass"),
            default_model: row.resource("defaultmodel").filter(|name| name != "i_null"),
            outfit: row.convert("bodyvar", "one letter", |text| {
                OutfitLetter::new(text.parse().ok()?)
            })?,
            wield: match row.integer("weaponwield")?.unwrap_or(0) {
                0 => None,
                1 => Some(Wield::Baton),
                2 => Some(Wield::Blade),
                3 => Some(Wield::DoubleBlade),
                4 => Some(Wield::Pistol),
                5 => Some(Wield::Rifle),
                6 => Some(Wield::Heavy),
                other => Some(Wield::Other(other)),
            },
        })
    }
}

/// A row of `creaturespeed.2da`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CreatureSpeed {
    /// What an [`Appearance`] calls it.
    pub name: Option<String>,
    /// In metres a second.
    pub walk: Option<f32>,
    /// In metres a second.
    pub run: Option<f32>,
}

impl CreatureSpeed {
    /// Reads a row of `creaturespeed.2da`.
    pub fn from_row(row: Row) -> Result<Self, FieldError> {
        Ok(Self {
            name: row.text("2daname").map(str::to_owned),
            walk: row.number("walkrate")?,
            run: row.number("runrate")?,
        })
    }
}

/// A row of `surfacemat.2da`: what a face of a walkmesh is made of.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Surface {
    /// Its name, as stored.
    pub label: Option<String>,
    /// Characters may stand on it.
    pub is_walkable: bool,
    /// It stops what moves.
    pub blocks_movement: bool,
    /// It cannot be seen through.
    pub blocks_sight: bool,
    /// The area's grass grows on it.
    pub has_grass: bool,
}

impl Surface {
    /// Reads a row of `surfacemat.2da`.
    pub fn from_row(row: Row) -> Result<Self, FieldError> {
        Ok(Self {
            label: row.text("label").map(str::to_owned),
            is_walkable: row.flag("walk")?,
            blocks_movement: row.flag("walkcheck")?,
            blocks_sight: row.flag("lineofsight")?,
            has_grass: row.flag("grass")?,
        })
    }
}

/// A row of `animations.2da`: how the games play an animation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Playback {
    /// The animation, in lower case. Several rows can have one name, and need not agree.
    pub name: Option<String>,
    /// It repeats.
    pub loops: bool,
    /// It plays on top of another.
    pub is_overlay: bool,
    /// Weapons are hidden while it plays.
    pub hides_weapons: bool,
}

impl Playback {
    /// Reads a row of `animations.2da`.
    pub fn from_row(row: Row) -> Result<Self, FieldError> {
        Ok(Self {
            name: row.text("name").map(str::to_lowercase),
            loops: row.flag("looping")?,
            is_overlay: row.flag("overlay")?,
            hides_weapons: row.flag("hideequippeditems")?,
        })
    }
}
