//! Sequences as animations, with their clips.

use std::sync::Arc;

use foldhash::HashMap;

use crate::{
    format::{
        BlendAxis, BlendGrid, Cause, FormatError, Keys,
        limits::Budget,
        source::{Axis, BoneFrames, Model, Sequence, SequenceFlags},
        wolfet::search::Roots,
    },
    import::{Import, textures::Inspector},
    model::{
        Animation, Autoplay, Channel, Cue, DeferredClip, FileRole, Layering, Mixing,
        OutlineAnimation, Source, Track, TrackKeys, Transform, defer,
    },
    vfs::{Content, Tree},
};

/// Roughly what a track takes, keys aside.
type Overhead = [u8; 96];

/// Roughly the memory that the tracks of a model's sequences take, keys aside.
pub(super) fn track_bytes(file: &Model) -> usize {
    let of_sequence = |sequence: &Sequence| {
        let weighted = sequence.bone_weights.iter().filter(|&&it| it > 0.0);
        let bones = match is_overlay(sequence) {
            true => weighted.count(),
            false => file.bones.len(),
        };
        sequence.grid.len() * 2 * bones * size_of::<Overhead>()
    };
    let sizes = file.sequences.iter().map(of_sequence);
    sizes.fold(0, usize::saturating_add)
}

/// One that moves the root in full is a pose of the whole body, whatever it leaves to the game's code.
fn is_overlay(sequence: &Sequence) -> bool {
    (sequence.flags).intersects(SequenceFlags::DELTA | SequenceFlags::ALWAYS)
        || sequence.bone_weights.first().is_some_and(|&it| it < 1.0)
}

/// Where a value lies along keys that rise or fall, from 0 at the first to 1 at the last.
pub(crate) fn place_among(keys: &[f32], value: f32) -> f32 {
    let steps = keys
        .windows(2)
        .map(|it| ((value - it[0]) / (it[1] - it[0])).clamp(0.0, 1.0));
    steps.filter(|it| !it.is_nan()).sum::<f32>() / keys.len().saturating_sub(1).max(1) as f32
}

fn grid(sequence: &Sequence) -> BlendGrid {
    let [columns, rows] = sequence.axes.each_ref().map(|Axis { keys, .. }| BlendAxis {
        neutral: place_among(keys, 0.0),
        ..BlendAxis::new(keys.len(), keys[0], keys[keys.len() - 1])
    });
    BlendGrid { columns, rows }
}

/// That of the neutral blend, or if that is a still pose, that of the longest clip.
fn length(file: &Model, sequence: &Sequence, blend: BlendGrid) -> f32 {
    let length = |cell: usize| file.animations[sequence.grid[cell]].length();
    let rate: f32 = blend
        .weights(blend.neutral())
        .filter(|it| length(it.0) > 0.0)
        .map(|(cell, weight)| weight / length(cell))
        .sum();
    match blend.weights(blend.neutral()).next() {
        Some((cell, 1.0)) if rate > 0.0 => length(cell),
        _ if rate > 1e-6 => rate.recip(),
        _ => (0..sequence.grid.len()).map(length).fold(0.0, f32::max),
    }
}

/// Returns the indices of the sequences that became animations.
pub(super) async fn add<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    file: &Arc<Model>,
    mdl: &[u8],
) -> Result<Vec<usize>, FormatError> {
    let mut ani = None;
    if !file.animation_file.is_empty() {
        let path = match roots.find(std::slice::from_ref(&file.animation_file)).await {
            None => import.search.find_sibling("ani").await.ok(),
            found => found,
        };
        if let Some(path) = path {
            ani = import
                .search
                .fetch(&path)
                .await
                .ok()
                .filter(|it| it.starts_with(b"IDAG"));
        }
    }
    let bind_pose = file.bones.iter().flat_map(|bone| {
        [
            Keys::evenly_spaced(1.0, [bone.position.to_array()]),
            Keys::evenly_spaced(1.0, [bone.rotation.to_array()]),
        ]
    });
    let mut decoder = Decoder {
        file: file.clone(),
        mdl: mdl.into(),
        ani,
        bind_pose: bind_pose.collect(),
        known: HashMap::default(),
        budget: Budget::default(),
    };
    let mut added = Vec::new();
    for (index, sequence) in file
        .sequences
        .iter()
        .enumerate()
        .filter(|it| !it.1.grid.is_empty())
    {
        let animation = match decoder.animation(sequence, &import.model) {
            Err(error) if matches!(error.cause(), Cause::MissingCompanion { .. }) => {
                if let Some(outline) = import
                    .model
                    .outline
                    .as_mut()
                    .filter(|it| it.missing.is_empty())
                {
                    outline
                        .missing
                        .push(("animation file", file.animation_file.clone()));
                }
                import.warn_missing(FileRole::Animations, &file.animation_file);
                continue;
            }
            other => other?,
        };
        if index == 0 && !animation.overlay {
            rest_in(import, file, &animation);
        }
        if let Some(outline) = &mut import.model.outline {
            let name = |cue: &Cue| {
                cue.code.map_or_else(
                    || cue.name.clone(),
                    |code| format!("{code} {}", cue.name).trim_end().into(),
                )
            };
            outline.animations.push(OutlineAnimation {
                name: sequence.name.clone(),
                length: animation.length,
                events: animation.cues.iter().map(name).collect(),
            });
        }
        import.model.animations.push(animation);
        added.push(index);
    }
    Ok(added)
}

/// The bind pose faces sideways, so the game shows the start of the first sequence. A bone that an
/// included model lacks must be in its bind pose, so a model with includes turns only its first root.
fn rest_in<F, I>(import: &mut Import<'_, F, I>, file: &Model, first: &Animation) {
    let cell = first
        .blend
        .weights(first.blend.neutral())
        .next()
        .map_or(0, |it| it.0);
    let count = if file.includes.is_empty() {
        file.bones.len()
    } else {
        1
    };
    for (node, tracks) in import
        .model
        .nodes
        .iter_mut()
        .zip(first.clips[cell].chunks(2))
        .take(count)
    {
        if let [Source::Keys(_, moves), Source::Keys(_, turns)] =
            [&tracks[0].source, &tracks[1].source]
        {
            node.rest = Transform::new(moves.sample(0.0).into(), turns.sample_rotation(0.0));
        }
    }
}

struct Decoder {
    file: Arc<Model>,
    mdl: Arc<[u8]>,
    ani: Option<Content>,
    /// The position and the rotation of each bone in its bind pose.
    bind_pose: Arc<[Keys]>,
    /// The same in each frame, by animation and the bits of the length it is stretched to.
    known: HashMap<(usize, u32), Arc<DeferredClip>>,
    budget: Budget,
}

impl Decoder {
    /// Checks an animation now, and unpacks it when it is first sampled. Most never are.
    fn keys(&mut self, index: usize, length: f32) -> Result<Arc<DeferredClip>, FormatError> {
        let key = (index, length.to_bits());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let (file, mdl, ani) = (self.file.clone(), self.mdl.clone(), self.ani.clone());
        file.check_frames(
            index,
            &mdl,
            ani.as_deref().map(Vec::as_slice),
            &mut self.budget,
        )?;
        let bind_pose = self.bind_pose.clone();
        let keys = defer(move || {
            let rate = (file.animations[index].frame_count - 1) as f32 / length;
            let to_keys = |it: &BoneFrames| {
                [
                    Keys::evenly_spaced(rate, it.positions.iter().map(|it| it.to_array())),
                    Keys::evenly_spaced(rate, it.rotations.iter().map(|it| it.to_array())),
                ]
            };
            match file.frames(index, &mdl, ani.as_deref().map(Vec::as_slice)) {
                Ok(frames) => frames.bones.iter().flat_map(to_keys).collect(),
                // The check has ruled this out.
                Err(_) => bind_pose.to_vec(),
            }
        });
        self.known.insert(key, keys.clone());
        Ok(keys)
    }

    fn animation(
        &mut self,
        sequence: &Sequence,
        model: &crate::model::Model,
    ) -> Result<Animation, FormatError> {
        let (blend, has) = (grid(sequence), |flag| sequence.flags.contains(flag));
        let mut animation =
            Animation::new(sequence.name.as_str(), length(&self.file, sequence, blend));
        let mixing = match (has(SequenceFlags::DELTA), has(SequenceFlags::AFTER)) {
            (false, _) => Mixing::Replace,
            (true, false) => Mixing::AddInParent,
            (true, true) => Mixing::AddInOwn,
        };
        let is_overlay = is_overlay(sequence);
        let bones = self.file.bones.len();
        let weights = || {
            model
                .nodes
                .iter()
                .map(|it| it.binding)
                .zip(sequence.bone_weights.iter().copied())
                .take(bones)
        };
        let moved = weights()
            .enumerate()
            .filter(|(_, it)| !is_overlay || it.1 > 0.0);
        let count = 2 * moved.clone().count();
        for &index in &sequence.grid {
            self.budget.spend::<Overhead>(count + 1)?;
            let (frames, mut clip) = (
                self.keys(index, animation.length)?,
                Vec::with_capacity(count),
            );
            for (bone, (target, weight)) in moved.clone() {
                for (index, channel) in (2 * bone..).zip([Channel::Translation, Channel::Rotation])
                {
                    let keys = match weight {
                        0.0 => self.bind_pose[index].clone().into(),
                        _ => TrackKeys::Deferred(frames.clone(), index),
                    };
                    let source = Source::Keys(channel, keys);
                    clip.push(Track { target, source });
                }
            }
            animation.clips.push(clip);
        }
        let cues = sequence.events.iter().map(|event| Cue {
            time: event.fraction * animation.length,
            name: format!("{} {}", event.name, event.options).trim().into(),
            code: event.code,
        });
        Ok(Animation {
            blend,
            looping: has(SequenceFlags::LOOPS) || has(SequenceFlags::ALWAYS),
            fade_in: if has(SequenceFlags::SNAPS) {
                0.0
            } else {
                sequence.fade_in
            },
            overlay: is_overlay,
            layering: is_overlay.then(|| Layering {
                mixing,
                weights: weights().filter(|it| it.1 > 0.0).collect(),
            }),
            autoplay: if has(SequenceFlags::ALWAYS) {
                Autoplay::Always
            } else {
                Autoplay::Never
            },
            cues: cues.collect(),
            ..animation
        })
    }
}

#[cfg(test)]
mod tests {
    use super::place_among;

    #[test]
    fn keys_may_fall_and_be_unevenly_spaced() {
        assert_eq!(
            [-99.0, -45.0, 0.0, 5.0, 99.0].map(|it| place_among(&[-90.0, 0.0, 10.0], it)),
            [0.0, 0.25, 0.5, 0.75, 1.0]
        );
        assert_eq!(
            [
                place_among(&[30.0, -10.0], 0.0),
                place_among(&[0.0], 5.0),
                place_among(&[0.0, 0.0], 0.0)
            ],
            [0.75, 0.0, 0.0]
        );
    }
}
