//! Templates, which describe a [`Creature`], [`Item`], [`Door`] or [`Placeable`].
//!
//! Each has the fields that decide how the object looks, and the whole file as `raw`. Names of
//! resources are in lower case and have no extension.

use super::{
    FieldError,
    gff::{Gff, Struct},
};

/// A UTC file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Creature {
    /// The name that scripts know it by. It is not unique.
    pub tag: String,
    /// A row of `appearance.2da`.
    pub appearance: Option<usize>,
    /// What it wears and holds.
    pub equipment: Vec<Equipped>,
    /// From 0 on the dark side to 100 on the light.
    pub good_evil: Option<u8>,
    /// How fast it moves.
    pub pace: Pace,
    /// Every field of the file.
    pub raw: Struct,
}

/// An item that a creature wears or holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equipped {
    /// Where it is.
    pub slot: Slot,
    /// The name of its UTI.
    pub item: String,
}

/// A place for an item on a creature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Slot {
    /// A mask.
    Head,
    /// Clothing, armour or robes.
    Body,
    /// The main weapon.
    RightHand,
    /// The second weapon.
    LeftHand,
    /// A slot whose item is not drawn, such as the belt, by the games' number for it.
    Other(u32),
}

/// Where a creature's speeds come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pace {
    /// The row of `creaturespeed.2da` that its appearance names.
    #[default]
    OfAppearance,
    /// This row of `creaturespeed.2da`.
    Row(usize),
}

impl Creature {
    /// Reads a UTC file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        let raw = Gff::parse(bytes)?.root;
        let equipment = raw.read_list("Equip_ItemList", |entry| {
            let slot = Slot::from_id(entry.id());
            Ok((entry.resource("EquippedRes")?).map(|item| Equipped { slot, item }))
        })?;
        Ok(Self {
            tag: tag(&raw)?,
            appearance: raw.row("Appearance_Type")?,
            equipment: equipment.into_iter().flatten().collect(),
            good_evil: raw.integer("GoodEvil")?,
            pace: match raw.row("WalkRate")? {
                None | Some(7) => Pace::OfAppearance,
                Some(row) => Pace::Row(row),
            },
            raw,
        })
    }

    /// The name of the UTI in a slot.
    pub fn item_in(&self, slot: Slot) -> Option<&str> {
        let equipped = self.equipment.iter().find(|worn| worn.slot == slot)?;
        Some(&equipped.item)
    }
}

impl Slot {
    fn from_id(id: u32) -> Self {
        match id {
            0x1 => Self::Head,
            0x2 => Self::Body,
            0x10 => Self::RightHand,
            0x20 => Self::LeftHand,
            other => Self::Other(other),
        }
    }
}

/// A UTI file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The name that scripts know it by.
    pub tag: String,
    /// A row of `baseitems.2da`.
    pub base_item: Option<usize>,
    /// The number that ends its model's name.
    pub model_variation: Option<u32>,
    /// The number that ends the name of its wearer's texture. The games read 0 and `None` as 1.
    pub texture_variation: Option<u32>,
    /// The row of `appearance.2da` that its wearer takes on.
    pub disguise: Option<usize>,
    /// Every field of the file.
    pub raw: Struct,
}

impl Item {
    /// Reads a UTI file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        const DISGUISE: usize = 59;
        let raw = Gff::parse(bytes)?.root;
        let disguises = raw.read_list("PropertiesList", |property| {
            match property.row("PropertyName")? {
                Some(DISGUISE) => property.row("Subtype"),
                _ => Ok(None),
            }
        })?;
        Ok(Self {
            tag: tag(&raw)?,
            base_item: raw.row("BaseItem")?,
            model_variation: raw.integer("ModelVariation")?,
            texture_variation: raw.integer("TextureVar")?,
            disguise: disguises.into_iter().flatten().next(),
            raw,
        })
    }
}

/// A UTD file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Door {
    /// The name that scripts know it by, unless its area gives it another.
    pub tag: String,
    /// The row that names its model.
    pub appearance: Option<DoorAppearance>,
    /// How it starts.
    pub state: DoorState,
    /// Whether it is marked as scenery.
    pub is_static: bool,
    /// Every field of the file.
    pub raw: Struct,
}

/// The row that names a door's model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DoorAppearance {
    /// A row of `genericdoors.2da`, whose `modelname` is the model. Every known door has one.
    Generic(usize),
    /// A row of `doortypes.2da`, whose `model` is the model.
    Special(usize),
}

/// How a door stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DoorState {
    /// The animation `closed`, and the DWK whose name ends in 0.
    #[default]
    Closed,
    /// The animation `opened1`, and the DWK whose name ends in 1.
    Open,
    /// The animation `opened2`, and the DWK whose name ends in 2.
    OpenOtherWay,
    /// A number with no known meaning.
    Other(u32),
}

impl Door {
    /// Reads a UTD file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        let raw = Gff::parse(bytes)?.root;
        Ok(Self {
            tag: tag(&raw)?,
            appearance: match raw.row("Appearance")? {
                None | Some(0) => raw.row("GenericType")?.map(DoorAppearance::Generic),
                Some(row) => Some(DoorAppearance::Special(row)),
            },
            state: match raw.integer("AnimationState")?.unwrap_or(0) {
                0 => DoorState::Closed,
                1 => DoorState::Open,
                2 => DoorState::OpenOtherWay,
                other => DoorState::Other(other),
            },
            is_static: raw.flag("Static")?,
            raw,
        })
    }
}

/// A UTP file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placeable {
    /// The name that scripts know it by.
    pub tag: String,
    /// A row of `placeables.2da`, whose `modelname` is the model.
    pub appearance: Option<usize>,
    /// How it starts.
    pub state: PlaceableState,
    /// Whether it is marked as scenery.
    pub is_static: bool,
    /// Every field of the file.
    pub raw: Struct,
}

/// The animation that a placeable loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlaceableState {
    /// `default`.
    #[default]
    Default,
    /// `open`.
    Open,
    /// `close`.
    Closed,
    /// `dead`.
    Destroyed,
    /// `on`.
    On,
    /// `off`.
    Off,
    /// A number with no known meaning.
    Other(u32),
}

impl Placeable {
    /// Reads a UTP file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        let raw = Gff::parse(bytes)?.root;
        Ok(Self {
            tag: tag(&raw)?,
            appearance: raw.row("Appearance")?,
            state: match raw.integer("AnimationState")?.unwrap_or(0) {
                0 => PlaceableState::Default,
                1 => PlaceableState::Open,
                2 => PlaceableState::Closed,
                3 => PlaceableState::Destroyed,
                4 => PlaceableState::On,
                5 => PlaceableState::Off,
                other => PlaceableState::Other(other),
            },
            is_static: raw.flag("Static")?,
            raw,
        })
    }
}

fn tag(raw: &Struct) -> Result<String, FieldError> {
    Ok(raw.text("Tag")?.unwrap_or_default().to_owned())
}
