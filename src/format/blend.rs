//! Mixing several takes of one animation, such as aiming up and aiming down.

/// One parameter of a [`BlendGrid`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlendAxis {
    /// How many takes lie along it, evenly spaced. With one, the parameter does nothing.
    pub takes: usize,
    /// What the first take stands for, in the file's own terms: typically degrees of aim.
    pub start: f32,
    /// What the last take stands for. Equal to `start` if the file does not say.
    pub end: f32,
    /// Where the neutral pose is, from 0 at the first take to 1 at the last.
    pub neutral: f32,
}

impl BlendAxis {
    /// An axis whose neutral pose is that of the value 0, or else the middle.
    pub(crate) fn new(takes: usize, start: f32, end: f32) -> Self {
        Self {
            takes,
            start,
            end,
            neutral: fraction(0.0, start, end).unwrap_or(0.5),
        }
    }

    /// The parameter that gives a value between [`start`](Self::start) and [`end`](Self::end).
    pub fn parameter(&self, value: f32) -> f32 {
        let along = fraction(value, self.start, self.end).unwrap_or(self.neutral);
        if along < self.neutral {
            along / self.neutral - 1.0
        } else {
            fraction(along, self.neutral, 1.0).unwrap_or(0.0)
        }
    }

    /// The two takes around a parameter, with their weights.
    fn neighbours(&self, parameter: f32) -> [(usize, f32); 2] {
        let parameter = if parameter.is_nan() { 0.0 } else { parameter };
        let extreme = f32::from(parameter > 0.0);
        let along = self.neutral + (extreme - self.neutral) * parameter.abs().min(1.0);
        let last = self.takes.saturating_sub(1);
        let position = along * last as f32;
        let (first, rest) = (position as usize, position.fract());
        [(first, 1.0 - rest), (last.min(first + 1), rest)]
    }
}

/// Where `value` lies from `start` to `end`, clamped to that span.
fn fraction(value: f32, start: f32, end: f32) -> Option<f32> {
    let fraction = (value - start) / (end - start);
    fraction.is_finite().then(|| fraction.clamp(0.0, 1.0))
}

/// How the takes of an animation are laid out, row by row.
///
/// Each of its two parameters runs from -1 (the first take) through 0 (neutral) to 1 (the last).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlendGrid {
    /// The first parameter picks the column.
    pub columns: BlendAxis,
    /// The second parameter picks the row.
    pub rows: BlendAxis,
}

/// A single take.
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
    /// How many takes there are.
    pub fn takes(&self) -> usize {
        self.columns.takes * self.rows.takes
    }

    /// The one to four takes that show for these parameters, with weights that add up to 1.
    pub fn weights(&self, [x, y]: [f32; 2]) -> impl Iterator<Item = (usize, f32)> + use<> {
        let (columns, width) = (self.columns.neighbours(x), self.columns.takes);
        (self.rows.neighbours(y).into_iter())
            .flat_map(move |(row, down)| {
                columns.map(|(column, across)| (row * width + column, across * down))
            })
            .filter(|&(_, weight)| weight > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weights(columns: BlendAxis, rows: usize, parameters: [f32; 2]) -> Vec<(usize, f32)> {
        let rows = BlendAxis::new(rows, 0.0, 0.0);
        BlendGrid { columns, rows }.weights(parameters).collect()
    }

    #[test]
    fn two_takes_are_neutral_at_the_value_zero() {
        let axis = BlendAxis::new(2, -20.0, 60.0);
        let at = |x| weights(axis, 1, [x, 0.7]);
        assert_eq!(at(0.0), [(0, 0.75), (1, 0.25)]);
        assert_eq!(at(f32::NAN), at(0.0));
        assert_eq!(at(-1.0), [(0, 1.0)]);
        assert_eq!(at(9.0), [(1, 1.0)]);
        assert_eq!(at(axis.parameter(40.0)), [(0, 0.25), (1, 0.75)]);
        assert_eq!(at(axis.parameter(-10.0)), [(0, 0.875), (1, 0.125)]);
    }

    #[test]
    fn four_takes_mix_along_both_axes() {
        assert_eq!(
            weights(BlendAxis::new(2, -45.0, 45.0), 2, [0.5, 0.0]),
            [(0, 0.125), (1, 0.375), (2, 0.125), (3, 0.375)]
        );
    }

    #[test]
    fn nine_takes_mix_the_four_around_the_parameters() {
        let at = |parameters| weights(BlendAxis::new(3, 0.0, 0.0), 3, parameters);
        assert_eq!(at([0.0, 0.0]), [(4, 1.0)]);
        assert_eq!(at([1.0, -1.0]), [(2, 1.0)]);
        assert_eq!(
            at([-0.5, 0.25]),
            [(3, 0.375), (4, 0.375), (6, 0.125), (7, 0.125)]
        );
    }
}
