//! What the rules make of one creature, door, placeable or item.

use std::{collections::HashMap, sync::Arc};

use crate::{
    format::kotor::{
        bwm::Bwm,
        gff::Struct,
        rows::{Playback, Wield},
        template::{DoorState, Pace, PlaceableState, Slot},
    },
    model::{Look, Named},
};

/// A template, with all that it shows.
pub(crate) struct Object {
    pub template: Option<String>,
    pub tag: String,
    /// `None` if the template is missing.
    pub fields: Option<Struct>,
    pub subject: Subject,
    pub dress: Dress,
}

/// What an object is, and how it starts.
#[derive(Clone)]
pub(crate) enum Subject {
    Creature(CreatureSpec),
    Door(DoorState),
    Placeable(PlaceableState),
    Item,
}

/// All that decides how a creature looks and moves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CreatureSpec {
    pub appearance: Option<usize>,
    /// The names of UTI files. The first of a slot counts.
    pub equipment: Vec<(Slot, String)>,
    pub good_evil: u8,
    pub pace: Pace,
}

impl Default for CreatureSpec {
    fn default() -> Self {
        Self {
            appearance: None,
            equipment: Vec::new(),
            good_evil: 50,
            pace: Pace::default(),
        }
    }
}

/// The models, textures and walkmeshes of an object.
#[derive(Clone, Default)]
pub(crate) struct Dress {
    pub models: Vec<(Part, Named)>,
    pub body_texture: Option<Replacement>,
    pub head_texture: Option<Replacement>,
    pub reflection_map: Option<Replacement>,
    /// A door has one for each of its three states, and a placeable has one.
    pub walkmeshes: Vec<Option<Arc<Bwm>>>,
    pub motion: Motion,
}

/// One of the models of a KotOR object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// A creature's body, or the one model of any other object.
    Body,
    /// It hangs on the body's `headhook`.
    Head,
    /// It hangs on the head's `gogglehook`.
    Mask,
    /// The main weapon, on the body's `rhand`.
    RightHand,
    /// The second weapon, on the body's `lhand`.
    LeftHand,
}

/// A texture that takes the place of a model's own.
#[derive(Clone)]
pub(crate) struct Replacement {
    pub name: String,
    /// `None` if it is missing or broken.
    pub look: Option<Look>,
}

/// What decides how a creature stands, walks and runs.
#[derive(Clone, Default)]
pub(crate) struct Motion {
    pub is_humanoid: bool,
    pub right_hand: Option<Wield>,
    pub left_hand: Option<Wield>,
    /// Metres in one cycle of its walk and of its run.
    pub distances: [Option<f32>; 2],
    /// Metres a second at a walk and at a run.
    pub speeds: [Option<f32>; 2],
    /// The rows of `animations.2da`, by name. Those of one name are merged.
    pub playbacks: Arc<HashMap<String, Playback>>,
}
