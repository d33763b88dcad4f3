//! Where a blade has lately been.

use std::collections::VecDeque;

use crate::effects::placement::Placement;

/// Seconds between the poses that are kept.
const INTERVAL: f32 = 0.012;
/// The longest trail, in seconds.
const LONGEST: f32 = 1.0;
/// The most radians that one slice of the fan turns through, so that its rim looks round.
const SLICE_ANGLE: f32 = 0.1;

/// A pose, and how many seconds ago the blade had it.
#[derive(Clone, Copy, Debug)]
struct Past {
    pose: Placement,
    age: f32,
}

impl Past {
    fn towards(&self, other: &Self, share: f32) -> Self {
        Self {
            pose: self.pose.towards(&other.pose, share),
            age: self.age + (other.age - self.age) * share,
        }
    }
}

/// The poses of one blade at even intervals, whatever the frame rate.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    current: Option<Placement>,
    /// Newest first. The last may be older than `span`, so that the tail can end between two.
    past: VecDeque<Past>,
    span: f32,
}

impl History {
    /// Follows the blade through a frame, and keeps `span` seconds. `None` is a retracted blade.
    pub fn record(&mut self, pose: Option<Placement>, seconds: f32, span: f32, teleport: f32) {
        self.span = span.min(LONGEST);
        let before = std::mem::replace(&mut self.current, pose);
        let motion = before.zip(pose).filter(|(before, pose)| {
            // To move while time stands still is to jump.
            !pose.is_far_from(before, teleport) && (seconds > 0.0 || pose == before)
        });
        let Some((before, pose)) = motion.filter(|_| span > 0.0) else {
            self.past.clear();
            return;
        };
        if self.past.is_empty() {
            self.past.push_front(Past {
                pose: before,
                age: 0.0,
            });
        }
        for past in &mut self.past {
            past.age += seconds;
        }
        // Of a long frame, only the end can show.
        let mut age = self.past[0].age.min(self.span + 2.0 * INTERVAL);
        while age >= INTERVAL {
            age -= INTERVAL;
            let share = if age < seconds { age / seconds } else { 1.0 };
            self.past.push_front(Past {
                pose: pose.towards(&before, share),
                age,
            });
        }
        let young = self
            .past
            .iter()
            .take_while(|past| past.age < self.span)
            .count();
        self.past.truncate(young + 1);
    }

    /// The pose now, if the trail behind it has any area.
    pub fn swinging(&self) -> Option<&Placement> {
        self.current.as_ref().filter(|now| {
            let differs = |past: &Past| {
                past.pose.translation != now.translation || past.pose.rotation != now.rotation
            };
            self.past.iter().any(differs)
        })
    }

    /// Visits the poses of the fan from the blade to the tail, with ages from 0 to 1.
    pub fn sweep(&self, mut visit: impl FnMut(&Placement, f32)) {
        let Some(pose) = self.current else { return };
        let mut newer = Past { pose, age: 0.0 };
        visit(&pose, 0.0);
        for &(mut older) in &self.past {
            if older.age > self.span {
                older = newer.towards(&older, (self.span - newer.age) / (older.age - newer.age));
            }
            let angle = newer.pose.rotation.angle_between(older.pose.rotation);
            let slices = (angle / SLICE_ANGLE).ceil().max(1.0);
            for slice in 1..=slices as u32 {
                let between = newer.towards(&older, slice as f32 / slices);
                visit(&between.pose, between.age / self.span);
            }
            newer = older;
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{Affine3A, Vec3};

    use super::*;

    /// Turns about X at 20 radians a second for `frames`.
    fn swing(per_second: f32, frames: u32) -> History {
        let mut history = History::default();
        for frame in 0..=frames {
            let pose = Placement::new(Affine3A::from_rotation_x(20.0 * frame as f32 / per_second));
            history.record(pose, 1.0 / per_second, 0.06, 1.0);
        }
        history
    }

    fn tips(history: &History) -> Vec<(Vec3, f32)> {
        let mut tips = Vec::new();
        history.sweep(|pose, age| tips.push((pose.translation + pose.rotation * Vec3::Z, age)));
        tips
    }

    fn at(x: f32) -> Option<Placement> {
        Placement::new(Affine3A::from_translation(Vec3::X * x))
    }

    #[test]
    fn the_trail_is_the_same_round_arc_at_any_frame_rate() {
        for per_second in [10, 30, 240] {
            let tips = tips(&swing(per_second as f32, per_second / 10 * 3));
            assert_eq!(tips[0].1, 0.0);
            assert!((tips.last().unwrap().1 - 1.0).abs() < 1e-5);
            for (tip, age) in &tips {
                let angle: f32 = 6.0 - 1.2 * age;
                assert!(tip.abs_diff_eq(Vec3::new(0.0, -angle.sin(), angle.cos()), 1e-3));
            }
            assert!(
                tips.windows(2)
                    .all(|pair| pair[0].0.distance(pair[1].0) < 0.101)
            );
        }
    }

    #[test]
    fn the_trail_of_a_blade_that_stops_runs_out() {
        let mut history = History::default();
        for x in [0.0, 0.5, 0.5, 0.5] {
            history.record(at(x), 0.02, 0.06, 1.0);
        }
        assert!(history.swinging().is_some());
        history.record(at(0.5), 0.04, 0.06, 1.0);
        assert!(history.swinging().is_none());
    }

    #[test]
    fn a_jump_or_a_retracted_blade_clears_the_trail() {
        for pose in [at(1.01), Placement::new(Affine3A::from_scale(Vec3::ZERO))] {
            let mut history = swing(60.0, 10);
            history.record(pose, 0.01, 0.06, 1.0);
            assert!(history.swinging().is_none());
        }
    }

    #[test]
    fn a_pause_keeps_the_trail() {
        let mut history = swing(60.0, 10);
        let before = tips(&history);
        history.record(history.current, 0.0, 0.06, 1.0);
        assert_eq!(tips(&history), before);
    }

    #[test]
    fn a_very_long_frame_keeps_only_its_end() {
        let mut history = History::default();
        history.record(at(0.0), 0.0, 0.06, 1.0);
        history.record(at(0.9), 90.0, 0.06, 1.0);
        let tips = tips(&history);
        assert!(tips.len() < 10);
        assert!((tips.last().unwrap().0.x - 0.8994).abs() < 1e-5);
    }
}
