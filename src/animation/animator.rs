//! The component that users ask for animations with.

use bevy_asset::Handle;
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::{
    playback::{MdlPlayback, Origin},
    queue::Upcoming,
};
use crate::Mdl;

/// Plays a model's animations by name. Requests made before the model has loaded wait for it.
///
/// One *base* animation plays at a time, and a new one fades in over the old. Any number of
/// *overlays* play on top, each on the nodes that it has keys for. Nodes that nothing keys keep
/// their last pose.
///
/// ```
/// # use bevy_mdl::prelude::*;
/// let mut animator = MdlAnimator::playing("walk");
/// animator.play("run").set_speed(1.2);
/// animator.play_overlay("greeting");
/// ```
///
/// The entity's `AnimationPlayer` shows what plays, as paused clips. To use a graph of your own instead,
/// insert its `AnimationGraphHandle`. The animator then leaves the model alone.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
pub struct MdlAnimator {
    /// Once bound, in the order of [`MdlPlayback::depth`] and then oldest first.
    pub(super) playbacks: Vec<MdlPlayback>,
    speed: f32,
    paused: bool,
    pub(super) next_id: u32,
    #[reflect(default)]
    pub(super) upcoming: Upcoming,
    pub(super) wants_rest_pose: bool,
    /// Tells which build of the model the playbacks are bound to.
    #[reflect(ignore)]
    pub(super) bound_to: Option<Entity>,
}

impl Default for MdlAnimator {
    fn default() -> Self {
        Self {
            playbacks: Vec::new(),
            speed: 1.0,
            paused: false,
            next_id: 0,
            upcoming: Upcoming::default(),
            wants_rest_pose: false,
            bound_to: None,
        }
    }
}

impl MdlAnimator {
    /// An animator that plays this animation as soon as it can.
    pub fn playing(name: &str) -> Self {
        let mut animator = Self::default();
        animator.play(name);
        animator
    }

    /// Plays an animation, named in any case. It becomes the base, unless its file marks it as an overlay. If
    /// it plays already it goes on, so this can be called in every frame. Asking again for `powerup` does not
    /// interrupt the `powered` that followed it either.
    ///
    /// An unknown name changes nothing, and is logged once with the names nearest to it.
    pub fn play(&mut self, name: &str) -> &mut MdlPlayback {
        self.request(name, None, None)
    }

    /// As [`play`](Self::play), but from the beginning even if it plays already.
    pub fn start(&mut self, name: &str) -> &mut MdlPlayback {
        for playback in &mut self.playbacks {
            playback.follows = None;
        }
        self.play(name).restart()
    }

    /// Plays an animation on top of the base. Unless it loops, it fades out when it ends.
    pub fn play_overlay(&mut self, name: &str) -> &mut MdlPlayback {
        self.request(name, None, Some(true))
    }

    /// Plays an animation of another model on this one, as cutscenes do. Nodes match by their path
    /// of names, and positions are not scaled.
    pub fn play_from(&mut self, model: Handle<Mdl>, name: &str) -> &mut MdlPlayback {
        self.request(name, Some(model), None)
    }

    /// Stops an animation. An overlay fades out, and a base leaves its pose behind.
    pub fn stop(&mut self, name: &str) {
        let stops_base = self.base().is_some_and(|base| base.is_named(name));
        for playback in &mut self.playbacks {
            playback.stopping |= playback.is_named(name) || (stops_base && playback.is_base());
        }
    }

    /// Stops everything at once, and leaves the pose as it is.
    pub fn stop_all(&mut self) {
        self.playbacks.clear();
        self.clear_upcoming();
    }

    /// Puts every node back to rest, before whatever plays is applied.
    pub fn reset_pose(&mut self) {
        self.wants_rest_pose = true;
    }

    /// The newest base animation, which may have finished.
    pub fn base(&self) -> Option<&MdlPlayback> {
        self.base_index().map(|index| &self.playbacks[index])
    }

    /// The newest base animation, to change it.
    pub fn base_mut(&mut self) -> Option<&mut MdlPlayback> {
        self.base_index().map(|index| &mut self.playbacks[index])
    }

    /// An animation that plays, or is waiting to.
    pub fn get(&self, name: &str) -> Option<&MdlPlayback> {
        self.live_index(name).map(|index| &self.playbacks[index])
    }

    /// An animation that plays, to change it.
    pub fn get_mut(&mut self, name: &str) -> Option<&mut MdlPlayback> {
        self.live_index(name)
            .map(|index| &mut self.playbacks[index])
    }

    /// All that plays, including what is fading out, from the bottom layer to the top.
    pub fn playbacks(&self) -> impl DoubleEndedIterator<Item = &MdlPlayback> {
        self.playbacks.iter()
    }

    /// Multiplies the speed of every animation and fade.
    pub fn set_speed(&mut self, speed: f32) {
        self.speed = if speed.is_finite() { speed } else { 0.0 };
    }

    /// The speed of the whole animator.
    pub fn speed(&self) -> f32 {
        self.speed
    }

    /// Holds every animation and fade.
    pub fn pause(&mut self) {
        self.paused = true;
    }

    /// Undoes [`pause`](Self::pause).
    pub fn resume(&mut self) {
        self.paused = false;
    }

    /// Whether the whole animator is paused.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    pub(super) fn push(&mut self, name: &str, origin: Origin) -> &mut MdlPlayback {
        self.next_id = self.next_id.wrapping_add(1);
        self.playbacks
            .push_mut(MdlPlayback::new(self.next_id, name, origin))
    }

    fn request(
        &mut self,
        name: &str,
        source: Option<Handle<Mdl>>,
        overlay: Option<bool>,
    ) -> &mut MdlPlayback {
        let is_same = |playback: &MdlPlayback| {
            let has_name = playback.is_named(name)
                || playback
                    .follows
                    .as_ref()
                    .is_some_and(|change| change.eq_ignore_ascii_case(name));
            let has_role = overlay.is_none() || playback.is_overlay();
            has_name
                && has_role
                && playback.source == source
                && playback.is_own()
                && !playback.stopping
        };
        // Until a request is bound, it is not known whether it names a base, an overlay or nothing.
        let bound_base = self
            .playbacks
            .iter()
            .rposition(|playback| playback.is_base() && playback.binding.is_some());
        let found = (0..self.playbacks.len()).rfind(|&index| {
            let playback = &self.playbacks[index];
            is_same(playback)
                && (playback.is_overlay()
                    || playback.binding.is_none()
                    || Some(index) == bound_base)
        });
        let index = match found {
            Some(index) if self.playbacks[index].binding.is_none() => {
                self.playbacks[index..].rotate_left(1);
                self.playbacks.len() - 1
            }
            Some(index) => index,
            None => {
                self.push(name, Origin::Requested);
                self.playbacks.len() - 1
            }
        };
        if Some(index) == bound_base {
            for later in self.playbacks[index..]
                .iter_mut()
                .filter(|later| later.binding.is_none())
            {
                later.superseded = later.follows.is_none();
            }
        }
        let playback = &mut self.playbacks[index];
        playback.superseded = false;
        playback.origin = Origin::Requested;
        playback.overlay = overlay.or(playback.overlay);
        playback.source = source;
        playback
    }

    fn base_index(&self) -> Option<usize> {
        self.playbacks
            .iter()
            .rposition(|playback| playback.is_base() && !playback.stopping && !playback.superseded)
    }

    /// Leaves out what is on its way out.
    fn live_index(&self, name: &str) -> Option<usize> {
        let base = self.base_index();
        (0..self.playbacks.len()).rfind(|&index| {
            let playback = &self.playbacks[index];
            let is_live = if playback.is_overlay() {
                !playback.stopping
            } else {
                Some(index) == base
            };
            playback.is_own() && is_live && playback.is_named(name)
        })
    }
}
