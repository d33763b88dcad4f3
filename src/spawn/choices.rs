//! The choices of body and skin that a model offers.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use crate::{MdlSkin, asset::MdlSurface, import::MeshVariant};

/// On the root of a model that can vary: what [`MdlBody`](crate::MdlBody) and
/// [`MdlSkin`](crate::MdlSkin) choose from.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
#[type_path = "bevy_mdl::asset::variants"]
pub struct MdlVariants {
    pub(crate) groups: Arc<[BodyGroup]>,
    /// For each skin, the surface of each slot.
    pub(crate) skins: Arc<[Vec<MdlSurface>]>,
    /// It is empty if the format does not name them.
    pub(crate) skin_names: Arc<[String]>,
    /// For each of the model's meshes.
    pub(crate) meshes: Arc<[MeshVariant]>,
}

impl MdlVariants {
    /// The parts of the body. Each shows one of its choices.
    pub fn groups(&self) -> &[BodyGroup] {
        &self.groups
    }

    /// How many skins there are: at least one.
    pub fn skin_count(&self) -> usize {
        self.skins.len().max(1)
    }

    /// The name of a skin, if its format names them.
    pub fn skin_name(&self, skin: MdlSkin) -> Option<&str> {
        self.skin_names.get(skin.0).map(String::as_str)
    }

    /// The skin of a name in any case, such as `red` for a Quake 3 player's `lower_red.skin`.
    pub fn skin_named(&self, name: &str) -> Option<MdlSkin> {
        self.skin_names
            .iter()
            .position(|it| it.eq_ignore_ascii_case(name))
            .map(MdlSkin)
    }
}

/// A part of the body with its alternatives, such as a choice of heads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BodyGroup {
    /// It may be empty, or shared with other groups.
    pub name: String,
    /// The names of the alternatives. One called `blank` usually draws nothing.
    pub choices: Vec<String>,
}
