//! Where a flare's sprites lie on the screen, and how bright they are.

use glam::{Vec2, Vec3};

use super::FlareSettings;
use crate::effects::FlareElement;

/// A light as one camera sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Glare {
    /// From -1 to 1 across the view, with Y up.
    pub on_screen: Vec2,
    /// The view's width over its height.
    pub aspect: f32,
    /// From 1 at the light to 0 at the flare's radius.
    pub strength: f32,
    /// From 0 when blocked to 1 when clear.
    pub visibility: f32,
    pub color: Vec3,
}

/// One element, in the coordinates of [`Glare::on_screen`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sprite {
    pub center: Vec2,
    pub half_size: Vec2,
    /// A display value.
    pub color: Vec3,
}

/// A share of the flare that is left at `distance`, if any is.
pub(super) fn strength(distance: f32, radius: f32) -> Option<f32> {
    (distance < radius).then(|| 1.0 - distance / radius)
}

impl Glare {
    pub fn sprite(&self, element: &FlareElement, settings: &FlareSettings) -> Option<Sprite> {
        let half_height = element.size * self.strength * settings.size;
        let tint = (self.color + element.color_shift).clamp(Vec3::ZERO, Vec3::ONE);
        let sprite = Sprite {
            center: self.on_screen * (element.position + 1.0 - settings.position_on_light),
            half_size: Vec2::new(half_height / self.aspect, half_height),
            color: tint * self.strength * self.visibility,
        };
        let finite =
            sprite.center.is_finite() && sprite.half_size.is_finite() && sprite.color.is_finite();
        (finite && half_height > 0.0).then_some(sprite)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GLARE: Glare = Glare {
        on_screen: Vec2::new(0.5, -0.25),
        aspect: 2.0,
        strength: 0.75,
        visibility: 0.5,
        color: Vec3::new(0.5, 0.25, 0.25),
    };

    #[test]
    fn strength_falls_linearly_to_the_radius() {
        assert_eq!(strength(1250.0, 5000.0), Some(0.75));
        assert_eq!(strength(5000.0, 5000.0), None);
        assert_eq!(strength(0.0, 0.0), None);
    }

    #[test]
    fn an_element_lies_on_the_line_through_the_centre_and_stays_square() {
        let mut element = FlareElement::new(16.0, -0.5);
        element.color_shift = Vec3::new(0.75, 0.25, -1.0);
        let expected = Sprite {
            center: Vec2::new(-0.25, 0.125),
            half_size: Vec2::new(0.1875, 0.375),
            color: Vec3::new(0.375, 0.1875, 0.0),
        };
        let mut settings = FlareSettings {
            size: 1.0 / 32.0,
            ..Default::default()
        };
        assert_eq!(GLARE.sprite(&element, &settings), Some(expected));

        settings.position_on_light = -0.5;
        assert_eq!(
            GLARE.sprite(&element, &settings).unwrap().center,
            GLARE.on_screen
        );
    }

    #[test]
    fn an_element_without_a_finite_size_or_place_is_left_out() {
        for (size, position) in [(0.0, 1.0), (f32::INFINITY, 1.0), (1.0, f32::NAN)] {
            assert_eq!(
                GLARE.sprite(
                    &FlareElement::new(size, position),
                    &FlareSettings::default()
                ),
                None
            );
        }
    }
}
