//! Fading in from the pose that was left behind.
//!
//! Bevy gives a clip full weight on any property that no other clip keys. So a clip that fades in
//! is blended with a snapshot of those properties.

use std::sync::Arc;

use bevy_animation::{AnimationClip, VariableCurve};
use bevy_asset::{Assets, Handle};
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;

use super::{MdlAnimator, MdlPlayback, direct::Value, playback::Hold};
use crate::{
    MdlFrame, MdlInstance, MdlNode,
    asset::{
        AnimatedProperties, Offset,
        curves::{self, constant},
    },
};

/// Values that stand still, in both of the forms that posing may need.
pub(super) struct Snapshot {
    pub clip: Handle<AnimationClip>,
    /// With the index of their node.
    pub values: Vec<(usize, Value)>,
}

type NodeState<'a> = (&'a Transform, &'a AnimatedProperties, Option<&'a MdlFrame>);

pub(super) fn hold_unkeyed_properties(
    mut animators: Query<(&mut MdlAnimator, &MdlInstance)>,
    nodes: Query<NodeState>,
    mut clips: ResMut<Assets<AnimationClip>>,
) {
    let needs_hold = |playback: &MdlPlayback| {
        playback.influence() < 1.0
            && playback
                .binding
                .as_ref()
                .is_some_and(|binding| matches!(binding.hold, Hold::NotTaken))
    };
    for (mut animator, instance) in &mut animators {
        while let Some(index) = animator.playbacks.iter().position(needs_hold) {
            let clip_of = |playback: &MdlPlayback| clips.get(playback.animation()?.clip());
            let playback = &animator.playbacks[index];
            // An overlay may outlast the base that is below it now.
            let below = animator.playbacks[..index]
                .iter()
                .rfind(|below| !below.is_overlay() && !playback.is_overlay());
            let snapshot = clip_of(playback)
                .map(|incoming| snapshot(incoming, below.and_then(clip_of), instance, &nodes));
            let hold = match snapshot.filter(|(_, values)| !values.is_empty()) {
                Some((clip, values)) => {
                    let clip = clips.add(clip);
                    Hold::Taken(Arc::new(Snapshot { clip, values }))
                }
                None => Hold::Needless,
            };
            if let Some(binding) = &mut animator.playbacks[index].binding {
                binding.hold = hold;
            }
        }
    }
}

/// The current value of each property that `incoming` keys and `below` does not.
fn snapshot(
    incoming: &AnimationClip,
    below: Option<&AnimationClip>,
    instance: &MdlInstance,
    nodes: &Query<NodeState>,
) -> (AnimationClip, Vec<(usize, Value)>) {
    let (mut clip, mut values) = (AnimationClip::default(), Vec::new());
    for (index, (node, &entity)) in instance.model.nodes.iter().zip(&instance.nodes).enumerate() {
        let is_keyed = |clip: &AnimationClip, curve: &VariableCurve| {
            let mut curves = clip.curves_for_target(node.target).into_iter().flatten();
            curves.any(|other| other.0.evaluator_id() == curve.0.evaluator_id())
        };
        let is_unkeyed_below =
            |curve: &VariableCurve| !below.is_some_and(|below| is_keyed(below, curve));
        if incoming
            .curves_for_target(node.target)
            .is_some_and(|curves| curves.iter().any(is_unkeyed_below))
            && let Ok(state) = nodes.get(entity)
        {
            let mut held = Vec::new();
            for value in current_values(node, state) {
                let curve = curve_of(value, instance);
                if is_keyed(incoming, &curve) && is_unkeyed_below(&curve) {
                    held.push(curve);
                    values.push((index, value));
                }
            }
            clip.curves_mut().entry(node.target).or_insert(held);
        }
    }
    (clip, values)
}

fn current_values(
    node: &MdlNode,
    (transform, properties, frame): NodeState,
) -> impl Iterator<Item = Value> {
    let pose = [
        Value::Translation(transform.translation),
        Value::Rotation(transform.rotation),
        Value::Scale(transform.scale),
        Value::Offset(transform.translation - node.rest.translation),
    ];
    let others = node.rest_properties.iter().map(|&(property, rest)| {
        Value::Property(property, properties.get(property).unwrap_or(rest))
    });
    pose.into_iter()
        .chain(others)
        .chain(frame.map(|&frame| Value::Frame(frame)))
}

fn curve_of(value: Value, instance: &MdlInstance) -> VariableCurve {
    match value {
        Value::Translation(value) => curves::translation(constant(value)),
        Value::Rotation(value) => curves::rotation(constant(value)),
        Value::Scale(value) => curves::scale(constant(value)),
        Value::Offset(value) => curves::offset(constant(Offset::new(instance.model.owner, value))),
        Value::Property(property, value) => curves::property(property, constant(value)),
        Value::Frame(frame) => curves::frame(constant(frame)),
    }
}
