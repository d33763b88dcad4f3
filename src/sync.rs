//! Sharing data between threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Every mutex here guards a cache, which a panic in another thread leaves usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
