//! Animations.

use std::ops::Range;

use glam::Vec3;

use super::{Bone, Channels};
use crate::format::BlendGrid;

bitflags::bitflags! {
    /// Directions, as motion flags, blends and controllers name them.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Axes: u32 {
        /// Along X.
        const X = 0x1;
        /// Along Y.
        const Y = 0x2;
        /// Along Z.
        const Z = 0x4;
        /// About X.
        const XR = 0x8;
        /// About Y.
        const YR = 0x10;
        /// About Z.
        const ZR = 0x20;
        /// Steady movement along X.
        const LX = 0x40;
        /// Steady movement along Y.
        const LY = 0x80;
        /// Steady movement along Z.
        const LZ = 0x100;
        /// About any axis.
        const TURNS = Self::XR.bits() | Self::YR.bits() | Self::ZR.bits();
    }
}

/// One animation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sequence {
    /// Can be empty or repeated.
    pub name: String,
    /// Frames a second. With 0 the sequence is a still pose.
    pub fps: f32,
    /// At least 1. A loop's last frame repeats its first.
    pub frame_count: usize,
    /// Whether it starts again at its end.
    pub looping: bool,
    /// What the game uses it for: 0 nothing, 1 idle, 3 walk, 4 run, and so on.
    pub activity: i32,
    /// Its share in a random pick among the sequences of its activity.
    pub activity_weight: i32,
    /// In file order, which is not always the order of time.
    pub events: Vec<Event>,
    /// `X`, `Y` and `Z` hold that part of the motion bone's position at 0.
    pub motion: Axes,
    /// The bone that `motion` applies to.
    pub motion_bone: usize,
    /// How far the game moves the model during one pass. The frames themselves stay on the spot.
    pub linear_movement: Vec3,
    /// The corners of a box around every frame.
    pub bounds: [Vec3; 2],
    /// How the clips mix.
    pub blend: BlendGrid,
    /// What the two blend parameters stand for.
    pub blend_axes: [Axes; 2],
    /// The number of the companion that holds the clips, or 0 for the main file.
    pub group: usize,
    /// The file's "blends". Empty if they are in a companion that was not read.
    pub clips: Vec<Clip>,
}

impl Sequence {
    /// When a frame shows, in seconds.
    pub fn time_of(&self, frame: usize) -> f32 {
        if self.fps > 0.0 {
            frame as f32 / self.fps
        } else {
            0.0
        }
    }

    /// The length in seconds.
    pub fn length(&self) -> f32 {
        self.time_of(self.frame_count.saturating_sub(1))
    }

    /// Where `bone`, which has this `index`, is in a frame of one of the [`clips`](Self::clips).
    ///
    /// Between frames, mix positions linearly and slerp the rotations.
    pub fn channels(&self, clip: &Clip, index: usize, bone: &Bone, frame: usize) -> Channels {
        let value = |channel| {
            let track = clip.track(index, channel);
            f32::from(*track.get(frame).or(track.last()).unwrap_or(&0))
        };
        let values = |first| Vec3::new(value(first), value(first + 1), value(first + 2));
        let mut position = bone.default.position + values(0) * bone.scale.position;
        if index == self.motion_bone {
            let held = [Axes::X, Axes::Y, Axes::Z].map(|axis| self.motion.contains(axis));
            position = Vec3::select(held.into(), Vec3::ZERO, position);
        }
        Channels {
            position,
            angles: bone.default.angles + values(3) * bone.scale.angles,
        }
    }
}

/// The frames of every bone, for one end of a blend or for a whole sequence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Clip {
    /// For each bone and channel, its part of `values`.
    pub(super) tracks: Vec<[Range<u32>; 6]>,
    pub(super) values: Vec<i16>,
}

impl Clip {
    /// The stored values of one of a bone's six channels, one a frame.
    ///
    /// It stops once the value no longer changes, and is empty if that is always 0.
    pub fn track(&self, bone: usize, channel: usize) -> &[i16] {
        match self.tracks.get(bone).and_then(|bone| bone.get(channel)) {
            Some(range) => &self.values[range.start as usize..range.end as usize],
            None => &[],
        }
    }
}

/// A cue for the game, such as a footstep.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When it fires. Not always within the sequence.
    pub frame: i32,
    /// What it means is up to the game: 1004 and 5004 play a sound, 5001 is a muzzle flash.
    pub code: i32,
    /// Its argument, such as the path of a sound.
    pub options: String,
}
