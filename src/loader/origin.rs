//! What a load has made of one file, for later loads to reuse.

use std::sync::Arc;

use async_lock::{Mutex, MutexGuardArc};

use super::{cache::WeakCache, source::Ingredients};
use crate::{
    asset::Prototype,
    model::{MdlWarning, Supermodel},
};

/// The models that are loaded whole, by path.
#[derive(Default)]
pub(super) struct Origins {
    pub finished: WeakCache<String, Origin>,
    /// Each is locked for as long as its load is under way.
    under_way: WeakCache<String, Mutex<()>>,
}

impl Origins {
    /// Says that the file is being loaded, until the result is dropped.
    pub async fn announce(&self, path: &str) -> Option<MutexGuardArc<()>> {
        let mut slot = self.under_way.slot(path.to_owned()).await;
        slot.get_or_insert_with(Mutex::default).try_lock_arc()
    }

    /// Waits for a load of the file that is under way, if there is one and `may_wait` agrees.
    pub async fn wait_for(&self, path: &str, may_wait: impl FnOnce() -> bool) {
        let load = self.under_way.slot(path.to_owned()).await.get();
        if let Some(load) = load.filter(|_| may_wait()) {
            load.lock().await;
        }
    }
}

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
