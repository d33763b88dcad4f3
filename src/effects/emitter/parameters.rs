//! An emitter's current numbers: finite, bounded, and in metres, seconds and radians.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec3A};

use super::appearance::{Cells, Ramp, Ramps};
use crate::format::kotor::EmitterProperty as Property;

/// No number is larger than this, so that no product of a few of them overflows.
const LARGEST: f32 = 1e6;
const EARTH_GRAVITY: f32 = 9.81;
/// A start of the ramps that stands for "there is no middle".
const NO_MIDDLE: f32 = 255.0;
const SHORTEST_BLUR: f32 = 1.0 / 60.0;
/// The time between shapes of a bolt that names none.
const DEFAULT_REDRAW: f32 = 1.0 / 30.0;

#[derive(Clone, Debug)]
pub(super) struct Parameters {
    pub birthrate: f32,
    pub random_birthrate: f32,
    /// Infinite for particles that never die.
    pub life: f32,
    /// Half the sides of the rectangle of birth.
    pub half_area: Vec2,
    /// The greatest angle between a launch and the emitter's axis.
    pub half_spread: f32,
    pub speed: f32,
    pub random_speed: f32,
    /// The acceleration downwards.
    pub fall: f32,
    pub spin: f32,
    pub blur_seconds: f32,
    pub bounce: f32,
    pub detonate: bool,
    pub seeking: Seeking,
    pub bolt: BoltParameters,
    pub ramps: Ramps,
    pub cells: Cells,
}

#[derive(Clone, Debug)]
pub(super) struct Seeking {
    pub pull: f32,
    pub drag: f32,
    /// The distance from the target at which a particle has arrived.
    pub threshold: f32,
    /// The lengths of the curve's handles at the emitter and at the target.
    pub handles: [f32; 2],
    /// The time to travel the curve.
    pub seconds: f32,
}

#[derive(Clone, Debug)]
pub(super) struct BoltParameters {
    pub points_per_metre: f32,
    pub flicker_seconds: f32,
    pub flicker_radius: f32,
    pub flicker_lengthways: f32,
    pub zigzag: f32,
    pub knots_per_metre: f32,
    pub bend_seconds: f32,
    pub bend_radius: f32,
    pub tangent_spread: f32,
    pub tangent_length: f32,
}

impl Parameters {
    pub fn read(value: impl Fn(Property) -> Option<Vec3>) -> Self {
        let tame = |x: f32| {
            if x.is_nan() {
                0.0
            } else {
                x.clamp(-LARGEST, LARGEST)
            }
        };
        let given = |property| value(property).map(|value| tame(value.x));
        let number = |property| given(property).unwrap_or(0.0);
        let color = |property| value(property).map(|value| Vec3A::from(value.map(tame)));
        let positive_or = |property, default| match number(property) {
            seconds if seconds > 0.0 => seconds.max(1.0 / LARGEST),
            _ => default,
        };

        let times = match [
            Property::PercentStart,
            Property::PercentMid,
            Property::PercentEnd,
        ]
        .map(given)
        {
            [None, None, None] => Some([0.0, 0.5, 1.0]),
            [Some(NO_MIDDLE..), ..] => None,
            times => Some(times.map(Option::unwrap_or_default)),
        };
        let ramp = |start, middle, end| Ramp::new(number(start), given(middle), number(end), times);
        let life = match number(Property::LifeExpectancy) {
            ..0.0 => f32::INFINITY,
            life => life,
        };

        Self {
            birthrate: number(Property::Birthrate),
            random_birthrate: number(Property::RandomBirthrate).abs(),
            life,
            half_area: Vec2::new(number(Property::XSize), number(Property::YSize)) / 200.0,
            half_spread: number(Property::Spread).abs().min(TAU) / 2.0,
            speed: number(Property::Velocity),
            random_speed: number(Property::RandomVelocity).abs(),
            fall: number(Property::Mass) * EARTH_GRAVITY,
            spin: number(Property::ParticleRotation),
            blur_seconds: number(Property::BlurLength).max(SHORTEST_BLUR),
            // Above 4/3 each bounce would be higher than the last, without end.
            bounce: number(Property::BounceCoefficient).clamp(0.0, 4.0 / 3.0),
            detonate: number(Property::Detonate) > 0.0,
            seeking: Seeking {
                pull: number(Property::Gravity),
                drag: number(Property::Drag).max(0.0),
                threshold: number(Property::Threshold),
                handles: [Property::P2pBezier2, Property::P2pBezier3].map(number),
                seconds: positive_or(Property::CombineTime, life.max(1.0 / LARGEST)),
            },
            bolt: BoltParameters {
                points_per_metre: number(Property::LightningSubdivisions),
                flicker_seconds: positive_or(Property::LightningDelay, DEFAULT_REDRAW),
                flicker_radius: number(Property::LightningRadius),
                flicker_lengthways: number(Property::LightningScale),
                zigzag: number(Property::LightningZigzag).to_radians(),
                knots_per_metre: number(Property::ControlPointCount),
                bend_seconds: positive_or(Property::ControlPointDelay, DEFAULT_REDRAW),
                bend_radius: number(Property::ControlPointRadius),
                tangent_spread: number(Property::TangentSpread).to_radians(),
                tangent_length: number(Property::TangentLength),
            },
            ramps: Ramps {
                color: Ramp::new(
                    color(Property::ColorStart).unwrap_or_default(),
                    color(Property::ColorMid),
                    color(Property::ColorEnd).unwrap_or_default(),
                    times,
                ),
                alpha: ramp(Property::AlphaStart, Property::AlphaMid, Property::AlphaEnd),
                width: ramp(Property::SizeStart, Property::SizeMid, Property::SizeEnd),
                height: ramp(Property::SizeStartY, Property::SizeMidY, Property::SizeEndY),
            },
            cells: Cells {
                per_second: number(Property::Fps).max(0.0),
                first: number(Property::FrameStart) as u32,
                last: number(Property::FrameEnd) as u32,
            },
        }
    }

    /// What turns an age into a fraction of life: 0 where there is no span to run through.
    pub fn per_life(&self) -> f32 {
        if self.life > 1.0 / LARGEST {
            self.life.recip()
        } else {
            0.0
        }
    }
}
