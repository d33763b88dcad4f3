//! What is known about an animation besides its curves.

use std::{ops::Range, sync::Arc};

use bevy_animation::{AnimationClip, AnimationTargetId};
use bevy_asset::Handle;
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;
use bevy_reflect::prelude::*;

use super::Extras;
use crate::{
    format::BlendGrid,
    model::{Animation, Autoplay, Clip, Mixing, Source},
};

/// A named animation of an [`Mdl`](super::Mdl): its clip, and how the game would play it.
#[derive(Debug)]
pub struct MdlAnimation {
    pub(crate) name: Arc<str>,
    pub(crate) length: f32,
    /// One clip, or a blend grid row by row.
    pub(crate) clips: Vec<Handle<AnimationClip>>,
    /// The tracks that each of `clips` was made from.
    pub(crate) tracks: Vec<Tracks>,
    pub(crate) blend: BlendGrid,
    pub(crate) looping: bool,
    /// The stretch that repeats once its end is reached. It may run past `length`, to a closing key.
    pub(crate) cycle: Range<f32>,
    /// Seconds that it takes to replace what played before.
    pub(crate) fade_in: f32,
    /// Seconds that its successor takes to replace it, overruling the successor's `fade_in`.
    pub(crate) fade_out: Option<f32>,
    /// Plays on top of the base animation instead of replacing it.
    pub(crate) overlay: bool,
    pub(crate) is_of_face: bool,
    /// For an overlay that is mixed in after the graph: how, and how far it moves each node.
    pub(crate) layering: Option<(Mixing, HashMap<AnimationTargetId, f32>)>,
    pub(crate) autoplay: Autoplay,
    /// The state that follows when it ends, if the model has it.
    pub(crate) next: Option<Arc<str>>,
    /// It holds the shapes of a mouth, at even steps from its start to its end.
    pub(crate) is_lip_table: bool,
    pub(crate) ground_speed: Option<f32>,
    /// In order of time.
    pub(crate) cues: Vec<MdlCue>,
    pub(crate) extras: Extras,
}

/// The tracks of one clip. [`Prototype::targets`](super::Prototype::targets) says which nodes they drive.
pub(crate) struct Tracks(pub Clip);

impl std::fmt::Debug for Tracks {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} tracks", self.0.len())
    }
}

impl MdlAnimation {
    /// It has no `clips` yet.
    pub(crate) fn new(source: Animation) -> Self {
        let mut cues = Vec::from_iter(source.cues.into_iter().map(|cue| MdlCue {
            time: cue.time.max(0.0).min(source.length),
            name: cue.name,
            code: cue.code,
        }));
        cues.sort_by(|a, b| a.time.total_cmp(&b.time));
        Self {
            name: source.name,
            length: source.length,
            clips: Vec::new(),
            tracks: source.clips.into_iter().map(Tracks).collect(),
            blend: source.blend,
            looping: source.looping,
            cycle: source.cycle,
            fade_in: source.fade_in,
            fade_out: source.fade_out,
            overlay: source.overlay,
            is_of_face: source.is_of_face,
            layering: None,
            autoplay: source.autoplay,
            next: source.next,
            is_lip_table: source.is_lip_table,
            ground_speed: None,
            cues,
            extras: Extras::default(),
        }
    }

    /// The name, as the file spells it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The seconds that one pass takes. A pose has length 0.
    pub fn length(&self) -> f32 {
        self.length
    }

    /// How many frames its file stores for each second. It is `None` for a still pose, and for KotOR,
    /// whose keys can lie at any time.
    pub fn frames_per_second(&self) -> Option<f32> {
        let mut tracks = self.tracks.get(self.neutral_index())?.0.iter();
        let rate = tracks.find_map(|track| match &track.source {
            Source::Keys(_, keys) => keys.rate(),
            Source::Sampler(bones, _) => Some(bones.frames_per_second()),
            Source::Frames(keys) => Some((keys.0.get(1)?.0 - keys.0[0].0).recip()),
        });
        rate.filter(|it| it.is_normal())
    }

    /// Whether it loops unless told otherwise.
    pub fn is_looping(&self) -> bool {
        self.looping
    }

    /// How fast it covers the ground at its own pace, in metres a second, if its file says.
    ///
    /// GoldSrc, Source and Enemy Territory files do. KotOR keeps this in a table of creatures, so ask their
    /// [`Gait`](crate::kotor::Gait::ground_speed).
    pub fn ground_speed(&self) -> Option<f32> {
        self.ground_speed
    }

    /// The clip, for a graph of your own. For a blend, this is the clip nearest to neutral.
    pub fn clip(&self) -> &Handle<AnimationClip> {
        &self.clips[self.neutral_index()]
    }

    /// All clips of a blend, row by row; otherwise the one clip.
    pub fn clips(&self) -> &[Handle<AnimationClip>] {
        &self.clips
    }

    /// How its [clips](Self::clips) mix, and what the blend's parameters stand for.
    pub fn blend_grid(&self) -> &BlendGrid {
        &self.blend
    }

    /// The moments that trigger an [`MdlAnimationEvent`], in order of time.
    pub fn cues(&self) -> &[MdlCue] {
        &self.cues
    }

    /// Data that only some formats have.
    pub fn get<C: Component>(&self) -> Option<&C> {
        self.extras.get()
    }

    /// The clip that weighs most in the neutral pose.
    pub(crate) fn neutral_index(&self) -> usize {
        let weights = self.blend.weights(self.blend.neutral());
        let heaviest = weights.max_by(|a, b| a.1.total_cmp(&b.1));
        heaviest.map_or(0, |(index, _)| index)
    }
}

/// A moment in an animation that the game reacts to.
#[derive(Clone, Debug, PartialEq, Reflect)]
#[reflect(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MdlCue {
    /// Seconds from the start of the animation.
    pub time: f32,
    /// For KotOR, the event's name in lower case. For GoldSrc, its options. For Source, its name if it has
    /// one, followed by its options.
    pub name: String,
    /// The code of a GoldSrc event, or of a Source event that has no name.
    pub code: Option<i32>,
}

impl MdlCue {
    /// A cue at time 0, without a code.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            time: 0.0,
            name: name.into(),
            code: None,
        }
    }
}

/// Triggered on a model's root entity when playback passes an [`MdlCue`].
#[derive(Clone, Debug, EntityEvent, Reflect)]
#[reflect(Event, Clone, Debug)]
#[non_exhaustive]
pub struct MdlAnimationEvent {
    /// The entity with the [`MdlRoot`](crate::MdlRoot).
    pub entity: Entity,
    /// The name of the animation, or empty if there is none.
    pub animation: Arc<str>,
    /// What happened.
    pub cue: MdlCue,
}

impl MdlAnimationEvent {
    /// An event to trigger yourself, which comes from no animation.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_mdl::{MdlAnimationEvent, MdlCue};
    /// fn explode(mut commands: Commands, grenade: Entity) {
    ///     commands.trigger(MdlAnimationEvent::new(grenade, MdlCue::new("detonate")));
    /// }
    /// ```
    pub fn new(entity: Entity, cue: MdlCue) -> Self {
        Self {
            entity,
            animation: Arc::default(),
            cue,
        }
    }
}
