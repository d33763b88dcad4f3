//! Components that only one family of formats has, made from what its importer left over.

mod blueprint;
mod bones;
mod goldsrc;
mod kotor;
mod layout;
pub(super) mod quake;
mod source;
mod wolfet;

pub use quake::{QuakeModel, QuakePlayerColors};
pub use wolfet::{WolfEtBody, WolfEtClip};

pub(crate) use blueprint::{Blueprint, ModuleBlueprint, ModulePlan, Outfit, Plan};

use super::game::Linked;
use crate::{
    asset::{Frames, MdlSurface, Prototype},
    import::Leftovers,
};

/// `frames` and `surfaces` are the neutral model's textures and materials.
pub(super) fn add(
    prototype: &mut Prototype,
    leftovers: Leftovers,
    frames: &[Frames],
    surfaces: &[MdlSurface],
    linked: Option<&Linked>,
) {
    match leftovers {
        Leftovers::Kotor(leftovers) => kotor::add(prototype, &leftovers, frames, linked.is_some()),
        Leftovers::Layout(leftovers) => layout::add(prototype, *leftovers),
        Leftovers::Object(leftovers) => {
            blueprint::add_object(prototype, *leftovers, frames, linked)
        }
        Leftovers::Module(leftovers) => {
            blueprint::add_module(prototype, *leftovers, frames, linked)
        }
        Leftovers::GoldSrc(leftovers) => {
            goldsrc::add(prototype, &leftovers, surfaces, linked.is_some())
        }
        Leftovers::Quake(leftovers) => quake::add(prototype, *leftovers, surfaces),
        Leftovers::Source(leftovers) => source::add(prototype, &leftovers, surfaces),
        Leftovers::WolfEt(leftovers) => wolfet::add(prototype, *leftovers),
    }
}
