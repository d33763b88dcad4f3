//! Animations to clips.

use bevy_animation::{AnimationClip, AnimationTargetId};
use bevy_platform::collections::HashMap;

use super::{nodes, playback};
use crate::{
    asset::{Lender, MdlAnimation, MdlCue, Property, curves::Channel},
    format::kotor::{Animation, ControllerId, EmitterProperty, Model},
};

/// Moves the model's keys into clips.
pub(super) fn take(
    model: &mut Model,
    targets: &[AnimationTargetId],
    lender: Lender,
) -> Vec<(MdlAnimation, AnimationClip)> {
    let animations = std::mem::take(&mut model.animations);
    if animations.is_empty() {
        return Vec::new();
    }
    let names = model.nodes.iter().enumerate().rev();
    let nodes_by_name: HashMap<_, _> = names
        .map(|(index, node)| (node.name.to_ascii_lowercase(), index))
        .collect();
    let (spine, subtrees) = (spine_stand_ins(model), nodes::subtrees(model));

    let convert = |mut source: Animation| {
        let mut animation = MdlAnimation::new(source.name.as_str(), source.length);
        animation.fade_in = source.transition_time;
        let top = nodes_by_name
            .get(&source.root.to_ascii_lowercase())
            .copied();
        let top = top
            .filter(|_| !source.root.eq_ignore_ascii_case(&model.name))
            .unwrap_or(0);
        animation.overlay = is_part_of_the_body(model, top);
        animation.cues = (source.events.iter())
            .map(|event| MdlCue {
                time: event.time,
                name: event.name.to_ascii_lowercase(),
                code: None,
            })
            .collect();
        playback::apply_defaults(&mut animation, model.classification);
        let drives = |node| {
            subtrees
                .get(top)
                .is_some_and(|subtree| subtree.contains(&node))
                && !spine[node]
        };
        let target_of = |node| drives(node).then(|| targets[node]);
        (animation, clip(&mut source, target_of, lender))
    };
    animations.into_iter().map(convert).collect()
}

/// An animation that starts from such a node is an overlay. Those that start from the root, the
/// hips or a head's neck move everything that there is to move.
fn is_part_of_the_body(model: &Model, top: usize) -> bool {
    let node = &model.nodes[top];
    let is_whole_body = ["cutscenedummy", "rootdummy"]
        .iter()
        .any(|name| node.name.eq_ignore_ascii_case(name));
    node.parent.is_some() && top != model.inheritance_root && !is_whole_body
}

/// Which nodes are above a head's neck. They must stay put, whatever clip plays.
fn spine_stand_ins(model: &Model) -> Vec<bool> {
    let mut above = vec![false; model.nodes.len()];
    let parent = |&index: &usize| model.nodes[index].parent;
    for index in std::iter::successors(parent(&model.inheritance_root), parent) {
        above[index] = true;
    }
    above
}

fn clip(
    source: &mut Animation,
    target_of: impl Fn(usize) -> Option<AnimationTargetId>,
    lender: Lender,
) -> AnimationClip {
    let mut clip = AnimationClip::default();
    let curves = clip.curves_mut();
    curves.reserve(
        source
            .nodes
            .iter()
            .filter(|node| !node.controllers.is_empty())
            .count(),
    );
    for index in 0..source.nodes.len() {
        let controllers = std::mem::take(&mut source.nodes[index].controllers);
        let target = match source.nodes[index].target {
            _ if controllers.is_empty() => continue,
            Some(node) => match target_of(node) {
                Some(target) => target,
                None => continue,
            },
            // An heir may have the node that this model lacks.
            None => nodes::path_target(index, |index| {
                (&source.nodes[index].name, source.nodes[index].parent)
            }),
        };
        curves.entry(target).or_insert_with(|| {
            let mut tracks = Vec::with_capacity(controllers.len());
            tracks.extend(controllers.into_iter().filter_map(|controller| {
                let channel = match controller.id {
                    ControllerId::Position => Channel::Offset(lender),
                    ControllerId::Orientation => Channel::Rotation,
                    ControllerId::Scale => Channel::Scale,
                    id => Channel::Property(property_of(id)?),
                };
                Some(channel.curve(controller.keys))
            }));
            tracks
        });
    }
    clip
}

/// `None` for transforms and unknown tracks.
pub(super) fn property_of(id: ControllerId) -> Option<Property> {
    Some(match id {
        ControllerId::Alpha => Property::Alpha,
        ControllerId::SelfIllumination => Property::SelfIllumination,
        ControllerId::Color => Property::LightColor,
        ControllerId::Radius => Property::LightRadius,
        ControllerId::Multiplier => Property::LightMultiplier,
        // Nothing reads these of a light, but an heir's emitter takes their ids for its own.
        ControllerId::ShadowRadius => Property::Emitter(EmitterProperty::CombineTime),
        ControllerId::VerticalDisplacement => Property::Emitter(EmitterProperty::Drag),
        ControllerId::Emitter(property) => Property::Emitter(property).slot(),
        _ => return None,
    })
}
