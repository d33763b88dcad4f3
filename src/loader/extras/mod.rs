//! Components that only one family of formats has, made from what its importer left over.

mod goldsrc;
mod kotor;
mod layout;
mod wolfet;

pub use wolfet::{WolfEtBody, WolfEtClip};

use crate::{
    asset::{Frames, MdlSurface, Prototype},
    import::{Leftovers, Scope},
};

/// `frames` and `surfaces` are the neutral model's textures and materials.
pub(super) fn add(
    prototype: &mut Prototype,
    leftovers: Leftovers,
    frames: &[Frames],
    surfaces: &[MdlSurface],
    scope: Scope,
) {
    match leftovers {
        Leftovers::Kotor(leftovers) => kotor::add(prototype, &leftovers, frames, scope),
        Leftovers::Layout(leftovers) => layout::add(prototype, *leftovers),
        Leftovers::GoldSrc(leftovers) => goldsrc::add(prototype, &leftovers, surfaces, scope),
        Leftovers::WolfEt(leftovers) => wolfet::add(prototype, *leftovers),
    }
}
