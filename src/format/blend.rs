//! Mixing several clips of one animation, such as aiming up and aiming down.

use glam::Vec2;

/// One parameter of a [`BlendGrid`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlendAxis {
    /// How many clips lie along it, evenly spaced. With one, the parameter does nothing.
    pub clip_count: usize,
    /// What the first clip stands for, in the file's own terms: typically degrees of aim.
    pub start: f32,
    /// What the last clip stands for. Equal to `start` if the file does not say.
    pub end: f32,
    /// The parameter of the neutral pose.
    pub neutral: f32,
}

impl BlendAxis {
    /// An axis whose neutral pose is that of the value 0, or else the middle.
    pub(crate) fn new(clip_count: usize, start: f32, end: f32) -> Self {
        Self {
            clip_count,
            start,
            end,
            neutral: fraction(0.0, start, end).unwrap_or(0.5),
        }
    }

    /// The parameter that gives a value between [`start`](Self::start) and [`end`](Self::end).
    pub fn parameter(&self, value: f32) -> f32 {
        fraction(value, self.start, self.end).unwrap_or(self.neutral)
    }

    /// The one or two clips around a parameter, with their weights.
    fn neighbours(&self, parameter: f32) -> impl Iterator<Item = (usize, f32)> + use<> {
        let along = fraction(parameter, 0.0, 1.0).unwrap_or(self.neutral);
        let position = along * self.clip_count.saturating_sub(1) as f32;
        let (first, rest) = (position as usize, position.fract());
        let both = [(first, 1.0 - rest), (first + 1, rest)];
        both.into_iter().filter(|&(_, weight)| weight > 0.0)
    }
}

/// Where `value` lies from `start` to `end`, clamped to that span.
fn fraction(value: f32, start: f32, end: f32) -> Option<f32> {
    let fraction = (value - start) / (end - start);
    fraction.is_finite().then(|| fraction.clamp(0.0, 1.0))
}

/// How the clips of an animation are laid out, row by row.
///
/// Each of its two parameters runs from 0 at the first clip to 1 at the last.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlendGrid {
    /// The first parameter picks the column.
    pub columns: BlendAxis,
    /// The second parameter picks the row.
    pub rows: BlendAxis,
}

/// A single clip.
impl Default for BlendGrid {
    fn default() -> Self {
        let axis = BlendAxis::new(1, 0.0, 0.0);
        Self {
            columns: axis,
            rows: axis,
        }
    }
}

impl BlendGrid {
    /// How many clips there are.
    pub fn clip_count(&self) -> usize {
        self.columns.clip_count * self.rows.clip_count
    }

    /// The parameters of the neutral pose.
    pub fn neutral(&self) -> Vec2 {
        Vec2::new(self.columns.neutral, self.rows.neutral)
    }

    /// The one to four clips that show for these parameters, with weights that add up to 1.
    pub fn weights(&self, parameters: Vec2) -> impl Iterator<Item = (usize, f32)> + use<> {
        self.shown_rows(parameters)
            .flat_map(|(down, clips)| clips.map(move |(clip, across)| (clip, across * down)))
    }

    /// The same clips row by row: the weight of each row, and its clips with their weights within it.
    pub(crate) fn shown_rows(
        self,
        parameters: Vec2,
    ) -> impl Iterator<Item = (f32, impl Iterator<Item = (usize, f32)>)> {
        let Self { columns, rows } = self;
        rows.neighbours(parameters.y).map(move |(row, down)| {
            let clips = (columns.neighbours(parameters.x))
                .map(move |(column, across)| (row * columns.clip_count + column, across));
            (down, clips)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weights(columns: BlendAxis, rows: usize, parameters: [f32; 2]) -> Vec<(usize, f32)> {
        let rows = BlendAxis::new(rows, 0.0, 0.0);
        BlendGrid { columns, rows }
            .weights(parameters.into())
            .collect()
    }

    #[test]
    fn two_clips_are_neutral_at_the_value_zero() {
        let axis = BlendAxis::new(2, -20.0, 60.0);
        let at = |x| weights(axis, 1, [x, 0.7]);
        assert_eq!(at(axis.neutral), [(0, 0.75), (1, 0.25)]);
        assert_eq!(at(f32::NAN), at(axis.neutral));
        assert_eq!(at(-1.0), [(0, 1.0)]);
        assert_eq!(at(9.0), [(1, 1.0)]);
        assert_eq!(at(axis.parameter(40.0)), [(0, 0.25), (1, 0.75)]);
        assert_eq!(at(axis.parameter(-10.0)), [(0, 0.875), (1, 0.125)]);
    }

    #[test]
    fn four_clips_mix_along_both_axes() {
        assert_eq!(
            weights(BlendAxis::new(2, -45.0, 45.0), 2, [0.75, 0.5]),
            [(0, 0.125), (1, 0.375), (2, 0.125), (3, 0.375)]
        );
    }

    #[test]
    fn nine_clips_mix_the_four_around_the_parameters() {
        let at = |parameters| weights(BlendAxis::new(3, 0.0, 0.0), 3, parameters);
        assert_eq!(at([0.5, 0.5]), [(4, 1.0)]);
        assert_eq!(at([1.0, 0.0]), [(2, 1.0)]);
        assert_eq!(
            at([0.25, 0.625]),
            [(3, 0.375), (4, 0.375), (6, 0.125), (7, 0.125)]
        );
    }
}
