//! Sequences as animations, with their clips.

use std::{collections::HashSet, ops::Range, sync::Arc};

use crate::{
    format::{
        Cause, Keys,
        goldsrc::{Axes, Bone, Clip, Model, Sequence},
        limits::Budget,
    },
    model::{self, Animation, Channel, Cue, Node, Source, Track, TrackKeys, defer},
};

/// Seconds that the game takes to change from one sequence to the next.
const CROSS_FADE: f32 = 0.2;

const POSITION: Range<usize> = 0..3;
const ROTATION: Range<usize> = 3..6;

/// Roughly what a clip, a curve or an event takes, keys aside.
type Overhead = [u8; 256];

/// Takes the clips, and returns the indices of the sequences that had theirs and so became animations.
pub(super) fn add(target: &mut model::Model, model: &mut Model) -> Result<Vec<usize>, Cause> {
    let skeleton = Arc::new(Skeleton {
        bones: model.bones.clone(),
        tracks: moving_parts(model),
    });
    let names = Vec::from_iter(unique_names(&model.sequences));
    let mut budget = Budget::default();
    let mut added = Vec::new();
    for (index, (sequence, name)) in model.sequences.iter_mut().zip(names).enumerate() {
        let (stored, count) = (
            std::mem::take(&mut sequence.clips),
            sequence.blend.clip_count(),
        );
        if stored.len() < count {
            continue;
        }
        budget.spend::<Overhead>(count + sequence.events.len())?;
        let shared = Arc::new(sequence.clone());
        let clips = (stored.into_iter().take(count))
            .map(|clip| convert(&skeleton, &shared, clip, &target.nodes, &mut budget))
            .collect::<Result<_, _>>()?;
        target.animations.push(Animation {
            clips,
            ..describe(sequence, name)
        });
        added.push(index);
    }
    Ok(added)
}

/// What all clips of a model share.
struct Skeleton {
    bones: Vec<Bone>,
    /// The bone and the channel of each track of a clip.
    tracks: Vec<(usize, Channel)>,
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

/// How many frames it takes until a bone's position or rotation stops changing.
fn stored_frames(stored: &Clip, bone: usize, channel: Channel) -> usize {
    let channels = if channel == Channel::Rotation {
        ROTATION
    } else {
        POSITION
    };
    let lengths = channels.map(|channel| stored.track(bone, channel).len());
    lengths.max().unwrap_or(0)
}

/// The positions and rotations of bones that ever leave their defaults.
///
/// Those that never do need no tracks. The others get one in every clip, or a clip would keep
/// what its predecessor left behind.
fn moving_parts(model: &Model) -> Vec<(usize, Channel)> {
    let moves = |&(bone, channel): &(usize, Channel)| {
        let holds = |s: &Sequence| {
            s.motion_bone == bone && s.motion.intersects(Axes::X | Axes::Y | Axes::Z)
        };
        let mut clips = model.sequences.iter().flat_map(|sequence| &sequence.clips);
        clips.any(|stored| stored_frames(stored, bone, channel) > 0)
            || (channel == Channel::Translation && model.sequences.iter().any(holds))
    };
    let all = (0..model.bones.len())
        .flat_map(|bone| [(bone, Channel::Translation), (bone, Channel::Rotation)]);
    all.filter(moves).collect()
}

/// Turning angles into quaternions costs more than all the rest of a load, and most clips never
/// play. So it waits until the clip is first sampled.
fn convert(
    skeleton: &Arc<Skeleton>,
    sequence: &Arc<Sequence>,
    stored: Clip,
    nodes: &[Node],
    budget: &mut Budget,
) -> Result<model::Clip, Cause> {
    let counts = skeleton
        .tracks
        .iter()
        .map(|&track| key_count(sequence, &stored, track));
    budget.spend::<[f32; 4]>(counts.sum())?;
    budget.spend::<Overhead>(skeleton.tracks.len())?;
    let keys = {
        let (skeleton, sequence) = (skeleton.clone(), sequence.clone());
        defer(move || {
            let keys =
                |&track: &(usize, _)| keys(&sequence, &stored, track, &skeleton.bones[track.0]);
            skeleton.tracks.iter().map(keys).collect()
        })
    };
    let tracks = skeleton.tracks.iter().enumerate();
    Ok(Vec::from_iter(tracks.map(|(index, &(bone, channel))| {
        Track {
            target: nodes[bone].binding,
            source: Source::Keys(channel, TrackKeys::Deferred(keys.clone(), index)),
        }
    })))
}

fn key_count(sequence: &Sequence, stored: &Clip, (bone, channel): (usize, Channel)) -> usize {
    let most = if sequence.fps > 0.0 { usize::MAX } else { 1 };
    stored_frames(stored, bone, channel).clamp(1, most)
}

fn keys(sequence: &Sequence, stored: &Clip, track: (usize, Channel), bone: &Bone) -> Keys {
    let frames = 0..key_count(sequence, stored, track);
    let frames = frames.map(|frame| sequence.channels(stored, track.0, bone, frame));
    match track.1 {
        Channel::Rotation => {
            Keys::evenly_spaced(sequence.fps, frames.map(|it| it.rotation().to_array()))
        }
        _ => Keys::evenly_spaced(sequence.fps, frames.map(|it| it.position.to_array())),
    }
}
