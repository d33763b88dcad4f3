//! The parts of a shader that change with time.

use std::f64::consts::TAU;

use glam::{Affine2, Vec2, Vec3};

use super::Stage;

/// A number that swings about a base.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wave {
    /// How it runs through one period.
    pub shape: WaveShape,
    /// What it swings about.
    pub base: f32,
    /// How far.
    pub amplitude: f32,
    /// Where it starts, in periods.
    pub phase: f32,
    /// Periods a second.
    pub frequency: f32,
}

/// How a [`Wave`] runs through one period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WaveShape {
    /// Smoothly through 0, 1, 0, -1 and 0.
    Sine,
    /// The same in straight lines.
    Triangle,
    /// 1 and then -1.
    Square,
    /// Rising from 0 to 1.
    Sawtooth,
    /// Falling from 1 to 0.
    InverseSawtooth,
    /// Smoothly and without a pattern, between -1 and 1.
    Noise,
}

impl Wave {
    /// How many periods have passed at a time.
    pub fn periods_at(&self, seconds: f64) -> f64 {
        f64::from(self.phase) + f64::from(self.frequency) * seconds
    }

    /// Its value at a time.
    pub fn at(&self, seconds: f64) -> f32 {
        let periods = self.periods_at(seconds);
        let (part, sine) = (periods.rem_euclid(1.0), |rate: f64| {
            (periods * rate * TAU).sin()
        });
        let swing = match self.shape {
            WaveShape::Sine => sine(1.0),
            WaveShape::Triangle => 4.0 * ((part + 0.75).fract() - 0.5).abs() - 1.0,
            WaveShape::Square => {
                if part < 0.5 {
                    1.0
                } else {
                    -1.0
                }
            }
            WaveShape::Sawtooth => part,
            WaveShape::InverseSawtooth => 1.0 - part,
            WaveShape::Noise => (sine(0.31) + sine(0.53) + sine(0.87)) / 3.0,
        };
        self.base + self.amplitude * swing as f32
    }
}

/// A change to the UVs of a stage.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum UvChange {
    /// By this much a second.
    Scroll(Vec2),
    /// About the middle of the picture, by so many degrees a second.
    Rotate(f32),
    /// About the middle of the picture.
    Stretch(Wave),
    /// The same at all times.
    Transform(Affine2),
    /// A wobble that differs from place to place.
    Turbulence(Wave),
}

impl Stage {
    /// Whether it looks different from one moment to the next.
    pub fn moves(&self) -> bool {
        let mut changes = self.uv_changes.iter();
        self.pictures.len() > 1
            || self.color_wave.or(self.alpha_wave).is_some()
            || changes.any(|it| !matches!(it, UvChange::Transform(_)))
    }

    /// What multiplies its colour and its alpha at a time, light aside.
    pub fn tint_at(&self, seconds: f64) -> (Vec3, f32) {
        let [color, alpha] = [self.color_wave, self.alpha_wave]
            .map(|it| it.map_or(1.0, |it| it.at(seconds).clamp(0.0, 1.0)));
        (self.color * color, self.alpha * alpha)
    }

    /// All its [`uv_changes`](Self::uv_changes) at a time, turbulence aside.
    pub fn uv_transform_at(&self, seconds: f64) -> Affine2 {
        let middle = Affine2::from_translation(Vec2::splat(0.5));
        let about_middle = |change: Affine2| middle * change * middle.inverse();
        self.uv_changes
            .iter()
            .fold(Affine2::IDENTITY, |before, change| {
                let change = match *change {
                    UvChange::Scroll(speed) => {
                        Affine2::from_translation((speed.as_dvec2() * seconds).fract_gl().as_vec2())
                    }
                    UvChange::Rotate(speed) => about_middle(Affine2::from_angle(
                        (-f64::from(speed) * seconds % 360.0).to_radians() as f32,
                    )),
                    UvChange::Stretch(wave) => about_middle(Affine2::from_scale(Vec2::splat(
                        wave.at(seconds).recip().clamp(-1e4, 1e4),
                    ))),
                    UvChange::Transform(change) => change,
                    UvChange::Turbulence(_) => Affine2::IDENTITY,
                };
                change * before
            })
    }
}
