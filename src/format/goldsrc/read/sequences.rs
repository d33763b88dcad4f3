//! What the main file says about sequences.

use std::{mem::offset_of, num::NonZeroU8};

use super::{
    reader::{Reader, number, number_or_zero, some_within, vector_or_zero, within},
    records::{self, Header, List},
};
use crate::format::{
    BlendAxis, BlendGrid, FormatError, Postures, TransitionGraph,
    bytes::{index_below, name},
    goldsrc::{Axes, Event, Sequence},
    limits::{ANIMATIONS, BLEND_CLIPS, EVENTS, FRAMES, POSTURES, SEQUENCE_GROUPS},
};

impl Reader<'_> {
    pub(super) fn group_paths(&mut self, header: &Header) -> Result<Vec<String>, FormatError> {
        let list = header.groups;
        within(SEQUENCE_GROUPS, list.count, offset_of!(Header, groups))?;
        self.list(list, "the sequence groups", |_, _, raw: records::Group| {
            Ok(name(&raw.path))
        })
    }

    /// The sequences without their clips, and where those are.
    pub(super) fn sequences(
        &mut self,
        header: &Header,
    ) -> Result<Vec<(Sequence, List)>, FormatError> {
        let list = header.sequences;
        within(ANIMATIONS, list.count, offset_of!(Header, sequences))?;
        self.list(list, "the sequences", |reader, at, raw| {
            Ok((reader.sequence(header, at, &raw)?, raw.clips))
        })
    }

    fn sequence(
        &mut self,
        header: &Header,
        at: usize,
        raw: &records::Sequence,
    ) -> Result<Sequence, FormatError> {
        const LOOPS: u32 = 1;
        /// Any slower and the length of a sequence could overflow.
        const SLOWEST_FPS: f32 = 1e-6;
        macro_rules! at {
            ($field:ident) => {
                at + offset_of!(records::Sequence, $field)
            };
        }

        some_within(
            BLEND_CLIPS,
            raw.clips.count,
            at!(clips),
            "at least one blend",
        )?;
        within(EVENTS, raw.events.count, at!(events))?;
        let fps = number(raw.fps, at!(fps))?;
        let frames = some_within(FRAMES, raw.frame_count, at!(frame_count), "a frame")?;
        // The first bone and the first group are named even by files that have none.
        let [bones, groups] = [header.bones, header.groups].map(|list| list.count.max(1) as usize);
        Ok(Sequence {
            name: name(&raw.name),
            fps: if fps < SLOWEST_FPS { 0.0 } else { fps },
            frame_count: frames,
            looping: raw.flags & LOOPS != 0,
            activity: raw.activity,
            activity_weight: raw.activity_weight,
            events: self.list(raw.events, "the events", |_, _, raw: records::Event| {
                Ok(Event {
                    frame: raw.frame,
                    code: raw.code,
                    options: name(&raw.options),
                })
            })?,
            motion: Axes::from_bits_truncate(raw.motion),
            motion_bone: index_below(raw.motion_bone, bones, at!(motion_bone), "bone")?,
            linear_movement: vector_or_zero(raw.linear_movement),
            bounds: raw.bounds.map(vector_or_zero),
            blend: blend_grid(raw),
            blend_axes: raw.blend_axes.map(Axes::from_bits_truncate),
            group: index_below(raw.group, groups, at!(group), "sequence group")?,
            clips: Vec::new(),
        })
    }

    pub(super) fn transitions(&mut self, header: &Header) -> Result<TransitionGraph, FormatError> {
        let List { count, offset } = header.transitions;
        let count = within(POSTURES, count, offset_of!(Header, transitions))?;
        let table = (self.file).slice(offset as usize, count * count, "the transitions")?;
        let postures = self.list(header.sequences, "the sequences", |_, _, raw| {
            Ok(postures(&raw))
        })?;
        Ok(TransitionGraph {
            postures,
            next: table.chunks(count.max(1)).map(Vec::from).collect(),
        })
    }
}

fn postures(raw: &records::Sequence) -> Option<Postures> {
    let posture = |node| NonZeroU8::new(u8::try_from(node).ok()?);
    Some(Postures {
        entry: posture(raw.entry_node)?,
        exit: posture(raw.exit_node)?,
        reversible: raw.node_flags != 0,
    })
}

fn blend_grid(raw: &records::Sequence) -> BlendGrid {
    let shape = match raw.clips.count {
        1 => [1, 1],
        4 => [2, 2],
        9 => [3, 3],
        // Half-Life mixes the first two of any other number.
        _ => [2, 1],
    };
    let [columns, rows] = [0, 1].map(|index| {
        let [start, end] = [raw.blend_starts, raw.blend_ends].map(|e| number_or_zero(e[index]));
        let mut axis = BlendAxis::new(shape[index], start, end);
        // Counter-Strike aims ahead in the middle clip, whatever the range says.
        if axis.clip_count == 3 {
            axis.neutral = 0.5;
        }
        axis
    });
    BlendGrid { columns, rows }
}
