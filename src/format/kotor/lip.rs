//! LIP files, which move a mouth in time with a line of speech. See [`Lip`].

use bytemuck::{Pod, Zeroable};

use super::faults::{check_signature, count_at, unexpected};
use crate::format::{
    FormatError, Place,
    bytes::{Bytes, index_below},
    limits::Limit,
};

const KEYS: Limit = Limit::new("keys in a LIP", 65_536);
const HEADER_SIZE: usize = 16;

/// The shapes that a mouth goes through. Blend from each to the next, and then back to rest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Lip {
    /// In seconds.
    pub length: f32,
    /// In order of time. Two can have the same time.
    pub keys: Vec<LipKey>,
}

/// The mouth at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LipKey {
    /// In seconds.
    pub time: f32,
    /// The shape.
    pub shape: MouthShape,
}

/// One of the 16 poses that a model's `talk` animation holds at even steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MouthShape(u8);

impl MouthShape {
    /// The mouth at rest.
    pub const REST: Self = Self(0);
    const COUNT: usize = 16;

    /// From 0 to 15.
    pub fn index(self) -> u8 {
        self.0
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct KeyRecord {
    time: f32,
    shape: u8,
}

impl Lip {
    /// Reads a LIP file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let file = Bytes(bytes);
        check_signature(file, 0, b"LIP V1.0", "`LIP V1.0`")?;
        let length = seconds(8, file.read(8, "the length")?, 0.0)?;
        let records = file.records(HEADER_SIZE, count_at(file, 12, KEYS)?, "the keys")?;
        let mut keys = Vec::with_capacity(records.len());
        let mut earliest = 0.0;
        for (index, KeyRecord { time, shape }) in records.enumerate() {
            let at = HEADER_SIZE + index * size_of::<KeyRecord>();
            earliest = seconds(at, time, earliest)?;
            index_below(shape, MouthShape::COUNT, at + 4, "mouth shape")?;
            keys.push(LipKey {
                time,
                shape: MouthShape(shape),
            });
        }
        Ok(Self { length, keys })
    }

    /// The two shapes that the mouth is between at a time, and how far it is from the first.
    pub fn sample(&self, time: f32) -> (MouthShape, MouthShape, f32) {
        let rest = |time| LipKey {
            time,
            shape: MouthShape::REST,
        };
        let time = if time.is_nan() { f32::INFINITY } else { time };
        let next = self.keys.partition_point(|key| key.time <= time);
        let from = next
            .checked_sub(1)
            .map_or(rest(0.0), |index| self.keys[index]);
        let to = self.keys.get(next).copied().unwrap_or(rest(self.length));
        let mix = (time - from.time) / (to.time - from.time);
        match to.time > from.time {
            true => (from.shape, to.shape, mix.clamp(0.0, 1.0)),
            false => (from.shape, to.shape, 1.0),
        }
    }
}

fn seconds(at: usize, time: f32, earliest: f32) -> Result<f32, FormatError> {
    if time.is_finite() && time >= earliest {
        return Ok(time);
    }
    Err(unexpected(
        Place::Offset(at),
        "a finite time that does not go back",
        time,
    ))
}
