//! One playing animation.

use std::sync::Arc;

use bevy_asset::Handle;
use bevy_math::Vec2;
use bevy_reflect::prelude::*;

use super::hold::Snapshot;
use crate::{Mdl, MdlAnimation, asset::Prototype, format::finite};

/// An animation that an [`MdlAnimator`](super::MdlAnimator) plays, or will once its model has loaded.
#[derive(Clone, Debug, Reflect)]
#[reflect(Clone, Debug)]
pub struct MdlPlayback {
    pub(super) id: u32,
    pub(super) name: String,
    pub(super) origin: Origin,
    pub(super) source: Option<Handle<Mdl>>,
    pub(super) overlay: Option<bool>,
    pub(super) looping: Option<bool>,
    pub(super) fade: Option<f32>,
    pub(super) blend: Option<Vec2>,
    pub(super) time: f32,
    /// Pins the time to a share of a length that may not be known yet.
    pub(super) fraction: Option<f32>,
    pub(super) speed: f32,
    pub(super) weight: f32,
    pub(super) paused: bool,
    pub(super) stopping: bool,
    pub(super) finished: bool,
    /// Another base was asked for since, so this one plays only if it turns out to be an overlay.
    pub(super) superseded: bool,
    /// The change of state that this state follows, and so stands for.
    pub(super) follows: Option<String>,
    pub(super) next_step: Step,
    #[reflect(ignore, clone)]
    pub(super) binding: Option<Binding>,
}

/// Who started a playback.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
pub(super) enum Origin {
    Requested,
    Automatic,
    /// It mirrors the host's playback of this id.
    Host(u32),
    Lips,
}

/// What the clock does in the next frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
pub(super) enum Step {
    /// Shows the beginning, and passes the cues that are there.
    Begin,
    /// Shows the time that was sought, and passes no cue.
    Stay,
    Advance,
}

/// The animation that a name turned out to mean, and the state that depends on it.
#[derive(Clone)]
pub(super) struct Binding {
    pub model: Arc<Prototype>,
    pub index: usize,
    /// Seconds to fade in, and for an overlay to fade out.
    pub fade: f32,
    /// How far it has faded in, from 0 to 1.
    pub presence: f32,
    /// The seconds of animation that the last frame covered, across loops.
    pub stepped: f32,
    pub hold: Hold,
    /// No frame has shown it yet.
    pub is_new: bool,
}

/// What a playback fades in from, for the properties that nothing below it keys.
#[derive(Clone)]
pub(super) enum Hold {
    NotTaken,
    Needless,
    Taken(Arc<Snapshot>),
}

impl Binding {
    pub fn new(model: Arc<Prototype>, index: usize) -> Self {
        Self {
            model,
            index,
            fade: 0.0,
            presence: 1.0,
            stepped: 0.0,
            hold: Hold::NotTaken,
            is_new: true,
        }
    }

    pub fn animation(&self) -> &MdlAnimation {
        &self.model.animations[self.index]
    }
}

impl std::fmt::Debug for Binding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} of {}", self.animation().name, self.model.path)
    }
}

impl MdlPlayback {
    pub(super) fn new(id: u32, name: &str, origin: Origin) -> Self {
        Self {
            id,
            name: name.to_owned(),
            origin,
            source: None,
            overlay: None,
            looping: None,
            fade: None,
            blend: None,
            time: 0.0,
            fraction: None,
            speed: 1.0,
            weight: 1.0,
            paused: false,
            stopping: false,
            finished: false,
            superseded: false,
            follows: None,
            next_step: Step::Begin,
            binding: None,
        }
    }

    /// The name that was asked for.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The animation, once the model has loaded.
    pub fn animation(&self) -> Option<&MdlAnimation> {
        self.binding.as_ref().map(Binding::animation)
    }

    /// The place in the animation, in seconds.
    pub fn time(&self) -> f32 {
        self.time
    }

    /// Jumps to a time, and passes no events on the way.
    pub fn seek(&mut self, seconds: f32) -> &mut Self {
        self.time = finite(seconds).max(0.0);
        self.finished = false;
        self.next_step = Step::Stay;
        self
    }

    /// Plays it again from the beginning, which at a negative speed is its end.
    pub fn restart(&mut self) -> &mut Self {
        self.seek(0.0).next_step = Step::Begin;
        self
    }

    /// Its own speed.
    pub fn speed(&self) -> f32 {
        self.speed
    }

    /// Sets the speed: 1 is normal, and a negative one plays backwards.
    pub fn set_speed(&mut self, speed: f32) -> &mut Self {
        self.speed = finite(speed);
        self
    }

    /// Whether it repeats.
    pub fn is_looping(&self) -> bool {
        self.looping
            .unwrap_or_else(|| self.animation().is_some_and(MdlAnimation::is_looping))
    }

    /// Overrules [`MdlAnimation::is_looping`].
    pub fn set_looping(&mut self, looping: bool) -> &mut Self {
        self.looping = Some(looping);
        self.finished &= !looping;
        self
    }

    /// Whether it plays on top of the base.
    pub fn is_overlay(&self) -> bool {
        self.overlay
            .unwrap_or_else(|| self.animation().is_some_and(|animation| animation.overlay))
    }

    /// Whether it is an overlay that a torso takes, if the model has one.
    pub(super) fn moves_torso(&self) -> bool {
        self.is_overlay() && !self.animation().is_some_and(|it| it.is_of_face)
    }

    /// Overrules whether the file marks it as an overlay. Call this along with `play`.
    pub fn set_overlay(&mut self, overlay: bool) -> &mut Self {
        self.overlay = Some(overlay);
        self
    }

    /// Overrules the seconds that it takes to fade in. Call this along with `play`.
    pub fn set_fade(&mut self, seconds: f32) -> &mut Self {
        self.fade = Some(finite(seconds).max(0.0));
        self
    }

    /// How much it now replaces what is below it, from 0 to 1, with its fade counted.
    pub fn influence(&self) -> f32 {
        self.binding
            .as_ref()
            .map_or(0.0, |binding| binding.presence * self.weight)
    }

    /// The weight that was set, which is its [influence](Self::influence) once it has faded in.
    pub fn weight(&self) -> f32 {
        self.weight
    }

    /// Sets how much it replaces what is below it once it has faded in, from 0 to 1.
    pub fn set_weight(&mut self, weight: f32) -> &mut Self {
        self.weight = finite(weight).clamp(0.0, 1.0);
        self
    }

    /// The place in its grid of [clips](MdlAnimation::clips), from 0 to 1 along the columns and the rows.
    pub fn blend(&self) -> Vec2 {
        self.blend
            .or(self.animation().map(|animation| animation.blend.neutral()))
            .unwrap_or_default()
    }

    /// Moves away from the neutral [blend](Self::blend), for instance to aim.
    pub fn set_blend(&mut self, blend: Vec2) -> &mut Self {
        self.blend = Some(blend.map(finite));
        self
    }

    /// Holds it at its current time.
    pub fn pause(&mut self) -> &mut Self {
        self.paused = true;
        self
    }

    /// Undoes [`pause`](Self::pause).
    pub fn resume(&mut self) -> &mut Self {
        self.paused = false;
        self
    }

    /// Whether this playback is paused. Pausing the whole animator does not count.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Whether it has reached its end, and holds its last pose.
    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// Unlike `finished`, this also holds for a head that mirrors its body.
    pub(super) fn is_at_end(&self) -> bool {
        self.finished
            || (self.is_mirror() && self.animation().is_some_and(|it| self.time == it.length))
    }

    /// The seconds of animation that the last frame covered, across loops; negative if backwards.
    pub(crate) fn stepped(&self) -> f32 {
        self.binding.as_ref().map_or(0.0, |binding| binding.stepped)
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// It is not played for a host or for the lips.
    pub(super) fn is_own(&self) -> bool {
        matches!(self.origin, Origin::Requested | Origin::Automatic)
    }

    pub(super) fn is_mirror(&self) -> bool {
        matches!(self.origin, Origin::Host(_))
    }

    pub(super) fn is_base(&self) -> bool {
        !self.is_overlay() && !self.is_mirror()
    }

    /// Playbacks of a greater depth are laid over those of a lesser.
    pub(super) fn depth(&self) -> u8 {
        match self.origin {
            Origin::Host(_) => 0,
            Origin::Lips => 3,
            _ => 1 + u8::from(self.is_overlay()),
        }
    }
}
