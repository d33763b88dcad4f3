//! Animations to Bevy's clips.

use bevy_animation::AnimationClip;

use super::{Store, targets::Targets};
use crate::{
    asset::{ClipOwner, MdlAnimation, MdlAnimationEvent, MdlAssetLabel, Prototype, curves},
    model::{Animation, Autoplay, Clip, Source},
};

/// Adds an animation to the prototype, and returns its clips.
pub(super) fn add(
    prototype: &mut Prototype,
    mut source: Animation,
    targets: &mut Targets,
) -> Vec<AnimationClip> {
    let index = prototype.animations.len();
    let key = source.name.to_ascii_lowercase().into_boxed_str();
    let is_first_of_name = *prototype.animation_indices.entry(key).or_insert(index) == index;
    if is_first_of_name && source.autoplay != Autoplay::Never {
        prototype.autoplaying.push(index);
    }
    let duration = if source.looping {
        source.cycle.end
    } else {
        source.length
    };
    let clips = source.clips.drain(..);
    let mut clips = Vec::from_iter(clips.map(|it| clip(it, duration, prototype.owner, targets)));
    let layering = source.layering.take().map(|it| {
        (
            it.mixing,
            it.weights
                .into_iter()
                .map(|(node, weight)| (targets.id(node), weight))
                .collect(),
        )
    });
    let animation = MdlAnimation {
        layering,
        ..MdlAnimation::new(source)
    };
    if let Some(neutral) = clips.get_mut(animation.neutral_index()) {
        add_events(neutral, &animation);
    }
    prototype.animations.push(animation);
    clips
}

fn clip(tracks: Clip, duration: f32, owner: ClipOwner, targets: &mut Targets) -> AnimationClip {
    let mut clip = AnimationClip::default();
    let counts = tracks
        .chunk_by(|a, b| a.target == b.target)
        .map(|run| (run[0].target, run.len()));
    let counts = Vec::from_iter(counts);
    clip.curves_mut().reserve(counts.len());
    let mut tracks = tracks.into_iter();
    for (target, count) in counts {
        let curves = clip.curves_mut().entry(targets.id(target)).or_default();
        curves.reserve_exact(count);
        for track in tracks.by_ref().take(count) {
            match track.source {
                Source::Keys(channel, keys) => curves.push(curves::keyed(channel, keys, owner)),
                Source::Frames(keys) => curves.push(curves::frames(keys)),
                Source::Sampler(sampler, bone) => {
                    curves.reserve_exact(2);
                    curves.extend(curves::sampled(sampler, bone));
                }
            }
        }
    }
    clip.set_duration(duration);
    clip
}

/// These serve users' own graphs. The animator keeps its clips paused and sends events itself.
fn add_events(clip: &mut AnimationClip, animation: &MdlAnimation) {
    for cue in &animation.cues {
        let (animation, cue) = (animation.name.clone(), cue.clone());
        clip.add_event_fn(cue.time, move |commands, entity, _, _| {
            commands.trigger(MdlAnimationEvent {
                entity,
                animation: animation.clone(),
                cue: cue.clone(),
            });
        });
    }
}

/// Stores the clips of each of the prototype's animations.
pub(super) fn store(prototype: &mut Prototype, clips: Vec<Vec<AnimationClip>>, store: &mut Store) {
    for (index, clips) in clips.into_iter().enumerate() {
        let name = prototype.animations[index].name.clone();
        let is_first_of_name = prototype.animation_index(&name) == Some(index);
        let animation = &mut prototype.animations[index];
        let neutral = animation.neutral_index();
        for (cell, clip) in clips.into_iter().enumerate() {
            animation
                .clips
                .push(match (cell == neutral, is_first_of_name) {
                    (true, true) => {
                        let label = MdlAssetLabel::Animation(name.to_string()).to_string();
                        // Each label is an asset of its own, so the file's spelling gets one only on demand.
                        let as_spelt = format!("Animation/{name}");
                        if as_spelt != label && store.is_wanted(&as_spelt) {
                            store.add(as_spelt, clip.clone());
                        }
                        store.add(label, clip)
                    }
                    (true, false) => store.add(format_args!("Clip{index}"), clip),
                    (false, _) => store.add(format_args!("Clip{index}/{cell}"), clip),
                });
        }
    }
}
