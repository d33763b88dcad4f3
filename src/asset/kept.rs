//! What an asset keeps alive for the loader.

use std::{any::Any, fmt, sync::Arc};

/// Entries of the loader's caches. Each lasts as long as some asset that was made from it.
#[derive(Clone, Default)]
pub(crate) struct Kept(Vec<Arc<dyn Any + Send + Sync>>);

impl Kept {
    pub fn push(&mut self, entry: Arc<impl Any + Send + Sync>) {
        self.0.push(entry);
    }

    pub fn extend<T: Any + Send + Sync>(&mut self, entries: impl IntoIterator<Item = Arc<T>>) {
        entries.into_iter().for_each(|entry| self.push(entry));
    }
}

impl fmt::Debug for Kept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().finish_non_exhaustive()
    }
}

/// It is no part of an asset's value.
impl PartialEq for Kept {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
