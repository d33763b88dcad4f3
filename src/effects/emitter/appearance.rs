//! Colour, size and flipbook cell over a particle's life.

use std::ops::{Add, Mul, Sub};

use glam::{Vec2, Vec3A, Vec4};

use super::random::Random;
use crate::effects::{FlipbookOrder, ParticleFlipbook};

/// A value that runs through a start, a middle and an end.
#[derive(Clone, Debug)]
pub(super) struct Ramp<T> {
    keys: [T; 3],
    /// The fraction of life at each key.
    times: [f32; 3],
    /// The reciprocal of the length of each of the two stretches.
    rates: [f32; 2],
}

impl<T> Ramp<T>
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>,
{
    /// Without a middle or without times, it runs straight from start to end.
    pub fn new(start: T, middle: Option<T>, end: T, times: Option<[f32; 3]>) -> Self {
        let (middle, times) = middle.zip(times).unwrap_or((end, [0.0, 1.0, 1.0]));
        let rates = [0, 1].map(|i| (times[i + 1] - times[i]).max(f32::EPSILON).recip());
        Self {
            keys: [start, middle, end],
            times,
            rates,
        }
    }

    /// The keys on either side of a fraction of life, and how far it is between them.
    #[inline]
    fn stretch(&self, u: f32) -> (T, T, f32) {
        let [start, middle, end] = self.keys;
        if u <= self.times[0] {
            (start, start, 0.0)
        } else if u < self.times[1] {
            (start, middle, (u - self.times[0]) * self.rates[0])
        } else if u < self.times[2] {
            (middle, end, (u - self.times[1]) * self.rates[1])
        } else {
            (end, end, 0.0)
        }
    }

    #[inline]
    fn at(&self, u: f32) -> T {
        let (from, to, t) = self.stretch(u);
        from + (to - from) * t
    }
}

#[derive(Clone, Debug)]
pub(super) struct Ramps {
    pub color: Ramp<Vec3A>,
    pub alpha: Ramp<f32>,
    pub width: Ramp<f32>,
    pub height: Ramp<f32>,
}

impl Ramps {
    /// Display (gamma) RGB, and alpha.
    #[inline]
    pub fn color_at(&self, u: f32) -> Vec4 {
        let color = self.color.at(u).extend(self.alpha.at(u));
        color.clamp(Vec4::ZERO, Vec4::ONE)
    }

    /// The full width and height.
    #[inline]
    pub fn size_at(&self, u: f32) -> Vec2 {
        let width = self.width.at(u);
        match self.height.stretch(u) {
            (0.0, 0.0, _) => Vec2::splat(width),
            (from, to, t) => Vec2::new(width, from + (to - from) * t),
        }
    }

    pub fn start_size(&self) -> Vec2 {
        self.size_at(f32::NEG_INFINITY)
    }

    pub fn end_size(&self) -> Vec2 {
        self.size_at(f32::INFINITY)
    }

    pub fn largest_size(&self) -> f32 {
        let sizes = self.width.keys.iter().chain(&self.height.keys);
        sizes.fold(0.0, |largest, size| size.abs().max(largest))
    }
}

/// The cells of a flipbook that are played.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    pub per_second: f32,
    pub first: u32,
    pub last: u32,
}

impl Cells {
    /// The cell that a particle shows after a number of steps.
    pub fn at(&self, flipbook: ParticleFlipbook, step: u32, seed: u32) -> u16 {
        let count = self.first.abs_diff(self.last) + 1;
        let offset = match flipbook.order {
            FlipbookOrder::Once => step.min(self.last.saturating_sub(self.first)),
            FlipbookOrder::RandomStart => (seed % count + step % count) % count,
            FlipbookOrder::Shuffled => Random::new(seed.into()).stream(step.into()).below(count),
        };
        let in_grid = u32::from(flipbook.columns.max(1)) * u32::from(flipbook.rows.max(1));
        ((self.first + offset) % in_grid) as u16
    }
}
