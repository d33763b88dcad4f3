//! Fading in from the pose that was left behind.
//!
//! Bevy gives a clip full weight on any property that no other clip keys. So a clip that fades in
//! is blended with a snapshot of those properties.

use bevy_animation::{AnimationClip, VariableCurve};
use bevy_asset::Assets;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;

use super::{MdlAnimator, MdlPlayback, playback::Hold};
use crate::{
    MdlFrame, MdlInstance, MdlNode,
    asset::{
        AnimatedProperties, PositionOffset,
        curves::{self, constant},
    },
};

type NodeState<'a> = (
    &'a Transform,
    &'a PositionOffset,
    &'a AnimatedProperties,
    Option<&'a MdlFrame>,
);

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
            let hold = match snapshot.filter(|clip| !clip.curves().is_empty()) {
                Some(clip) => Hold::Clip(clips.add(clip)),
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
) -> AnimationClip {
    let mut snapshot = AnimationClip::default();
    for (node, &entity) in instance.model.nodes.iter().zip(&instance.nodes) {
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
            let held = current_values(node, state)
                .filter(|curve| is_keyed(incoming, curve) && is_unkeyed_below(curve));
            snapshot
                .curves_mut()
                .entry(node.target)
                .or_insert_with(|| held.collect());
        }
    }
    snapshot
}

fn current_values(
    node: &MdlNode,
    (transform, offset, properties, frame): NodeState,
) -> impl Iterator<Item = VariableCurve> {
    let pose = [
        curves::translation(constant(transform.translation)),
        curves::rotation(constant(transform.rotation)),
        curves::scale(constant(transform.scale)),
        curves::offset(constant(offset.0.clone().unwrap_or_default())),
    ];
    let values = node.rest_properties.iter().map(|&(property, rest)| {
        curves::property(property, constant(properties.get(property).unwrap_or(rest)))
    });
    pose.into_iter()
        .chain(values)
        .chain(frame.map(|&it| curves::frame(constant(it))))
}
