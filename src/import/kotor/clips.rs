//! A model's animations, with their keys.

use foldhash::{HashMap, HashSet, HashSetExt};

use super::{nodes, playback};
use crate::{
    format::kotor::{self, ControllerId, EmitterProperty, Model},
    import::{Import, builder::Bindings},
    model::{Animation, BindingId, Channel, Clip, Cue, Property, Source, Track},
};

/// Moves the model's keys into clips.
pub(super) fn add<F, I>(import: &mut Import<'_, F, I>, model: &mut Model) {
    let animations = std::mem::take(&mut model.animations);
    if animations.is_empty() {
        return;
    }
    let names = model.nodes.iter().enumerate().rev();
    let nodes_by_name: HashMap<_, _> = names
        .map(|(index, node)| (node.name.to_ascii_lowercase(), index))
        .collect();
    let (spine, subtrees) = (spine_stand_ins(model), nodes::subtrees(model));

    let convert = |source: kotor::Animation| {
        let mut animation = Animation::new(source.name.as_str(), source.length);
        animation.fade_in = source.transition_time;
        let top = nodes_by_name
            .get(&source.root.to_ascii_lowercase())
            .copied();
        let top = top
            .filter(|_| !source.root.eq_ignore_ascii_case(&model.name))
            .unwrap_or(0);
        animation.overlay = is_part_of_the_body(model, top);
        animation.cues = (source.events.iter())
            .map(|event| Cue {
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
        let target_of = |node: usize| drives(node).then(|| import.model.nodes[node].binding);
        animation.clips = vec![clip(source.nodes, target_of, &mut import.bindings)];
        animation
    };
    import.model.animations = animations.into_iter().map(convert).collect();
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
    nodes: Vec<kotor::AnimationNode>,
    target_of: impl Fn(usize) -> Option<BindingId>,
    bindings: &mut Bindings,
) -> Clip {
    // An heir may have a node that this model lacks.
    let is_for_heirs =
        |node: &kotor::AnimationNode| node.target.is_none() && !node.controllers.is_empty();
    let paths = match nodes.iter().any(is_for_heirs) {
        true => nodes::paths(
            bindings,
            nodes.iter().map(|node| (&*node.name, node.parent)),
        ),
        false => Vec::new(),
    };
    let mut clip = Vec::with_capacity(nodes.iter().map(|node| node.controllers.len()).sum());
    let mut driven = HashSet::with_capacity(nodes.len());
    for (index, node) in nodes.into_iter().enumerate() {
        let target = match node.target {
            _ if node.controllers.is_empty() => None,
            Some(node) => target_of(node),
            None => Some(paths[index]),
        };
        // Of two nodes with one binding, the first wins.
        let Some(target) = target.filter(|&target| driven.insert(target)) else {
            continue;
        };
        clip.extend(node.controllers.into_iter().filter_map(|controller| {
            let channel = match controller.id {
                ControllerId::Position => Channel::Offset,
                ControllerId::Orientation => Channel::Rotation,
                ControllerId::Scale => Channel::Scale,
                id => Channel::Property(property_of(id)?),
            };
            let source = Source::Keys(channel, controller.keys.into());
            Some(Track { target, source })
        }));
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
