//! Sequences as animations, with their clips.

use std::{collections::HashSet, ops::Range, sync::Arc};

use crate::{
    format::{
        Cause, Keys,
        goldsrc::{Axes, Clip, Model, Sequence},
        limits::Budget,
    },
    model::{self, Animation, Channel, Cue, Node, Source, Track},
};

/// Seconds that the game takes to change from one sequence to the next.
const CROSS_FADE: f32 = 0.2;

const POSITION: Range<usize> = 0..3;
const ROTATION: Range<usize> = 3..6;

/// Roughly what a clip, a curve or an event takes, keys aside.
type Overhead = [u8; 256];

/// Returns the indices of the sequences that have their clips, and so became animations.
pub(super) fn add(target: &mut model::Model, model: &Model) -> Result<Vec<usize>, Cause> {
    let moving = moving_channels(model);
    let mut budget = Budget::default();
    let mut added = Vec::new();
    for (index, name) in unique_names(&model.sequences).enumerate() {
        let sequence = &model.sequences[index];
        let Some(stored) = sequence.clips.get(..sequence.blend.clip_count()) else {
            continue;
        };
        budget.spend::<Overhead>(stored.len() + sequence.events.len())?;
        let clips = (stored.iter())
            .map(|clip| convert(model, sequence, clip, &target.nodes, &moving, &mut budget))
            .collect::<Result<_, _>>()?;
        target.animations.push(Animation {
            clips,
            ..describe(sequence, name)
        });
        added.push(index);
    }
    Ok(added)
}

/// Animations are played by name, so an empty or repeated one gets the sequence's index added.
fn unique_names(sequences: &[Sequence]) -> impl Iterator<Item = Arc<str>> {
    let lower_case = |sequence: &Sequence| sequence.name.to_ascii_lowercase();
    let in_file: HashSet<_> = sequences.iter().map(lower_case).collect();
    let mut seen = HashSet::from([String::new()]);
    sequences.iter().enumerate().map(move |(index, sequence)| {
        let mut name = sequence.name.clone();
        if !seen.insert(lower_case(sequence)) {
            while in_file.contains(&name.to_ascii_lowercase()) {
                name = format!("{name}.{index}");
            }
        }
        name.into()
    })
}

fn describe(sequence: &Sequence, name: Arc<str>) -> Animation {
    let mut animation = Animation::new(name, sequence.length());
    animation.looping = sequence.looping;
    animation.fade_in = CROSS_FADE;
    animation.blend = sequence.blend;
    animation.cues = Vec::from_iter(sequence.events.iter().map(|event| Cue {
        time: sequence.time_of(event.frame.max(0) as usize),
        name: event.options.clone(),
        code: Some(event.code),
    }));
    animation
}

/// How many frames it takes until these channels of a bone stop changing.
fn stored_frames(stored: &Clip, bone: usize, channels: Range<usize>) -> usize {
    let lengths = channels.map(|channel| stored.track(bone, channel).len());
    lengths.max().unwrap_or(0)
}

/// For each bone, whether its position and its rotation ever leave their defaults.
///
/// Those that never do need no tracks. The others get one in every clip, or a clip would keep
/// what its predecessor left behind.
fn moving_channels(model: &Model) -> Vec<[bool; 2]> {
    let moves = |bone, channels: Range<usize>| {
        let mut clips = model.sequences.iter().flat_map(|sequence| &sequence.clips);
        clips.any(|stored| stored_frames(stored, bone, channels.clone()) > 0)
    };
    let is_ever_held = |bone| {
        let holds = |s: &Sequence| s.motion.intersects(Axes::X | Axes::Y | Axes::Z);
        (model.sequences.iter()).any(|sequence| sequence.motion_bone == bone && holds(sequence))
    };
    (0..model.bones.len())
        .map(|bone| {
            [
                moves(bone, POSITION) || is_ever_held(bone),
                moves(bone, ROTATION),
            ]
        })
        .collect()
}

fn convert(
    model: &Model,
    sequence: &Sequence,
    stored: &Clip,
    nodes: &[Node],
    moving: &[[bool; 2]],
    budget: &mut Budget,
) -> Result<model::Clip, Cause> {
    let most_frames = if sequence.fps > 0.0 { usize::MAX } else { 1 };
    let mut clip = Vec::new();
    for (index, (bone, &[slides, turns])) in model.bones.iter().zip(moving).enumerate() {
        let mut frames = |channels| {
            let count = stored_frames(stored, index, channels).clamp(1, most_frames);
            budget.spend::<Overhead>(1)?;
            budget.spend::<[f32; 4]>(count)?;
            Ok::<_, Cause>(
                (0..count).map(move |frame| sequence.channels(stored, index, bone, frame)),
            )
        };
        let mut add = |channel, keys| {
            let (target, source) = (nodes[index].binding, Source::Keys(channel, keys));
            clip.push(Track { target, source });
        };
        if slides {
            let keys = frames(POSITION)?.map(|frame| frame.position.to_array());
            add(
                Channel::Translation,
                Keys::evenly_spaced(sequence.fps, keys),
            );
        }
        if turns {
            let keys = frames(ROTATION)?.map(|frame| frame.rotation().to_array());
            add(Channel::Rotation, Keys::evenly_spaced(sequence.fps, keys));
        }
    }
    Ok(clip)
}
