//! A row of a clip table, and the frames that it plays.

use std::{ops::Range, time::Duration};

/// A named range of the frames of an [`Mdx`](super::Mdx), an MD3 or an MDC.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// In lower case.
    pub name: String,
    /// Counted from 0.
    pub first_frame: usize,
    /// The number of frames, at least 1.
    pub frame_count: usize,
    /// How many of its last steps repeat after the first pass. With 0 it holds its last frame.
    pub loop_frames: usize,
    /// Frames a second, above 0.
    pub fps: f32,
    /// The ground speed that it was made for, in units a second. 0 is none, and a negative one
    /// tells the game to measure it at the feet.
    pub move_speed: f32,
    /// How long the blend from this clip to the next takes.
    pub transition: Duration,
    /// Whether it plays from its last frame to its first.
    pub reversed: bool,
    /// The eighth number, which only ET: Legacy's tables have.
    pub priority: Option<i32>,
}

/// A moment between two frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameMix {
    /// The frame at fraction 0.
    pub from: usize,
    /// The frame at fraction 1.
    pub to: usize,
    /// From 0 to 1.
    pub fraction: f32,
}

impl From<usize> for FrameMix {
    /// Exactly one frame.
    fn from(frame: usize) -> Self {
        Self {
            from: frame,
            to: frame,
            fraction: 0.0,
        }
    }
}

impl Clip {
    /// The rate of frames that no table describes, and the commonest in the game's.
    pub const DEFAULT_FPS: f32 = 20.0;

    /// A clip that loops through the first `frame_count` frames.
    pub(crate) fn whole(name: &str, frame_count: usize) -> Self {
        Self {
            name: name.to_lowercase(),
            first_frame: 0,
            frame_count,
            loop_frames: frame_count,
            fps: Self::DEFAULT_FPS,
            move_speed: 0.0,
            transition: Duration::ZERO,
            reversed: false,
            priority: None,
        }
    }

    /// The seconds that it takes to reach its last frame.
    pub fn length(&self) -> f32 {
        self.frame_count.saturating_sub(1) as f32 / self.fps
    }

    /// The stretch of time that repeats, if any. It ends one step past the
    /// [`length`](Self::length): the step from the last frame back to the first that loops.
    pub fn cycle(&self) -> Option<Range<f32>> {
        let seconds = |step: usize| step as f32 / self.fps;
        (self.loop_frames > 0).then(|| seconds(self.first_looped_step())..seconds(self.frame_count))
    }

    /// The frames that show after it has played for so many seconds.
    #[inline]
    pub fn frames_at(&self, seconds: f32) -> FrameMix {
        let position = (seconds * self.fps).clamp(0.0, u32::MAX as f32);
        let step = position as u32;
        FrameMix {
            from: self.frame_of(step as usize),
            to: self.frame_of(step.saturating_add(1) as usize),
            fraction: (position - step as f32).max(0.0),
        }
    }

    fn first_looped_step(&self) -> usize {
        self.frame_count.saturating_sub(self.loop_frames)
    }

    #[inline]
    pub(crate) fn frame_of(&self, step: usize) -> usize {
        let last = self.frame_count.saturating_sub(1);
        let step = match self.loop_frames {
            _ if step <= last => step,
            0 => last,
            looped => (self.first_looped_step() + (step - self.frame_count) % looped).min(last),
        };
        self.first_frame + if self.reversed { last - step } else { step }
    }
}
