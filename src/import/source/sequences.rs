//! Sequences as animations, with their clips.

use foldhash::HashMap;

use crate::{
    format::{
        BlendAxis, BlendGrid, Cause, FormatError, Keys,
        limits::Budget,
        source::{Axis, Model, Sequence, SequenceFlags},
        wolfet::search::Roots,
    },
    import::{Import, textures::Inspector},
    model::{
        Animation, Autoplay, Channel, Cue, FileRole, Layering, Mixing, OutlineAnimation, Source,
        Track, Transform,
    },
    vfs::Tree,
};

/// Roughly what a track takes, keys aside.
type Overhead = [u8; 96];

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
    file: &Model,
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
    let mut decoder = Decoder {
        file,
        mdl,
        ani: ani.as_deref().map(Vec::as_slice),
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

struct Decoder<'a> {
    file: &'a Model,
    mdl: &'a [u8],
    ani: Option<&'a [u8]>,
    /// The positions and rotations of each bone, by animation and the bits of the length it is stretched to.
    known: HashMap<(usize, u32), Vec<[Keys; 2]>>,
    budget: Budget,
}

impl Decoder<'_> {
    fn keys(&mut self, index: usize, length: f32) -> Result<&[[Keys; 2]], FormatError> {
        let key = (index, length.to_bits());
        if !self.known.contains_key(&key) {
            let frames = self
                .file
                .frames_within(index, self.mdl, self.ani, &mut self.budget)?;
            let rate = (self.file.animations[index].frame_count - 1) as f32 / length;
            let keys = frames.bones.iter().map(|it| {
                [
                    Keys::evenly_spaced(rate, it.positions.iter().map(|it| it.to_array())),
                    Keys::evenly_spaced(rate, it.rotations.iter().map(|it| it.to_array())),
                ]
            });
            self.known.insert(key, keys.collect());
        }
        Ok(&self.known[&key])
    }

    fn animation(
        &mut self,
        sequence: &Sequence,
        model: &crate::model::Model,
    ) -> Result<Animation, FormatError> {
        let (blend, has) = (grid(sequence), |flag| sequence.flags.contains(flag));
        let mut animation =
            Animation::new(sequence.name.as_str(), length(self.file, sequence, blend));
        let mixing = match (has(SequenceFlags::DELTA), has(SequenceFlags::AFTER)) {
            (false, _) => Mixing::Replace,
            (true, false) => Mixing::AddInParent,
            (true, true) => Mixing::AddInOwn,
        };
        // One that moves the root in full is a pose of the whole body, whatever it leaves to the game's code.
        let is_overlay = mixing != Mixing::Replace
            || has(SequenceFlags::ALWAYS)
            || sequence.bone_weights.first().is_some_and(|&it| it < 1.0);
        let weights = || {
            model
                .nodes
                .iter()
                .map(|it| it.binding)
                .zip(sequence.bone_weights.iter().copied())
        };
        let bones = &self.file.bones;
        for &index in &sequence.grid {
            self.budget.spend::<Overhead>(
                2 * weights().filter(|it| !is_overlay || it.1 > 0.0).count() + 1,
            )?;
            let mut clip = Vec::new();
            for (((target, weight), keys), bone) in weights()
                .zip(self.keys(index, animation.length)?)
                .zip(bones)
            {
                let keys = match weight {
                    0.0 if is_overlay => continue,
                    0.0 => [
                        Keys::linear([(0.0, bone.position.to_array())]),
                        Keys::linear([(0.0, bone.rotation.to_array())]),
                    ],
                    _ => keys.clone(),
                };
                let sources = [Channel::Translation, Channel::Rotation]
                    .into_iter()
                    .zip(keys);
                clip.extend(sources.map(|(channel, keys)| Track {
                    target,
                    source: Source::Keys(channel, keys),
                }));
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
