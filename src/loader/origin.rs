//! What a load has made of one file, for later loads to reuse.

use std::sync::Arc;

use super::{cache::WeakCache, source::Ingredients};
use crate::{
    asset::Prototype,
    model::{MdlWarning, Supermodel},
};

/// The models that are loaded whole, by path.
pub(super) type Origins = WeakCache<String, Origin>;

/// A prototype, with what it was made from.
pub(super) struct Origin {
    pub prototype: Arc<Prototype>,
    pub supermodel: Option<Supermodel>,
    /// Those about the file itself, and not about its supermodels.
    pub warnings: Vec<MdlWarning>,
    /// Its own files, without those of its supermodels.
    pub ingredients: Ingredients,
    /// Equal for two loads of one path that give the same model.
    pub fingerprint: u64,
}
