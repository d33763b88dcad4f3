//! Animations to Bevy's clips.

use bevy_animation::AnimationClip;

use super::{Store, targets::Targets};
use crate::{
    asset::{MdlAnimation, MdlAnimationEvent, MdlAssetLabel, Prototype, curves},
    model::{Animation, Autoplay, Source},
};

/// Adds an animation to the prototype, as yet without its clips.
pub(super) fn add(prototype: &mut Prototype, mut source: Animation, targets: &mut Targets) {
    let index = prototype.animations.len();
    let key = source.name.to_ascii_lowercase().into_boxed_str();
    let is_first_of_name = *prototype.animation_indices.entry(key).or_insert(index) == index;
    if is_first_of_name && source.autoplay != Autoplay::Never {
        prototype.autoplaying.push(index);
    }
    for track in source.clips.iter().flatten() {
        targets.id(track.target);
    }
    let layering = source.layering.take().map(|it| {
        (
            it.mixing,
            it.weights
                .into_iter()
                .map(|(node, weight)| (targets.id(node), weight))
                .collect(),
        )
    });
    prototype.animations.push(MdlAnimation {
        layering,
        ..MdlAnimation::new(source)
    });
}

fn clip(prototype: &Prototype, animation: &MdlAnimation, cell: usize) -> AnimationClip {
    let (mut clip, owner) = (AnimationClip::default(), prototype.owner);
    let tracks = &animation.tracks[cell].0;
    let runs = tracks.chunk_by(|a, b| a.target == b.target);
    clip.curves_mut().reserve(runs.clone().count());
    for run in runs {
        let Some(target) = prototype.targets[run[0].target.0] else {
            continue;
        };
        let curves = clip.curves_mut().entry(target).or_default();
        curves.reserve_exact(run.len());
        for track in run {
            match track.source.clone() {
                Source::Keys(channel, keys) => curves.push(curves::keyed(channel, keys, owner)),
                Source::Frames(keys) => curves.push(curves::frames(keys)),
                Source::Sampler(sampler, bone) => {
                    curves.reserve_exact(2);
                    curves.extend(curves::sampled(sampler, bone));
                }
            }
        }
    }
    clip.set_duration(match animation.looping {
        true => animation.cycle.end,
        false => animation.length,
    });
    if cell == animation.neutral_index() {
        add_events(&mut clip, animation);
    }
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

/// Makes and stores the clips of each of the prototype's animations.
pub(super) fn store(prototype: &mut Prototype, store: &mut Store) {
    for index in 0..prototype.animations.len() {
        let animation = &prototype.animations[index];
        let (name, neutral) = (&animation.name, animation.neutral_index());
        let is_first_of_name = prototype.animation_index(name) == Some(index);
        let handles = (0..animation.tracks.len()).map(|cell| {
            let clip = clip(prototype, animation, cell);
            match (cell == neutral, is_first_of_name) {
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
            }
        });
        prototype.animations[index].clips = handles.collect();
    }
}
