//! Animations: their tracks, and how their game plays them.

use std::{
    ops::{Deref, Range},
    sync::{Arc, LazyLock},
};

use glam::{Quat, Vec3};

use super::{BindingId, FrameKeys};
use crate::format::{BlendGrid, Keys, kotor::EmitterProperty};

pub(crate) struct Animation {
    pub name: Arc<str>,
    /// The seconds that one pass takes.
    pub length: f32,
    /// One clip, or a blend grid row by row.
    pub clips: Vec<Clip>,
    pub blend: BlendGrid,
    pub looping: bool,
    /// The stretch that repeats once its end is reached. It may run past `length`, to a closing key.
    pub cycle: Range<f32>,
    /// Seconds that it takes to replace what played before.
    pub fade_in: f32,
    /// Seconds that its successor takes to replace it, overruling the successor's `fade_in`.
    pub fade_out: Option<f32>,
    /// Plays on top of the base animation instead of replacing it.
    pub overlay: bool,
    /// It moves only a face, so as an overlay it leaves a torso alone.
    pub is_of_face: bool,
    /// For an overlay that does more than replace the tracks that it has.
    pub layering: Option<Layering>,
    pub autoplay: Autoplay,
    /// The state that follows when it ends, if the model has it.
    pub next: Option<Arc<str>>,
    /// It holds the shapes of a mouth, at even steps from its start to its end.
    pub is_lip_table: bool,
    pub cues: Vec<Cue>,
}

impl Animation {
    pub fn new(name: impl Into<Arc<str>>, length: f32) -> Self {
        let length = if length.is_finite() {
            length.max(0.0)
        } else {
            0.0
        };
        Self {
            name: name.into(),
            length,
            clips: Vec::new(),
            blend: BlendGrid::default(),
            looping: false,
            cycle: 0.0..length,
            fade_in: 0.0,
            fade_out: None,
            overlay: false,
            is_of_face: false,
            layering: None,
            autoplay: Autoplay::Never,
            next: None,
            is_lip_table: false,
            cues: Vec::new(),
        }
    }
}

/// How an overlay is laid on the pose below it.
pub(crate) struct Layering {
    pub mixing: Mixing,
    /// From 0 to 1, how far it moves each node that it has tracks for.
    pub weights: Vec<(BindingId, f32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mixing {
    Replace,
    /// Its values are changes. It turns a node in its parent's space.
    AddInParent,
    /// The same, in the node's own space.
    AddInOwn,
}

impl Mixing {
    /// A translation and a rotation, with so much of a layer's laid on them.
    pub fn apply(self, below: (Vec3, Quat), layer: (Vec3, Quat), weight: f32) -> (Vec3, Quat) {
        let turn = || Quat::IDENTITY.slerp(layer.1, weight);
        match self {
            Self::Replace => (
                below.0.lerp(layer.0, weight),
                below.1.slerp(layer.1, weight),
            ),
            Self::AddInParent => (below.0 + layer.0 * weight, (turn() * below.1).normalize()),
            Self::AddInOwn => (below.0 + layer.0 * weight, (below.1 * turn()).normalize()),
        }
    }
}

/// When an animation starts without being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Autoplay {
    Never,
    /// As the base, while there is no other.
    WhenIdle,
    /// As an overlay, from the moment the model spawns.
    Always,
}

/// A moment in an animation that the game reacts to.
pub(crate) struct Cue {
    pub time: f32,
    pub name: String,
    pub code: Option<i32>,
}

/// Tracks that play together. Those of one node stand together.
pub(crate) type Clip = Vec<Track>;

pub(crate) struct Track {
    pub target: BindingId,
    pub source: Source,
}

/// Where a track's values come from.
#[derive(Clone)]
pub(crate) enum Source {
    Keys(Channel, TrackKeys),
    /// The translation and the rotation of the bone of this index, for a format that mixes its frames
    /// in a way that keys cannot express.
    Sampler(Arc<dyn BoneSampler>, usize),
    Frames(FrameKeys),
}

/// The keys of a track. Those that are costly to work out may wait until they are first read.
#[derive(Clone)]
pub(crate) enum TrackKeys {
    Ready(Keys),
    /// The track of this index among those of a clip.
    Deferred(Arc<DeferredClip>, usize),
}

/// The keys of all tracks of a clip, worked out together.
pub(crate) type DeferredClip = LazyLock<Vec<Keys>, Box<dyn FnOnce() -> Vec<Keys> + Send>>;

pub(crate) fn defer(work_out: impl FnOnce() -> Vec<Keys> + Send + 'static) -> Arc<DeferredClip> {
    Arc::new(DeferredClip::new(Box::new(work_out)))
}

impl Deref for TrackKeys {
    type Target = Keys;

    #[inline]
    fn deref(&self) -> &Keys {
        match self {
            Self::Ready(keys) => keys,
            Self::Deferred(clip, index) => &clip[*index],
        }
    }
}

impl From<Keys> for TrackKeys {
    fn from(keys: Keys) -> Self {
        Self::Ready(keys)
    }
}

impl std::fmt::Debug for TrackKeys {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Keys::fmt(self, f)
    }
}

/// Gives bones' poses, relative to their parents, at any time of one clip.
pub(crate) trait BoneSampler: Send + Sync {
    fn translation(&self, bone: usize, time: f32) -> Vec3;
    fn rotation(&self, bone: usize, time: f32) -> Quat;
    fn frames_per_second(&self) -> f32;
}

/// What keys drive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Channel {
    Translation,
    /// A displacement from the rest position, which an heir scales to its own size.
    Offset,
    Rotation,
    /// One column, for all axes.
    Scale,
    Property(Property),
}

/// An animatable value of a mesh, light or emitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Alpha,
    SelfIllumination,
    LightColor,
    LightRadius,
    LightMultiplier,
    Emitter(EmitterProperty),
}

impl Property {
    /// The property under which its values are kept. KotOR gives one id to properties of different
    /// kinds of node, and a track means whichever suits the node that it meets.
    pub fn slot(self) -> Self {
        match self {
            Self::Emitter(EmitterProperty::P2pBezier3) => Self::Alpha,
            Self::Emitter(EmitterProperty::Birthrate) => Self::LightRadius,
            Self::Emitter(EmitterProperty::RandomVelocity) => Self::LightMultiplier,
            _ => self,
        }
    }

    /// A number that no other [`slot`](Self::slot) has.
    pub fn index(self) -> usize {
        match self.slot() {
            Self::Alpha => 0,
            Self::SelfIllumination => 1,
            Self::LightColor => 2,
            Self::LightRadius => 3,
            Self::LightMultiplier => 4,
            Self::Emitter(property) => 5 + property as usize,
        }
    }
}
