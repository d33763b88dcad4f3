//! Tracks as keys that glTF accepts: at rising times, from 0 to the animation's length.

use glam::{Quat, Vec4};

use crate::{
    format::{Interpolation, Keys, limits},
    model::{Channel, Mixing, Source, Transform},
};

/// Keys a second for a curve that glTF cannot take as it is.
const BAKING_RATE: f32 = 60.0;
/// Keys for each frame of a format that mixes frames in a way of its own.
const KEYS_PER_FRAME: f32 = 2.0;

/// The part of a transform that a track drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Part {
    Translation,
    Rotation,
    Scale,
}

impl Part {
    pub fn all_of(source: &Source) -> &'static [Self] {
        match source {
            Source::Keys(_, keys) if keys.is_empty() => &[],
            Source::Keys(Channel::Translation | Channel::Offset, _) => &[Self::Translation],
            Source::Keys(Channel::Rotation, _) => &[Self::Rotation],
            Source::Keys(Channel::Scale, _) => &[Self::Scale],
            Source::Keys(..) | Source::Frames(_) => &[],
            Source::Sampler(..) => &[Self::Translation, Self::Rotation],
        }
    }

    fn sample(self, source: &Source, time: f32) -> Vec4 {
        match (self, source) {
            (Self::Translation, Source::Keys(_, keys)) => {
                glam::Vec3::from(keys.sample(time)).extend(0.0)
            }
            (Self::Rotation, Source::Keys(_, keys)) => keys.sample_rotation(time).into(),
            (Self::Scale, Source::Keys(_, keys)) => Vec4::splat(keys.sample::<1>(time)[0]),
            (_, Source::Frames(_)) => Vec4::ZERO,
            (Self::Rotation, Source::Sampler(bones, bone)) => bones.rotation(*bone, time).into(),
            (_, Source::Sampler(bones, bone)) => bones.translation(*bone, time).extend(0.0),
        }
    }
}

pub(super) struct Curve {
    pub times: Vec<f32>,
    /// One for each time, or if it is cubic three: the slope before, the value and the slope after.
    pub values: Vec<Vec4>,
    pub is_cubic: bool,
}

impl Curve {
    /// Mixes the sources by their weights. There must be at least one.
    pub fn new(part: Part, sources: &[(&Source, f32)], length: f32) -> Self {
        if let [(Source::Keys(_, keys), _)] = sources
            && part != Part::Rotation
            && let Some(curve) = Self::cubic(keys, length)
        {
            return curve;
        }
        let mut times = Vec::from_iter(
            sources
                .iter()
                .flat_map(|(source, _)| times_of(source, length)),
        );
        times.sort_by(f32::total_cmp);
        times.dedup();
        let mut values = Vec::from_iter(times.iter().map(|&time| mix(part, sources, time)));
        if part == Part::Rotation {
            // Not every program takes the shorter arc by itself.
            for index in 1..values.len() {
                let side = values[index].dot(values[index - 1]).signum();
                values[index] *= side;
            }
        }
        if values.iter().all(|value| *value == values[0]) {
            (times, values) = (vec![0.0], vec![values[0]]);
        }
        Self {
            times,
            values,
            is_cubic: false,
        }
    }

    /// Bezier keys are exactly a cubic spline, unless some must be cut off or share a time.
    fn cubic(keys: &Keys, length: f32) -> Option<Self> {
        let times = Vec::from_iter(keys.times());
        let fits = times.len() > 1 && times[0] >= 0.0 && times[times.len() - 1] <= length;
        if keys.interpolation() != Interpolation::Bezier
            || !fits
            || !times.is_sorted_by(|a, b| a < b)
        {
            return None;
        }
        let columns = keys.columns();
        let values = keys.rows().enumerate().flat_map(|(key, row)| {
            let part = |index: usize| {
                Vec4::from_array(std::array::from_fn(|axis| {
                    row[index * columns + axis.min(columns - 1)]
                }))
            };
            let slope = |handle: Vec4, other: Option<&f32>| {
                other.map_or(Vec4::ZERO, |it| 3.0 * handle / (it - times[key]))
            };
            [
                slope(part(1), times.get(key.wrapping_sub(1))),
                part(0),
                slope(part(2), times.get(key + 1)),
            ]
        });
        let values = Vec::from_iter(values);
        values.iter().all(|it| it.is_finite()).then_some(Self {
            times,
            values,
            is_cubic: true,
        })
    }

    /// Makes each value the pose that it gives as a layer over `rest`, since glTF has no layers.
    pub fn lay_on(&mut self, part: Part, rest: Transform, mixing: Mixing, weight: f32) {
        let below = (rest.translation, rest.rotation);
        for value in &mut self.values {
            *value = match part {
                Part::Rotation => mixing
                    .apply(below, (below.0, Quat::from_vec4(*value)), weight)
                    .1
                    .into(),
                _ => mixing
                    .apply(below, (value.truncate(), Quat::IDENTITY), weight)
                    .0
                    .extend(0.0),
            };
        }
    }

    /// Makes each value `base + scale * value`.
    pub fn offset(&mut self, base: Vec4, scale: f32) {
        for (index, value) in self.values.iter_mut().enumerate() {
            let is_slope = self.is_cubic && index % 3 != 1;
            *value = *value * scale + if is_slope { Vec4::ZERO } else { base };
        }
    }

    /// Adds a key that holds the last value until `time`.
    pub fn hold_until(&mut self, time: f32) {
        if self.times.last().is_some_and(|&last| last < time) {
            self.times.push(time);
            match self.values[..] {
                [.., value, _] if self.is_cubic => {
                    self.values.extend([Vec4::ZERO, value, Vec4::ZERO])
                }
                [.., value] => self.values.push(value),
                [] => {}
            }
        }
    }
}

fn evenly(rate: f32, length: f32) -> Vec<f32> {
    let count = (length * rate).ceil().clamp(0.0, limits::FRAMES.max as f32);
    Vec::from_iter(
        (0..count as usize)
            .map(|key| length * (key as f32 / count))
            .chain([length]),
    )
}

fn times_of(source: &Source, length: f32) -> Vec<f32> {
    match source {
        Source::Frames(_) => Vec::new(),
        Source::Sampler(bones, _) => {
            evenly(bones.frames_per_second() * KEYS_PER_FRAME - 1e-3, length)
        }
        Source::Keys(_, keys) => {
            let mut times = Vec::from_iter(keys.times());
            // Two keys at one time are a jump, which needs a key just before.
            let jumps = times
                .windows(2)
                .filter(|it| it[0] == it[1])
                .map(|it| it[0] - 1e-4);
            times.extend(Vec::from_iter(jumps));
            if keys.interpolation() == Interpolation::Bezier && keys.len() > 1 {
                times.extend(evenly(BAKING_RATE, length));
            }
            // Adding zero makes -0 into 0.
            times
                .iter()
                .map(|time| time.clamp(0.0, length) + 0.0)
                .collect()
        }
    }
}

fn mix(part: Part, sources: &[(&Source, f32)], time: f32) -> Vec4 {
    let (mut mixed, mut total) = (part.sample(sources[0].0, time), sources[0].1);
    for &(source, weight) in &sources[1..] {
        total += weight;
        let (value, share) = (part.sample(source, time), weight / total);
        mixed = match part {
            Part::Rotation => Quat::from_vec4(mixed)
                .slerp(Quat::from_vec4(value), share)
                .into(),
            _ => mixed.lerp(value, share),
        };
    }
    match part {
        Part::Rotation => mixed.normalize_or(Vec4::W),
        _ => mixed,
    }
}
