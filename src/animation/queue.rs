//! What plays next: [`MdlAnimator::queue`] and [`MdlAnimator::play_once`].

use bevy_reflect::prelude::*;

use super::{
    MdlAnimator, MdlPlayback,
    playback::{Origin, Step},
};

/// The base animations that wait for their turn.
///
/// Ids grow with each request. So a base with a greater id than what waits was asked for later, and
/// cancels it. That is known only once the base is bound, since its name may mean an overlay or nothing.
#[derive(Clone, Debug, Default, Reflect)]
#[reflect(Clone, Debug, Default)]
pub(super) struct Upcoming {
    queue: Vec<MdlPlayback>,
    /// What was interrupted, and goes on after the queue.
    interrupted: Option<MdlPlayback>,
    /// The id of the newest playback that `interrupted` waits for.
    interrupter: u32,
}

impl Upcoming {
    pub fn is_empty(&self) -> bool {
        self.queue.is_empty() && self.interrupted.is_none()
    }
}

impl MdlAnimator {
    /// Plays an animation from its beginning to its end, and then goes back to the base that it
    /// interrupted. Whatever was [queued](Self::queue) is dropped.
    ///
    /// Playing another base meanwhile cancels the return. So code that calls [`play`](Self::play)
    /// in every frame should wait while [`upcoming`](Self::upcoming) has anything.
    ///
    /// ```
    /// # use bevy_mdl::prelude::*;
    /// let mut animator = MdlAnimator::playing("pause1");
    /// animator.play_once("g2a1");
    /// ```
    pub fn play_once(&mut self, name: &str) -> &mut MdlPlayback {
        let is_interrupting = self.upcoming.interrupted.is_some()
            && self
                .base()
                .is_some_and(|base| base.id <= self.upcoming.interrupter);
        if !is_interrupting {
            self.upcoming.interrupted = self.base().cloned();
        }
        self.upcoming.queue.clear();
        self.upcoming.interrupter = self.next_id.wrapping_add(1);
        self.push(name, Origin::Requested).set_looping(false)
    }

    /// Plays an animation as the base, after the present one and all that is queued already.
    ///
    /// One that loops gives way at the end of its pass. Playing another base drops the queue.
    ///
    /// ```
    /// # use bevy_mdl::prelude::*;
    /// let mut animator = MdlAnimator::playing("g2w1");
    /// animator.queue("g2a1").set_speed(1.5);
    /// animator.queue("g2r1");
    /// ```
    pub fn queue(&mut self, name: &str) -> &mut MdlPlayback {
        self.next_id = self.next_id.wrapping_add(1);
        let playback = MdlPlayback::new(self.next_id, name, Origin::Requested);
        self.upcoming.queue.push_mut(playback).set_overlay(false)
    }

    /// What will play after the base, in order: the queue, and then what [`play_once`](Self::play_once) interrupted.
    pub fn upcoming(&self) -> impl Iterator<Item = &MdlPlayback> {
        self.upcoming.queue.iter().chain(&self.upcoming.interrupted)
    }

    /// Drops all that is [upcoming](Self::upcoming).
    pub fn clear_upcoming(&mut self) {
        self.upcoming = Upcoming::default();
    }

    /// Starts what is next, if its time has come, and returns whether it has.
    /// `has_looped` says that the base began another pass in this frame.
    pub(super) fn move_on(&mut self, has_looped: bool) -> bool {
        if self.upcoming.is_empty() || self.base().is_some_and(|base| base.binding.is_none()) {
            return false;
        }
        let base = self.base().map(|base| {
            let is_asked_for = base.origin == Origin::Requested && base.follows.is_none();
            (
                base.id,
                is_asked_for,
                base.finished,
                base.origin == Origin::Automatic,
            )
        });
        let (id, is_asked_for, has_ended, is_idle) = base.unwrap_or((0, false, true, true));
        let upcoming = &mut self.upcoming;
        if is_asked_for {
            upcoming.queue.retain(|waiting| waiting.id > id);
        }
        // The interruption may have turned out to be an overlay, or nothing.
        (upcoming.interrupted)
            .take_if(|it| it.id == id || (is_asked_for && id > upcoming.interrupter));

        let next = if !upcoming.queue.is_empty() && (has_ended || has_looped || is_idle) {
            let next = upcoming.queue.remove(0);
            upcoming.interrupter = next.id;
            next
        } else if let Some(interrupted) = upcoming.interrupted.take_if(|_| has_ended) {
            self.next_id = self.next_id.wrapping_add(1);
            let has_begun = interrupted.next_step != Step::Begin;
            MdlPlayback {
                id: self.next_id,
                origin: Origin::Requested,
                next_step: if has_begun { Step::Stay } else { Step::Begin },
                binding: None,
                ..interrupted
            }
        } else {
            return false;
        };
        self.playbacks.push(next);
        true
    }
}
