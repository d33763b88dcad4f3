//! Taking and printing the figures of a row.

use std::{
    fmt,
    hint::black_box,
    time::{Duration, Instant},
};

/// The two sides of a row.
pub struct Figures {
    pub ours: f64,
    pub baseline: f64,
    pub unit: &'static str,
    /// What was measured, where that depends on the set of models.
    pub note: String,
}

impl Figures {
    pub fn new(ours: f64, baseline: f64, unit: &'static str) -> Self {
        let note = String::new();
        Self {
            ours,
            baseline,
            unit,
            note,
        }
    }

    pub fn ratio(&self) -> f64 {
        self.ours / self.baseline
    }

    pub fn noting(self, note: impl Into<String>) -> Self {
        Self {
            note: note.into(),
            ..self
        }
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            ours,
            baseline,
            unit,
            note,
        } = self;
        write!(
            f,
            "{:.3} ({ours:.3} {unit} over {baseline:.3} {unit})",
            self.ratio()
        )?;
        if note.is_empty() {
            Ok(())
        } else {
            write!(f, " {note}")
        }
    }
}

/// The time to do the work, and to drop what it returns.
pub fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    drop(black_box(work()));
    start.elapsed()
}

/// The median time of each side over `rounds` turns, after one turn to warm up.
pub fn compare(
    rounds: usize,
    mut ours: impl FnMut() -> Duration,
    mut baseline: impl FnMut() -> Duration,
) -> Figures {
    let turns = std::iter::repeat_with(|| (ours(), baseline()));
    let (ours, baseline) = turns
        .take(rounds + 1)
        .collect::<Vec<_>>()
        .into_iter()
        .skip(1)
        .unzip();
    Figures::new(median(ours), median(baseline), "ms")
}

/// In milliseconds.
pub fn median(mut times: Vec<Duration>) -> f64 {
    times.sort_unstable();
    times[times.len() / 2].as_secs_f64() * 1e3
}
