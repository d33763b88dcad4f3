//! The game's falloff, and the inverse-square light that imitates it.

use std::f32::consts::PI;

use bevy_camera::Exposure;
use bevy_color::{Color, ColorToComponents, LinearRgba};
use glam::Vec3;

/// The game's quadratic coefficient, for a radius of 1.
const QUADRATIC: f32 = 4.5;
/// What is left of a light at half its radius.
const AT_HALF_RADIUS: f32 = 1.0 / (1.0 + QUADRATIC / 4.0);
/// These are far beyond any real file, and keep every product finite.
const MAX_VALUE: f32 = 1e3;
const MAX_RADIUS: f32 = 1e6;

/// A light as the game has it, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Source {
    pub position: Vec3,
    /// The signed display value at the centre.
    pub value: Vec3,
    pub radius: f32,
}

impl Source {
    /// `None` if it gives no light.
    pub fn new(position: Vec3, value: Vec3, radius: f32) -> Option<Self> {
        let shines =
            position.is_finite() && !value.is_nan() && value != Vec3::ZERO && radius > 1e-4;
        shines.then(|| Self {
            position,
            value: value.clamp(Vec3::splat(-MAX_VALUE), Vec3::splat(MAX_VALUE)),
            radius: radius.min(MAX_RADIUS),
        })
    }

    pub fn value_at(&self, place: Vec3) -> Vec3 {
        self.value_after(self.position.distance(place))
    }

    fn value_after(&self, distance: f32) -> Vec3 {
        self.value / (1.0 + QUADRATIC * (distance / self.radius).powi(2))
    }

    /// Where an inverse-square light is made to agree: at half the radius. A light above 1 is still
    /// at the game's ceiling there, so it is matched where it has fallen to the same level.
    fn matched_distance(&self) -> f32 {
        let peak = self.value.abs().max_element().max(1.0);
        self.radius * ((peak / AT_HALF_RADIUS - 1.0) / QUADRATIC).sqrt()
    }

    /// Where it is cut off: twice the radius, or more for a light above 1.
    pub fn range(&self) -> f32 {
        4.0 * self.matched_distance()
    }

    /// The colour and lumens of the point light that imitates it.
    ///
    /// On a display, gamma nearly undoes the square, so the two agree over most of the range.
    pub fn to_point(self) -> (Color, f32) {
        let distance = self.matched_distance();
        let (color, lux) = illuminance(self.value_after(distance));
        (color, 4.0 * PI * distance * distance * lux)
    }
}

/// The colour and lux that make a white surface show `value` to a default camera.
pub(super) fn illuminance(value: Vec3) -> (Color, f32) {
    let linear = Color::srgb_from_array(value.abs().to_array())
        .to_linear()
        .to_vec3();
    let peak = linear.max_element().max(f32::MIN_POSITIVE);
    let color = LinearRgba::from_vec3(linear.copysign(value) / peak);
    (color.into(), peak * PI * white_luminance())
}

/// What a default camera shows as white, in candelas a square metre.
pub(crate) fn white_luminance() -> f32 {
    Exposure::default().exposure().recip()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn white(value: f32, radius: f32) -> Source {
        Source::new(Vec3::ZERO, Vec3::splat(value), radius).unwrap()
    }

    /// What a default camera shows of a white surface that faces the point light.
    fn displayed(source: Source, distance: f32) -> f32 {
        let lux = source.to_point().1 / (4.0 * PI * distance * distance);
        Color::linear_rgb(lux / PI / 998.1, 0.0, 0.0).to_srgba().red
    }

    #[test]
    fn a_light_has_47_percent_at_half_its_radius_and_18_at_the_whole() {
        let source = white(1.0, 6.0);
        assert!((source.value_at(3.0 * Vec3::X).x - 0.4706).abs() < 1e-4);
        assert!((source.value_at(6.0 * Vec3::Y).x - 0.1818).abs() < 1e-4);
        assert!((source.range() - 12.0).abs() < 1e-4);
    }

    #[test]
    fn the_point_light_shows_what_the_game_does() {
        let source = white(1.0, 6.0);
        assert!((displayed(source, 3.0) - 0.4706).abs() < 1e-3);
        assert!((displayed(source, 1.5) - 0.7805).abs() < 0.11);
        assert!((displayed(source, 6.0) - 0.1818).abs() < 0.06);
    }

    #[test]
    fn a_large_multiplier_reaches_further_instead_of_burning_out() {
        // 50 / (1 + 4.5 * 4.836²) = 0.4706
        let source = white(50.0, 1.0);
        assert!((displayed(source, 4.836) - 0.4706).abs() < 1e-3);
        assert!((source.range() - 19.345).abs() < 1e-2);
    }

    #[test]
    fn a_negative_channel_keeps_its_sign() {
        let source = Source::new(Vec3::ZERO, Vec3::new(-1.0, 0.0, 1.0), 6.0).unwrap();
        let (color, lumens) = source.to_point();
        assert_eq!(color, Color::linear_rgb(-1.0, 0.0, 1.0));
        assert_eq!(lumens, white(1.0, 6.0).to_point().1);
    }

    #[test]
    fn nonsense_gives_no_light_or_a_finite_one() {
        assert_eq!(Source::new(Vec3::ZERO, Vec3::NAN, 1.0), None);
        assert_eq!(Source::new(Vec3::ZERO, Vec3::ONE, f32::NAN), None);
        assert_eq!(Source::new(Vec3::ZERO, Vec3::ONE, 0.0), None);
        assert!(white(f32::INFINITY, f32::INFINITY).to_point().1.is_finite());
    }
}
