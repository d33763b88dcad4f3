//! Advancing playbacks: time, loops, fades and events.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bevy_time::Time;

use super::{
    MdlAnimationSettings, MdlAnimator, MdlPlayback,
    playback::{Hold, Origin, Step},
};
use crate::{MdlAnimation, MdlAnimationEvent, MdlCue, MdlInstance};

/// A long frame on a short loop passes its cues no more often than this.
const MOST_PASSES: usize = 4;

/// Triggered on a model's root entity when an animation that does not loop reaches its end.
#[derive(Clone, Debug, EntityEvent, Reflect)]
#[reflect(Event, Clone, Debug)]
#[non_exhaustive]
pub struct MdlAnimationFinished {
    /// The entity with the [`MdlRoot`](crate::MdlRoot).
    pub entity: Entity,
    /// The name of the animation.
    pub animation: Arc<str>,
}

pub(super) fn advance_clocks(
    mut commands: Commands,
    mut animators: Query<(Entity, &mut MdlAnimator, &MdlInstance)>,
    time: Res<Time>,
    settings: Res<MdlAnimationSettings>,
) {
    for (entity, mut animator, instance) in &mut animators {
        if animator.playbacks.is_empty() && animator.upcoming.is_empty() {
            continue;
        }
        let delta = if animator.is_paused() {
            0.0
        } else {
            time.delta_secs() * animator.speed()
        };
        fade(&mut animator.playbacks, delta.abs());

        let is_reversed = animator.speed() < 0.0;
        let base = animator
            .playbacks
            .iter()
            .rfind(|playback| playback.is_base() && playback.binding.is_some());
        let base = base.map(|base| base.id);
        let (mut next_state, mut has_looped) = (None, false);
        for playback in animator
            .playbacks
            .iter_mut()
            .filter(|playback| !playback.is_mirror())
        {
            // A base that is being replaced is silent.
            let is_heard = Some(playback.id) == base || playback.is_overlay();
            let time_before = playback.time;
            let has_ended = step(playback, delta, is_reversed, |animation, cue| {
                if is_heard {
                    commands.trigger(MdlAnimationEvent {
                        entity,
                        animation: animation.name.clone(),
                        cue: cue.clone(),
                    });
                }
            });
            has_looped |= Some(playback.id) == base && has_wrapped(playback, time_before);
            if let Some(animation) = playback.animation().filter(|_| has_ended && is_heard) {
                commands.trigger(MdlAnimationFinished {
                    entity,
                    animation: animation.name.clone(),
                });
                if playback.is_overlay() {
                    playback.stopping = true;
                } else if playback.time > 0.0 || animation.length == 0.0 {
                    next_state = animation.next.clone().map(|next| (playback.id, next));
                }
            }
        }
        if !animator.move_on(has_looped)
            && let Some((ended, next)) = next_state
            && settings.autoplay
            && animator.base().is_some_and(|base| base.id == ended)
            && instance.animation(&next).is_some()
        {
            // The state is the outcome of a request, and so outlasts a hot reload as requests do.
            let follows = animator.base().map(|base| base.name.clone());
            animator
                .push(&next, Origin::Requested)
                .set_overlay(false)
                .follows = follows;
        }
    }
}

/// Whether a loop has just begun another pass. A pose that loops always has.
fn has_wrapped(playback: &MdlPlayback, time_before: f32) -> bool {
    let Some(cycle) = playback.animation().map(|it| it.cycle.end - it.cycle.start) else {
        return false;
    };
    let skipped = (time_before + playback.stepped() - playback.time).abs();
    playback.is_looping() && (cycle <= 0.0 || (playback.stepped() != 0.0 && skipped > cycle / 2.0))
}

/// Moves fades on, and drops what has faded out or is wholly covered by a newer base.
fn fade(playbacks: &mut Vec<MdlPlayback>, delta: f32) {
    playbacks.retain_mut(|playback| {
        let (is_base, is_mirror) = (playback.is_base(), playback.is_mirror());
        let Some(binding) = playback.binding.as_mut().filter(|_| !is_mirror) else {
            return true;
        };
        let change = if binding.fade > 0.0 {
            delta / binding.fade
        } else {
            1.0
        };
        if playback.stopping {
            binding.presence -= change;
            return !is_base && binding.presence > 0.0;
        }
        // The first frame shows the very start of the fade.
        if !std::mem::take(&mut binding.is_new) {
            binding.presence = (binding.presence + change).min(1.0);
        }
        if is_base && binding.presence == 1.0 && playback.weight == 1.0 {
            binding.hold = Hold::NotTaken;
        }
        true
    });
    let is_whole = |playback: &MdlPlayback| {
        playback
            .binding
            .as_ref()
            .is_some_and(|binding| binding.presence == 1.0)
    };
    // A base of partial weight is mixed with the one before it, which therefore stays.
    let mut whole = (0..playbacks.len())
        .filter(|&index| playbacks[index].is_base() && is_whole(&playbacks[index]));
    let lowest = whole.next_back().and_then(|top| {
        if playbacks[top].weight == 1.0 {
            Some(top)
        } else {
            whole.next_back()
        }
    });
    if let Some(mut below) = lowest {
        playbacks.retain(|playback| {
            let is_covered = below > 0 && playback.is_base();
            below = below.saturating_sub(1);
            !is_covered
        });
    }
}

/// Moves one playback on, and tells whether it has just finished.
fn step(
    playback: &mut MdlPlayback,
    delta: f32,
    is_reversed: bool,
    mut on_cue: impl FnMut(&MdlAnimation, &MdlCue),
) -> bool {
    let looping = playback.is_looping();
    let Some(binding) = &mut playback.binding else {
        return false;
    };
    binding.stepped = 0.0;
    let animation = &binding.model.animations[binding.index];
    if let Some(fraction) = playback.fraction {
        playback.time = fraction * animation.length;
        return false;
    }
    let mut clock = Clock {
        animation,
        looping,
        time: playback.time,
    };
    let mut on_cue = |cue: &MdlCue| on_cue(animation, cue);
    let delta = delta * playback.speed;
    let mut has_ended = false;
    match std::mem::replace(&mut playback.next_step, Step::Advance) {
        Step::Begin => {
            clock.time = if (playback.speed < 0.0) != is_reversed {
                animation.length
            } else {
                0.0
            };
            clock.pass_cues_here(&mut on_cue);
        }
        Step::Stay => clock.wrap(),
        Step::Advance if playback.paused || delta == 0.0 => {}
        Step::Advance => {
            // One that has finished sets off again if its direction changes.
            let is_at_end = clock.advance(delta, &mut on_cue);
            has_ended = is_at_end && !(playback.finished && clock.time == playback.time);
            playback.finished = is_at_end;
            binding.stepped = if looping {
                delta
            } else {
                clock.time - playback.time
            };
        }
    }
    playback.time = clock.time;
    has_ended
}

struct Clock<'a> {
    animation: &'a MdlAnimation,
    looping: bool,
    time: f32,
}

impl Clock<'_> {
    /// Brings a sought time into the animation. The very end stays, so that it can be scrubbed to.
    fn wrap(&mut self) {
        let cycle = &self.animation.cycle;
        if !self.looping || cycle.is_empty() {
            self.time = self.time.min(self.animation.length);
        } else if self.time > cycle.end {
            self.time = cycle.start + (self.time - cycle.start) % (cycle.end - cycle.start);
        }
    }

    fn pass_cues_here(&self, on_cue: &mut impl FnMut(&MdlCue)) {
        self.animation
            .cues
            .iter()
            .filter(|cue| cue.time == self.time)
            .for_each(on_cue);
    }

    /// Passes the cues after the current time up to and including `time`, and moves there.
    fn move_to(&mut self, time: f32, on_cue: &mut impl FnMut(&MdlCue)) {
        let (from, cues) = (self.time, self.animation.cues.iter());
        if time >= from {
            cues.filter(|cue| from < cue.time && cue.time <= time)
                .for_each(on_cue);
        } else {
            cues.rev()
                .filter(|cue| time <= cue.time && cue.time < from)
                .for_each(on_cue);
        }
        self.time = time;
    }

    /// Tells whether an animation that does not loop has reached its end.
    fn advance(&mut self, mut delta: f32, on_cue: &mut impl FnMut(&MdlCue)) -> bool {
        let cycle = &self.animation.cycle;
        if !self.looping || cycle.is_empty() {
            let length = self.animation.length;
            self.move_to((self.time + delta).clamp(0.0, length), on_cue);
            return !self.looping && self.time == if delta > 0.0 { length } else { 0.0 };
        }
        let (edge, other_edge) = if delta > 0.0 {
            (cycle.end, cycle.start)
        } else {
            (cycle.start, cycle.end)
        };
        for _ in 0..MOST_PASSES {
            let to_edge = edge - self.time;
            if (delta - to_edge) * (edge - other_edge) < 0.0 {
                self.move_to(self.time + delta, on_cue);
                return false;
            }
            self.move_to(edge, on_cue);
            self.time = other_edge;
            self.pass_cues_here(on_cue);
            delta -= to_edge;
        }
        let left_over = delta % (cycle.end - cycle.start);
        self.time += if left_over.is_finite() {
            left_over
        } else {
            0.0
        };
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Animation;

    /// One second long, with cues at 0, 0.5 and 1.
    fn animation() -> MdlAnimation {
        let mut animation = MdlAnimation::new(Animation::new("test", 1.0));
        animation.cues = [0.0, 0.5, 1.0]
            .map(|time| MdlCue {
                time,
                name: String::new(),
                code: None,
            })
            .into();
        animation
    }

    fn advance(
        animation: &MdlAnimation,
        looping: bool,
        time: f32,
        delta: f32,
    ) -> (f32, Vec<f32>, bool) {
        let (mut clock, mut cues) = (
            Clock {
                animation,
                looping,
                time,
            },
            Vec::new(),
        );
        let ended = clock.advance(delta, &mut |cue| cues.push(cue.time));
        (clock.time, cues, ended)
    }

    #[test]
    fn a_step_that_wraps_is_split_and_keeps_its_overshoot() {
        assert_eq!(
            advance(&animation(), true, 0.75, 0.875),
            (0.625, vec![1.0, 0.0, 0.5], false)
        );
    }

    #[test]
    fn a_cue_is_passed_once_when_a_step_lands_on_it() {
        assert_eq!(advance(&animation(), true, 0.25, 0.25).1, [0.5]);
        assert_eq!(advance(&animation(), true, 0.5, 0.25).1, [0.0_f32; 0]);
    }

    #[test]
    fn backwards_play_passes_cues_in_reverse() {
        assert_eq!(
            advance(&animation(), true, 0.75, -1.0),
            (0.75, vec![0.5, 0.0, 1.0], false)
        );
        assert_eq!(
            advance(&animation(), false, 0.25, -1.0),
            (0.0, vec![0.0], true)
        );
    }

    #[test]
    fn only_the_cycle_repeats() {
        let mut animation = animation();
        animation.cycle = 0.75..1.25;
        assert_eq!(
            advance(&animation, true, 1.125, 0.25),
            (0.875, vec![], false)
        );
    }

    #[test]
    fn a_very_long_frame_ends_at_the_right_time() {
        let (time, cues, _) = advance(&animation(), true, 0.0, 1000.25);
        assert_eq!((time, cues.len()), (0.25, 3 * MOST_PASSES));
    }

    #[test]
    fn a_pose_ends_at_once_unless_it_loops() {
        let pose = MdlAnimation::new(Animation::new("pose", 0.0));
        assert_eq!(advance(&pose, false, 0.0, 0.1), (0.0, vec![], true));
        assert_eq!(advance(&pose, true, 0.0, 0.1), (0.0, vec![], false));
    }
}
