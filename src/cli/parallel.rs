//! Working on many files at once.

use std::num::NonZero;

use indicatif::ProgressBar;
use rayon::prelude::*;

/// The result for each item, in order. A terminal shows a progress bar meanwhile.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let progress = ProgressBar::new(items.len() as u64);
    let do_one = |item| {
        let result = work(item);
        progress.inc(1);
        result
    };
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cores.min(items.len()));
    let results = match pool.build() {
        Ok(pool) => pool.install(|| items.par_iter().map(do_one).collect()),
        Err(_) => items.iter().map(do_one).collect(),
    };
    progress.finish_and_clear();
    results
}
