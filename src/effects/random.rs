//! Seeded random numbers that do not depend on the order in which they are asked for.

use std::f32::consts::TAU;

use glam::Vec2;

#[derive(Clone, Debug)]
pub(super) struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// The generator for one numbered thing, such as a particle, whatever was drawn for others.
    pub fn stream(&self, number: u64) -> Self {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let seed = self.0.get_seed() ^ number.wrapping_mul(GOLDEN_RATIO);
        Self(fastrand::Rng::with_seed(seed).fork())
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// Up to `most` either way.
    pub fn within(&mut self, most: f32) -> f32 {
        self.between(-most, most)
    }

    pub fn angle(&mut self) -> f32 {
        self.between(0.0, TAU)
    }

    pub fn direction(&mut self) -> Vec2 {
        Vec2::from_angle(self.angle())
    }

    pub fn below(&mut self, count: u32) -> u32 {
        self.0.u32(..count)
    }
}
