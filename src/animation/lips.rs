//! Posing a mouth from a table of shapes.

use super::{MdlAnimator, playback::Origin};

const SHAPES: u8 = 16;

impl MdlAnimator {
    /// Poses the mouth between two of the 16 lip shapes of KotOR's `talk` animation, above all
    /// that plays. `mix` runs from 0 at `from` to 1 at `to`, and passes through no other shape.
    pub fn set_lips(&mut self, from: u8, to: u8, mix: f32) {
        while self
            .playbacks
            .iter()
            .filter(|playback| playback.origin == Origin::Lips)
            .count()
            < 2
        {
            // It gets its name when the model's table is found.
            self.push("", Origin::Lips)
                .set_overlay(true)
                .set_fade(0.0)
                .pause();
        }
        let layers = self
            .playbacks
            .iter_mut()
            .filter(|playback| playback.origin == Origin::Lips);
        for (playback, (shape, weight)) in layers.zip([(from, 1.0), (to, mix)]) {
            playback.set_weight(weight).fraction =
                Some(f32::from(shape.min(SHAPES - 1)) / f32::from(SHAPES - 1));
        }
    }

    /// Gives the mouth back to the animations that play.
    pub fn clear_lips(&mut self) {
        self.playbacks
            .retain(|playback| playback.origin != Origin::Lips);
    }
}
