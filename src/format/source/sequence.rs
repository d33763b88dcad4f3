//! Sequences, and the records of the animations that they arrange.

use glam::Vec3;

use super::reader::{Reader, Result};
use crate::format::{
    bytes::{fault_at, index_below},
    keys::finite,
    limits::{BLEND_CLIPS, EVENTS, FRAMES},
};

/// An event with this bit in its type has a name in place of a code.
const NAMED_EVENT: i32 = 0x400;
/// For an animation whose own rate is of no use.
const USUAL_FPS: f32 = 30.0;

/// What a game plays by name: a grid of animations, most often of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sequence {
    /// Its name.
    pub name: String,
    /// What it is for, such as `ACT_WALK`, or nothing.
    pub activity: String,
    /// Its share in a random pick among those of its activity.
    pub activity_weight: i32,
    /// How it plays.
    pub flags: SequenceFlags,
    /// What happens on the way.
    pub events: Vec<Event>,
    /// Indices of animations, row by row. It is empty if an included model is to supply them.
    pub grid: Vec<usize>,
    /// The columns, and the rows.
    pub axes: [Axis; 2],
    /// The seconds that it takes to fade in.
    pub fade_in: f32,
    /// From 0 to 1, how far it moves each bone.
    pub bone_weights: Vec<f32>,
}

bitflags::bitflags! {
    /// How a [`Sequence`] plays.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct SequenceFlags: u32 {
        /// It repeats.
        const LOOPS = 0x1;
        /// It does not fade in.
        const SNAPS = 0x2;
        /// It is added to the pose below it.
        const DELTA = 0x4;
        /// It always plays, over all else.
        const ALWAYS = 0x8;
        /// As a delta, it turns each bone in the bone's own space.
        const AFTER = 0x10;
        /// It is only a part of another.
        const HIDDEN = 0x400;
        /// It only keeps a place for one of an included model.
        const DECLARED = 0x800;
    }
}

/// The columns or the rows of a sequence's grid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The index of the pose parameter that steers it.
    pub parameter: Option<usize>,
    /// The parameter's value at each column or row. They may fall, and be unevenly spaced.
    pub keys: Vec<f32>,
}

/// A moment in a sequence that the game reacts to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// As a fraction of the length.
    pub fraction: f32,
    /// Only an event without a name has one.
    pub code: Option<i32>,
    /// Such as `AE_CL_PLAYSOUND`, or nothing.
    pub name: String,
    /// Such as the name of a sound.
    pub options: String,
}

/// Frames of a skeleton. [`Model::frames`](super::Model::frames) decodes them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// Frames a second, above 0.
    pub fps: f32,
    /// At least 1.
    pub frame_count: usize,
    /// How far it should carry the model, which it does not move itself.
    pub movement: Vec3,
    /// Where its record is.
    pub(super) at: usize,
}

impl Animation {
    /// In seconds.
    pub fn length(&self) -> f32 {
        (self.frame_count - 1) as f32 / self.fps
    }

    pub(super) fn read(reader: &Reader, at: usize) -> Result<Self> {
        let last_move = reader.list(at, 20, 44, FRAMES)?.last();
        Ok(Self {
            fps: Some(reader.float(at + 8)?)
                .filter(|it| (1e-3..1e6).contains(it))
                .unwrap_or(USUAL_FPS),
            frame_count: reader.count(at + 16, FRAMES)?.max(1),
            movement: last_move.map_or(Ok(Vec3::ZERO), |at| reader.vector(at + 32))?,
            at,
        })
    }
}

impl Sequence {
    pub(super) fn read(
        reader: &Reader,
        at: usize,
        bones: usize,
        animations: usize,
        parameters: usize,
    ) -> Result<Self> {
        let flags = SequenceFlags::from_bits_truncate(reader.int(at + 12)? as u32);
        let sides = [
            reader.count(at + 68, BLEND_CLIPS)?,
            reader.count(at + 72, BLEND_CLIPS)?,
        ];
        let cells = BLEND_CLIPS
            .check(sides[0] * sides[1])
            .map_err(|cause| fault_at(at + 68, cause))?;
        let cells = if flags.contains(SequenceFlags::DECLARED) {
            0
        } else {
            cells
        };
        reader.spend::<usize>(at, cells + bones + sides[0] + sides[1])?;
        let floats = |field, count| -> Result<Option<Vec<f32>>> {
            if cells == 0 || reader.int(at + field)? == 0 {
                return Ok(None);
            }
            Ok(Some(
                reader
                    .file
                    .records(reader.offset(at, field)?, count, "a sequence's numbers")?
                    .map(finite)
                    .collect(),
            ))
        };
        let keys = floats(160, sides[0] + sides[1])?;
        let axis = |index: usize| -> Result<Axis> {
            let (first, last, count) = (
                reader.float(at + 84 + 4 * index)?,
                reader.float(at + 92 + 4 * index)?,
                sides[index],
            );
            let evenly = (0..count)
                .map(|key| first + (last - first) * key as f32 / (count - 1).max(1) as f32);
            Ok(Axis {
                parameter: usize::try_from(reader.int(at + 76 + 4 * index)?)
                    .ok()
                    .filter(|&it| it < parameters),
                keys: keys.as_ref().map_or_else(
                    || evenly.collect(),
                    |it| it[index * sides[0]..][..count].to_vec(),
                ),
            })
        };
        let grid_at = if cells == 0 {
            0
        } else {
            reader.offset(at, 60)?
        };
        let grid = reader
            .file
            .records::<i16>(grid_at, cells, "a sequence's grid")?;
        let weights = floats(156, bones)?.unwrap_or_else(|| vec![1.0; bones]);
        Ok(Self {
            name: reader.name(at, 4)?,
            activity: reader.name(at, 8)?,
            activity_weight: reader.int(at + 20)?,
            flags,
            events: reader
                .list(at, 24, 80, EVENTS)?
                .map(|at| event(reader, at))
                .collect::<Result<_>>()?,
            grid: grid
                .map(|it| index_below(it, animations, grid_at, "animation"))
                .collect::<Result<_>>()?,
            axes: [axis(0)?, axis(1)?],
            fade_in: reader.float(at + 104)?.max(0.0),
            bone_weights: weights.into_iter().map(|it| it.clamp(0.0, 1.0)).collect(),
        })
    }
}

fn event(reader: &Reader, at: usize) -> Result<Event> {
    let is_named = reader.int(at + 8)? & NAMED_EVENT != 0;
    Ok(Event {
        fraction: reader.float(at)?,
        code: (!is_named).then_some(reader.int(at + 4)?),
        name: if is_named {
            reader.name(at, 76)?
        } else {
            String::new()
        },
        options: reader.text(at + 12, 64)?,
    })
}
