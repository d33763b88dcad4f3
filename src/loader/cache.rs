//! A cache that keeps nothing alive.

use std::{
    hash::Hash,
    sync::{Arc, Mutex, Weak},
};

use async_lock::MutexGuardArc;
use bevy_platform::collections::HashMap;

use crate::sync::lock;

/// Finds values again for as long as something else holds them.
pub(super) struct WeakCache<K, V>(Mutex<Slots<K, V>>);

struct Slots<K, V> {
    by_key: HashMap<K, Arc<async_lock::Mutex<Weak<V>>>>,
    /// Dead slots are swept out when there are this many in all.
    sweep_at: usize,
}

/// The place of one key. Others who want that key wait until this is dropped, so that loads which
/// run together make a value only once.
pub(super) struct Slot<V>(MutexGuardArc<Weak<V>>);

impl<K, V> Default for WeakCache<K, V> {
    fn default() -> Self {
        Self(Mutex::new(Slots {
            by_key: HashMap::new(),
            sweep_at: 0,
        }))
    }
}

impl<K: Eq + Hash, V> WeakCache<K, V> {
    pub async fn slot(&self, key: K) -> Slot<V> {
        let slot = {
            let mut slots = lock(&self.0);
            slots.sweep();
            slots.by_key.entry(key).or_default().clone()
        };
        Slot(slot.lock_arc().await)
    }
}

impl<K: Eq + Hash, V> Slots<K, V> {
    fn sweep(&mut self) {
        if self.by_key.len() >= self.sweep_at {
            self.by_key.retain(|_, slot| {
                Arc::get_mut(slot).is_none_or(|slot| slot.get_mut().strong_count() > 0)
            });
            self.sweep_at = 2 * self.by_key.len();
        }
    }
}

impl<V> Slot<V> {
    pub fn get(&self) -> Option<Arc<V>> {
        self.0.upgrade()
    }

    pub fn set(&mut self, value: V) -> Arc<V> {
        let value = Arc::new(value);
        *self.0 = Arc::downgrade(&value);
        value
    }

    pub fn get_or_insert_with(&mut self, make: impl FnOnce() -> V) -> Arc<V> {
        self.get().unwrap_or_else(|| self.set(make()))
    }
}

#[cfg(test)]
mod tests {
    use futures_lite::future::block_on;

    use super::*;

    #[test]
    fn only_what_is_held_stays() {
        let cache = WeakCache::default();
        let held = block_on(cache.slot(0)).set("held");
        for key in 1..1_000 {
            block_on(cache.slot(key)).set("dropped");
        }
        assert_eq!(block_on(cache.slot(0)).get(), Some(held));
        assert_eq!(block_on(cache.slot(1)).get(), None);
        assert!(lock(&cache.0).by_key.len() < 8);
    }
}
