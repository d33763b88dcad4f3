//! The keyframe track that every format and every curve uses.

mod pool;
#[cfg(test)]
mod tests;

use std::{fmt, ops::Range, sync::Arc};

use glam::{Quat, Vec4};
pub(crate) use pool::KeyPool;

/// Numbers are held within this, so that the product of two does not overflow.
const LARGEST: f32 = 1e15;
/// Between rotations whose dot product is above this, a straight blend is within 0.005° of the arc.
const NEARLY_PARALLEL: f32 = 0.995;

/// How the values between two keys are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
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

/// Values that change over time. Clones share their numbers, and so do the tracks of one animation.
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
#[derive(Clone, Default)]
pub struct Keys {
    numbers: Arc<[f32]>,
    shape: Shape,
}

/// The key at which a track was last sampled. It only saves a search, so any cursor suits any track.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor(u32);

/// Where a track's numbers are: the times, unless keys are evenly spaced, and then the rows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    start: u32,
    len: u32,
    /// Keys a second, or 0 where times are stored.
    rate: f32,
    columns: u8,
    interpolation: Interpolation,
}

impl Shape {
    #[inline]
    fn new(start: usize, len: usize, columns: usize, interpolation: Interpolation) -> Self {
        assert!(matches!(columns, 1..=255), "a value has 1 to 255 columns");
        Self {
            start: start as u32,
            len: len as u32,
            rate: 0.0,
            columns: columns as u8,
            interpolation,
        }
    }

    #[inline]
    fn row_length(self) -> usize {
        self.interpolation.row_length(self.columns.into())
    }

    #[inline]
    fn times(self) -> Range<usize> {
        let stored = if self.rate > 0.0 { 0 } else { self.len };
        self.start as usize..self.start as usize + stored as usize
    }

    #[inline]
    fn rows(self) -> Range<usize> {
        let start = self.times().end;
        start..start + self.len as usize * self.row_length()
    }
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
        let mut frames = Vec::from_iter(frames);
        make_finite(frames.as_flattened_mut());
        let is_usable = (1.0 / LARGEST..LARGEST).contains(&rate);
        Self {
            numbers: frames.as_flattened().into(),
            shape: Shape {
                rate: if is_usable { rate } else { 1.0 },
                ..Shape::new(0, frames.len(), N, Interpolation::Linear)
            },
        }
    }

    /// Keys from their times and their consecutive rows. Times without a whole row, and rows
    /// without a time, are dropped.
    ///
    /// # Panics
    ///
    /// If `columns` is not between 1 and 255.
    pub fn new(columns: usize, interpolation: Interpolation, times: &[f32], rows: &[f32]) -> Self {
        let row_length = interpolation.row_length(columns);
        let len = times.len().min(rows.len() / row_length.max(1));
        let mut pool = KeyPool::default();
        let shape = pool.add(columns, interpolation, len, |numbers| {
            *numbers = [&times[..len], &rows[..len * row_length]].concat();
        });
        pool.share([shape]).keys(shape)
    }

    /// The number of keys.
    #[inline]
    pub fn len(&self) -> usize {
        self.shape.len as usize
    }

    /// Whether there are no keys. Such a track samples as zero, or as no rotation.
    pub fn is_empty(&self) -> bool {
        self.shape.len == 0
    }

    /// How many numbers make one value.
    #[inline]
    pub fn columns(&self) -> usize {
        self.shape.columns.into()
    }

    /// How the values between keys are found.
    pub fn interpolation(&self) -> Interpolation {
        self.shape.interpolation
    }

    /// Keys a second, if there are several and they are evenly spaced.
    #[cfg(feature = "bevy")]
    pub(crate) fn rate(&self) -> Option<f32> {
        (self.shape.rate > 0.0 && self.len() > 1).then_some(self.shape.rate)
    }

    /// The time of each key.
    pub fn times(&self) -> impl DoubleEndedIterator<Item = f32> + ExactSizeIterator + Clone {
        (0..self.len()).map(|key| match self.stored_times().get(key) {
            Some(&time) => time,
            None => key as f32 / self.shape.rate,
        })
    }

    /// The row of each key: its value, and then any handles.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[f32]> + ExactSizeIterator + Clone {
        self.numbers[self.shape.rows()].chunks_exact(self.shape.row_length().max(1))
    }

    /// Changes the value of every key, and leaves times and handles alone.
    pub fn map_values(&mut self, mut change: impl FnMut(&mut [f32])) {
        let own = self.shape.times().start..self.shape.rows().end;
        if own.len() < self.numbers.len() {
            (self.numbers, self.shape.start) = (self.numbers[own].into(), 0);
        }
        let rows = &mut Arc::make_mut(&mut self.numbers)[self.shape.rows()];
        for row in rows.chunks_exact_mut(self.shape.row_length().max(1)) {
            change(&mut row[..self.shape.columns.into()]);
        }
        make_finite(rows);
    }

    /// The first `N` columns at a time. All are zero if the track has fewer.
    #[inline]
    pub fn sample<const N: usize>(&self, time: f32) -> [f32; N] {
        self.sample_near(time, &mut Cursor::default())
    }

    /// As [`sample`](Self::sample), but faster when the time is near that of the cursor's last use.
    #[inline]
    pub(crate) fn sample_near<const N: usize>(&self, time: f32, cursor: &mut Cursor) -> [f32; N] {
        if self.is_empty() || N > self.columns() {
            return [0.0; N];
        }
        let (key, u) = self.locate(time, cursor);
        let from = self.part::<N>(key, 0);
        if u == 0.0 {
            return from;
        }
        let to = self.part::<N>(key + 1, 0);
        if self.shape.interpolation == Interpolation::Linear {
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

    /// Three columns, or the only one three times.
    #[cfg(feature = "bevy")]
    #[inline]
    pub(crate) fn sample_vector_near(&self, time: f32, cursor: &mut Cursor) -> glam::Vec3 {
        match self.columns() {
            1 => glam::Vec3::splat(self.sample_near::<1>(time, cursor)[0]),
            _ => self.sample_near(time, cursor).into(),
        }
    }

    /// The unit rotation at a time, along the shorter arc between keys of `x, y, z, w`.
    /// Keys need not be of unit length, and one of no length means no rotation.
    #[inline]
    pub fn sample_rotation(&self, time: f32) -> Quat {
        self.sample_rotation_near(time, &mut Cursor::default())
    }

    /// As [`sample_rotation`](Self::sample_rotation), with a cursor.
    #[inline]
    pub(crate) fn sample_rotation_near(&self, time: f32, cursor: &mut Cursor) -> Quat {
        if self.is_empty() || self.shape.columns < 4 {
            return Quat::IDENTITY;
        }
        let (key, u) = self.locate(time, cursor);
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
    fn locate(&self, time: f32, cursor: &mut Cursor) -> (usize, f32) {
        let last = self.len() - 1;
        if self.shape.rate > 0.0 {
            // Unlike `clamp`, `max` drops a NaN.
            let frame = (time * self.shape.rate).max(0.0);
            let key = frame as usize;
            return if key < last {
                (key, frame - key as f32)
            } else {
                (last, 0.0)
            };
        }
        let times = self.stored_times();
        let spans =
            |key: usize| matches!(times.get(key..key + 2), Some(&[a, b]) if a <= time && time < b);
        let mut key = cursor.0 as usize;
        if !spans(key) {
            key = match spans(key + 1) {
                true => key + 1,
                false => match times.partition_point(|&key| key <= time) {
                    0 => return (0, 0.0),
                    next if next > last => return (last, 0.0),
                    next => next - 1,
                },
            };
            cursor.0 = key as u32;
        }
        (key, (time - times[key]) / (times[key + 1] - times[key]))
    }

    /// A key's value (0), incoming handle (1) or outgoing handle (2).
    #[inline]
    fn part<const N: usize>(&self, key: usize, part: usize) -> [f32; N] {
        let start = self.shape.rows().start + key * self.shape.row_length() + part * self.columns();
        *self.numbers[start..].first_chunk().unwrap_or(&[0.0; N])
    }

    #[inline]
    fn stored_times(&self) -> &[f32] {
        &self.numbers[self.shape.times()]
    }
}

/// Tracks are equal if their keys are, however those are stored.
impl PartialEq for Keys {
    fn eq(&self, other: &Self) -> bool {
        self.interpolation() == other.interpolation()
            && self.times().eq(other.times())
            && self.rows().eq(other.rows())
    }
}

impl fmt::Debug for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ", self.interpolation())?;
        f.debug_map()
            .entries(self.times().zip(self.rows()))
            .finish()
    }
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
    // As integers, NaN and infinity are above every other magnitude. Gathering the signs of the
    // differences has no branch, so the loop vectorises.
    let headroom = |number: &f32| LARGEST.to_bits() as i32 - number.abs().to_bits() as i32;
    if numbers.iter().map(headroom).fold(0, |all, one| all | one) < 0 {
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
