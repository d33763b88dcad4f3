//! Finding the animations that lead from one posture to another.

use std::num::NonZeroU8;

/// The postures that an animation starts and ends in. They are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Postures {
    /// The posture of the first frame.
    pub entry: NonZeroU8,
    /// The posture of the last frame.
    pub exit: NonZeroU8,
    /// Whether playing it backwards is a way from `exit` to `entry`.
    pub reversible: bool,
}

/// An animation, and the direction that it plays in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TransitionStep {
    /// The index of the animation.
    pub animation: usize,
    /// Whether it plays from its last frame to its first.
    pub backwards: bool,
}

impl TransitionStep {
    /// An animation played the usual way.
    pub fn forwards(animation: usize) -> Self {
        Self {
            animation,
            backwards: false,
        }
    }
}

/// Which animations join which postures. Empty for most models.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransitionGraph {
    /// For each animation, its postures if it takes part.
    pub postures: Vec<Option<Postures>>,
    /// `next[a - 1][b - 1]` is the next posture on the way from `a` to `b`; 0 switches at once.
    pub next: Vec<Vec<u8>>,
}

impl TransitionGraph {
    /// What to play, in order, between the end of `current` and the start of animation `goal`.
    ///
    /// Empty where one follows the other directly, or the graph knows no way.
    pub fn route(&self, current: TransitionStep, goal: usize) -> Vec<TransitionStep> {
        let postures = |animation| self.postures.get(animation).copied().flatten();
        let (Some(from), Some(goal)) = (postures(current.animation), postures(goal)) else {
            return Vec::new();
        };
        let mut at = if current.backwards {
            from.entry
        } else {
            from.exit
        };
        let mut route = Vec::new();
        while let Some((step, next)) = self.step(at, goal.entry) {
            // More steps than there can be postures: the table goes round in a circle.
            if route.len() > usize::from(u8::MAX) {
                return Vec::new();
            }
            route.push(step);
            at = next;
        }
        route
    }

    fn step(&self, at: NonZeroU8, goal: NonZeroU8) -> Option<(TransitionStep, NonZeroU8)> {
        if at == goal {
            return None;
        }
        let index = |posture: NonZeroU8| usize::from(posture.get() - 1);
        let next = NonZeroU8::new(*self.next.get(index(at))?.get(index(goal))?)?;
        self.postures.iter().enumerate().find_map(|(animation, p)| {
            let p = p.as_ref()?;
            let backwards = p.reversible && (p.exit, p.entry) == (at, next);
            let step = TransitionStep {
                animation,
                backwards,
            };
            (backwards || (p.entry, p.exit) == (at, next)).then_some((step, next))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lying (1), sitting (2) and standing (3), with one reversible and one one-way animation.
    fn graph() -> TransitionGraph {
        let postures = [(1, 1, false), (3, 3, false), (1, 2, false), (3, 2, true)];
        let postures = postures.map(|(entry, exit, reversible)| {
            Some(Postures {
                entry: NonZeroU8::new(entry)?,
                exit: NonZeroU8::new(exit)?,
                reversible,
            })
        });
        TransitionGraph {
            postures: postures.into_iter().chain([None]).collect(),
            next: vec![vec![0, 2, 2], vec![1, 0, 3], vec![2, 2, 0]],
        }
    }

    fn route(graph: &TransitionGraph, from: usize, goal: usize) -> Vec<(usize, bool)> {
        let steps = graph.route(TransitionStep::forwards(from), goal);
        steps.iter().map(|s| (s.animation, s.backwards)).collect()
    }

    #[test]
    fn a_route_may_play_reversible_animations_backwards() {
        assert_eq!(route(&graph(), 0, 1), [(2, false), (3, true)]);
        // Nothing leads from sitting to lying, so that part is a cut.
        assert_eq!(route(&graph(), 1, 0), [(3, false)]);
    }

    #[test]
    fn an_animation_played_backwards_ends_in_its_entry_posture() {
        let stood_up = TransitionStep {
            animation: 3,
            backwards: true,
        };
        assert_eq!(graph().route(stood_up, 1), []);
        assert_eq!(route(&graph(), 3, 1), [(3, true)]);
    }

    #[test]
    fn animations_outside_the_graph_switch_at_once() {
        assert_eq!(route(&graph(), 4, 1), []);
        assert_eq!(route(&graph(), 0, 99), []);
    }

    #[test]
    fn a_circular_table_switches_at_once() {
        let mut graph = graph();
        graph.next[1][0] = 3;
        assert_eq!(route(&graph, 1, 0), []);
    }
}
