//! A fast hash that tells whether data has changed.

use bytemuck::Pod;

use crate::format::keys::finite;

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Text models hold these, so the function must never change. It is no defence against forgery.
#[derive(Clone, Copy)]
pub(super) struct Fingerprint([u64; 4]);

impl Fingerprint {
    pub fn new() -> Self {
        Self([1, 2, 3, 4].map(|lane| mix(MULTIPLIER, lane)))
    }

    /// Adds values bit for bit.
    #[inline]
    pub fn bits<T: Pod>(mut self, values: &[T]) -> Self {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let (blocks, rest) = bytes.as_chunks::<32>();
        let mut last = [0; 32];
        last[..rest.len()].copy_from_slice(rest);
        blocks.iter().for_each(|block| self.add_block(block));
        self.add_block(&last);
        self.0[0] = mix(self.0[0], bytes.len() as u64);
        self
    }

    /// Adds numbers as text gives them back: finite, and with one kind of zero.
    pub fn numbers(self, numbers: &[f32]) -> Self {
        self.bits(&Vec::from_iter(numbers.iter().map(|&n| finite(n) + 0.0)))
    }

    /// Adds a name, whatever its case.
    pub fn name(self, name: &str) -> Self {
        self.bits(name.to_ascii_lowercase().as_bytes())
    }

    pub fn finish(self) -> u64 {
        self.0.into_iter().fold(0, mix)
    }

    /// The lanes do not wait for each other.
    #[inline]
    fn add_block(&mut self, block: &[u8; 32]) {
        for (lane, word) in self.0.iter_mut().zip(block.as_chunks().0) {
            *lane = mix(*lane, u64::from_le_bytes(*word));
        }
    }
}

#[inline]
fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word) * u128::from(MULTIPLIER);
    product as u64 ^ (product >> 64) as u64
}
