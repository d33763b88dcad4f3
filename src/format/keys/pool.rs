//! Many tracks in one allocation. An animation has hundreds, most of them a few keys long.

use std::sync::Arc;

use super::{Interpolation, Keys, Shape, make_finite};

/// Gathers tracks, to be [shared](Self::share).
#[derive(Default)]
pub(crate) struct KeyPool {
    numbers: Vec<f32>,
}

/// The numbers of a [`KeyPool`], ready to be sampled.
pub(crate) struct SharedKeys(Arc<[f32]>);

impl KeyPool {
    /// Adds a track. `append` must add `len` times and then `len` rows.
    #[inline]
    pub fn add(
        &mut self,
        columns: usize,
        interpolation: Interpolation,
        len: usize,
        append: impl FnOnce(&mut Vec<f32>),
    ) -> Shape {
        let shape = Shape::new(self.numbers.len(), len, columns, interpolation);
        append(&mut self.numbers);
        debug_assert_eq!(self.numbers.len(), shape.rows().end);
        shape
    }

    /// Makes the tracks finite and sorted, and leaves the pool empty for the next ones.
    pub fn share(&mut self, tracks: impl IntoIterator<Item = Shape>) -> SharedKeys {
        make_finite(&mut self.numbers);
        for track in tracks {
            if !self.numbers[track.times()].is_sorted() {
                sort_by_time(
                    &mut self.numbers[track.times().start..track.rows().end],
                    track,
                );
            }
        }
        let shared = SharedKeys(self.numbers[..].into());
        self.numbers.clear();
        shared
    }
}

impl SharedKeys {
    /// One of the tracks that were shared.
    #[inline]
    pub fn keys(&self, shape: Shape) -> Keys {
        let numbers = self.0.clone();
        Keys { numbers, shape }
    }
}

#[cold]
fn sort_by_time(numbers: &mut [f32], shape: Shape) {
    let (times, rows) = numbers.split_at(shape.times().len());
    let mut keys = Vec::from_iter(times.iter().zip(rows.chunks_exact(shape.row_length())));
    // Adding zero makes -0 equal to 0.
    keys.sort_by(|(a, _), (b, _)| (*a + 0.0).total_cmp(&(*b + 0.0)));
    let times = keys.iter().map(|(time, _)| *time);
    let rows = keys.iter().flat_map(|(_, row)| *row);
    let sorted = Vec::from_iter(times.chain(rows).copied());
    numbers.copy_from_slice(&sorted);
}
