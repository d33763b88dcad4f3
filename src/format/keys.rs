//! The keyframe track that every format and every curve uses.

use glam::{Quat, Vec4};

/// Numbers are held within this, so that the product of two does not overflow.
const LARGEST: f32 = 1e15;
/// Between rotations whose dot product is above this, a straight blend is within 0.005° of the arc.
const NEARLY_PARALLEL: f32 = 0.995;

/// How the values between two keys are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Interpolation {
    /// A straight blend, or the shorter arc between rotations.
    #[default]
    Linear,
    /// A cubic curve. A row holds the value, the incoming handle and the outgoing handle, and
    /// handles are offsets from their own key's value.
    Bezier,
}

impl Interpolation {
    /// How many numbers one key holds, its time aside.
    pub const fn row_length(self, columns: usize) -> usize {
        match self {
            Self::Linear => columns,
            Self::Bezier => 3 * columns,
        }
    }
}

/// Values that change over time, in one allocation.
///
/// Times are in seconds and sorted, and every number is finite: constructors sort stably and turn
/// NaN and infinity into zero. The first value holds before the first key and the last after the
/// last. Of keys with equal times, the last applies from that time on.
///
/// ```
/// # use bevy_mdl::format::Keys;
/// let keys = Keys::linear([(0.0, [2.0]), (1.0, [4.0])]);
/// assert_eq!(keys.sample(0.25), [2.5]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Keys {
    /// The times, unless keys are evenly spaced, and then the rows.
    numbers: Box<[f32]>,
    len: u32,
    /// Keys a second, or 0 where times are stored.
    rate: f32,
    columns: u8,
    interpolation: Interpolation,
}

impl Keys {
    /// Keys of a time and a value.
    pub fn linear<const N: usize>(keys: impl IntoIterator<Item = (f32, [f32; N])>) -> Self {
        let (times, rows): (Vec<_>, Vec<_>) = keys.into_iter().unzip();
        Self::new(N, Interpolation::Linear, &times, rows.as_flattened())
    }

    /// Keys of a time and `[value, incoming handle, outgoing handle]`.
    pub fn bezier<const N: usize>(keys: impl IntoIterator<Item = (f32, [[f32; N]; 3])>) -> Self {
        let (times, rows): (Vec<_>, Vec<_>) = keys.into_iter().unzip();
        let rows = rows.as_flattened().as_flattened();
        Self::new(N, Interpolation::Bezier, &times, rows)
    }

    /// Linear keys from time 0 on, `rate` of them a second. No times are stored or searched.
    /// A rate that is not a positive number counts as 1.
    pub fn evenly_spaced<const N: usize>(
        rate: f32,
        frames: impl IntoIterator<Item = [f32; N]>,
    ) -> Self {
        let frames = Vec::from_iter(frames);
        let len = frames.len() as u32;
        let mut numbers = frames.into_flattened();
        make_finite(&mut numbers);
        let is_usable = (1.0 / LARGEST.sqrt()..LARGEST).contains(&rate);
        Self {
            numbers: numbers.into(),
            len,
            rate: if is_usable { rate } else { 1.0 },
            columns: const { column_count(N) },
            interpolation: Interpolation::Linear,
        }
    }

    /// Keys from their times and their consecutive rows. Times without a whole row, and rows
    /// without a time, are dropped.
    ///
    /// # Panics
    ///
    /// If `columns` is not between 1 and 255.
    pub fn new(columns: usize, interpolation: Interpolation, times: &[f32], rows: &[f32]) -> Self {
        let row_length = interpolation.row_length(column_count(columns).into());
        let len = times.len().min(rows.len() / row_length);
        let numbers = [&times[..len], &rows[..len * row_length]].concat();
        Self::from_numbers(columns, interpolation, len, numbers)
    }

    /// Takes over a buffer of `len` times followed by `len` rows.
    #[inline]
    pub(crate) fn from_numbers(
        columns: usize,
        interpolation: Interpolation,
        len: usize,
        mut numbers: Vec<f32>,
    ) -> Self {
        debug_assert_eq!(numbers.len(), len * (1 + interpolation.row_length(columns)));
        make_finite(&mut numbers);
        let times = &numbers[..len];
        // Without an early exit the loop vectorises.
        let pairs = times.iter().zip(times.iter().skip(1));
        if pairs.fold(false, |unsorted, (a, b)| unsorted | (a > b)) {
            numbers = sorted_by_time(&numbers, len);
        }
        Self {
            numbers: numbers.into(),
            len: len as u32,
            rate: 0.0,
            columns: column_count(columns),
            interpolation,
        }
    }

    /// The number of keys.
    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether there are no keys. Such a track samples as zero, or as no rotation.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How many numbers make one value.
    #[inline]
    pub fn columns(&self) -> usize {
        self.columns.into()
    }

    /// How the values between keys are found.
    pub fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    /// The time of each key.
    pub fn times(&self) -> impl DoubleEndedIterator<Item = f32> + ExactSizeIterator + Clone {
        (0..self.len()).map(|key| match self.stored_times().get(key) {
            Some(&time) => time,
            None => key as f32 / self.rate,
        })
    }

    /// The row of each key: its value, and then any handles.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[f32]> + ExactSizeIterator + Clone {
        self.numbers[self.stored_times().len()..].chunks_exact(self.row_length().max(1))
    }

    /// Changes the value of every key, and leaves times and handles alone.
    pub fn map_values(&mut self, mut change: impl FnMut(&mut [f32])) {
        let (start, columns) = (self.stored_times().len(), self.columns());
        let row_length = self.row_length().max(1);
        let rows = &mut self.numbers[start..];
        for row in rows.chunks_exact_mut(row_length) {
            change(&mut row[..columns]);
        }
        make_finite(rows);
    }

    /// Whether the value is the same at all times.
    pub fn is_constant(&self) -> bool {
        let columns = self.columns();
        let mut rows = self.rows().map(|row| row.split_at(columns));
        let Some((first, _)) = rows.clone().next() else {
            return true;
        };
        self.len == 1
            || rows.all(|(value, handles)| value == first && handles.iter().all(|&h| h == 0.0))
    }

    /// The first `N` columns at a time. All are zero if the track has fewer.
    #[inline]
    pub fn sample<const N: usize>(&self, time: f32) -> [f32; N] {
        if self.is_empty() || N > self.columns() {
            return [0.0; N];
        }
        let (key, u) = self.locate(time);
        let from = self.part::<N>(key, 0);
        if u == 0.0 {
            return from;
        }
        let to = self.part::<N>(key + 1, 0);
        if self.interpolation == Interpolation::Linear {
            return std::array::from_fn(|i| from[i] + (to[i] - from[i]) * u);
        }
        let (outgoing, incoming) = (self.part::<N>(key, 2), self.part::<N>(key + 1, 1));
        let v = 1.0 - u;
        let (leaving, arriving) = (3.0 * v * v * u, 3.0 * v * u * u);
        let eased = arriving + u * u * u;
        std::array::from_fn(|i| {
            from[i] + (to[i] - from[i]) * eased + outgoing[i] * leaving + incoming[i] * arriving
        })
    }

    /// The unit rotation at a time, along the shorter arc between keys of `x, y, z, w`.
    /// Keys need not be of unit length, and one of no length means no rotation.
    #[inline]
    pub fn sample_rotation(&self, time: f32) -> Quat {
        if self.is_empty() || self.columns < 4 {
            return Quat::IDENTITY;
        }
        let (key, u) = self.locate(time);
        let from = unit_rotation(self.part(key, 0));
        if u == 0.0 {
            return from;
        }
        let to = unit_rotation(self.part(key + 1, 0));
        if from.dot(to).abs() > NEARLY_PARALLEL {
            from.lerp(to, u)
        } else {
            from.slerp(to, u).normalize()
        }
    }

    /// The last key at or before a time, and the fraction of the way to the next one.
    /// The fraction is 0 where there is no next one.
    #[inline]
    fn locate(&self, time: f32) -> (usize, f32) {
        let last = self.len() - 1;
        if self.rate > 0.0 {
            // Unlike `clamp`, `max` drops a NaN.
            let frame = (time * self.rate).max(0.0);
            let key = frame as usize;
            return if key < last {
                (key, frame - key as f32)
            } else {
                (last, 0.0)
            };
        }
        let times = self.stored_times();
        match times.partition_point(|&key| key <= time) {
            0 => (0, 0.0),
            next if next > last => (last, 0.0),
            next => {
                let (start, end) = (times[next - 1], times[next]);
                (next - 1, (time - start) / (end - start))
            }
        }
    }

    /// A key's value (0), incoming handle (1) or outgoing handle (2).
    #[inline]
    fn part<const N: usize>(&self, key: usize, part: usize) -> [f32; N] {
        let start = self.stored_times().len() + key * self.row_length() + part * self.columns();
        *self.numbers[start..].first_chunk().unwrap_or(&[0.0; N])
    }

    #[inline]
    fn stored_times(&self) -> &[f32] {
        &self.numbers[..if self.rate > 0.0 { 0 } else { self.len() }]
    }

    #[inline]
    fn row_length(&self) -> usize {
        self.interpolation.row_length(self.columns())
    }
}

const fn column_count(columns: usize) -> u8 {
    assert!(matches!(columns, 1..=255), "a value has 1 to 255 columns");
    columns as u8
}

/// The rotation that `x, y, z, w` stand for. One of unit length is passed on unchanged.
#[inline]
pub(crate) fn unit_rotation(xyzw: [f32; 4]) -> Quat {
    let vector = Vec4::from_array(xyzw);
    if (vector.length_squared() - 1.0).abs() < 1e-5 {
        return Quat::from_vec4(vector);
    }
    // Scaled first, because the square of a tiny or a huge length is not accurate.
    Quat::from_vec4((vector / vector.abs().max_element()).normalize_or(Vec4::W))
}

/// Turns NaN and infinity into zero, and holds the rest within [`LARGEST`].
#[inline]
pub(crate) fn make_finite(numbers: &mut [f32]) {
    // Without an early exit the loop vectorises.
    let all_tame = numbers
        .iter()
        .fold(true, |tame, number| tame & (number.abs() <= LARGEST));
    if !all_tame {
        for number in numbers {
            *number = finite(*number);
        }
    }
}

/// [`make_finite`] for one number.
#[inline]
pub(crate) fn finite(number: f32) -> f32 {
    if number.is_finite() {
        number.clamp(-LARGEST, LARGEST)
    } else {
        0.0
    }
}

#[cold]
fn sorted_by_time(numbers: &[f32], len: usize) -> Vec<f32> {
    let (times, rows) = numbers.split_at(len);
    let mut keys = Vec::from_iter(times.iter().zip(rows.chunks_exact(rows.len() / len)));
    // Adding zero makes -0 equal to 0.
    keys.sort_by(|(a, _), (b, _)| (*a + 0.0).total_cmp(&(*b + 0.0)));
    let times = keys.iter().map(|(time, _)| *time);
    let rows = keys.iter().flat_map(|(_, row)| *row);
    times.chain(rows).copied().collect()
}
