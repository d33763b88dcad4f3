//! Which of two pictures of one name the games show.

#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, reason = "only installs on disk rank files")
)]

use crate::format::kotor::TEXTURE_SUFFIXES;

/// What holds a resource, from the best kind to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holder {
    Folder,
    Rim,
    /// An ERF or a MOD.
    Erf,
    Bif,
}

/// Lower wins: the better holder, and then a TPC, a TGA and a DDS. Other files have no rank.
pub(crate) fn picture_rank(name: &str, holder: Holder) -> Option<(Holder, usize)> {
    let mut suffixes = TEXTURE_SUFFIXES.iter();
    Some((holder, suffixes.position(|suffix| name.ends_with(suffix))?))
}
