//! The node tree, with the ids that clips bind to.

use std::ops::Range;

use bevy_animation::AnimationTargetId;
use bevy_math::Vec3;
use bevy_platform::collections::HashSet;
use bevy_transform::components::Transform;

use super::clips::property_of;
use crate::{
    asset::{
        Import,
        import::{private_target, target_of_path},
    },
    format::{
        Cause,
        kotor::{ControllerId, Model},
        limits::Budget,
    },
};

pub(super) fn import(import: &mut Import, model: &Model, targets: Vec<AnimationTargetId>) {
    import.model.nodes.reserve_exact(model.nodes.len());
    for (node, target) in model.nodes.iter().zip(targets) {
        let rest = Transform {
            translation: node.position,
            rotation: node.orientation,
            scale: Vec3::splat(node.scale),
        };
        let index = import.add_node_with_target(&node.name, node.parent, rest, target);
        import.model.nodes[index].rest_properties = ControllerId::all_of(&node.kind)
            .filter_map(|id| {
                Some((
                    property_of(id)?,
                    Vec3::from_slice(&node.rest_value(id).unwrap_or_default()),
                ))
            })
            .collect();
    }
    if let Some(hook) = model.find_node("maskhook") {
        import.model.node_aliases.push(("gogglehook", hook));
    }
}

/// Refuses a model whose paths would take too long to hash: each repeats all the names above it.
pub(super) fn check_paths(model: &Model) -> Result<(), Cause> {
    let (mut budget, mut lengths) = (Budget::default(), Vec::new());
    let mut add = |index: usize, name: &str, parent: Option<usize>, is_hashed: bool| {
        lengths.truncate(index);
        let length = parent.map_or(0, |parent| lengths[parent]) + size_of::<String>() + name.len();
        lengths.push(length);
        budget.spend::<u8>(if is_hashed { length } else { 0 })
    };
    for (index, node) in model.nodes.iter().enumerate() {
        add(index, &node.name, node.parent, true)?;
    }
    for animation in &model.animations {
        for (index, node) in animation.nodes.iter().enumerate() {
            add(index, &node.name, node.parent, node.target.is_none())?;
        }
    }
    Ok(())
}

/// The id of the node at `index`, by its path of names below the root. So all roots match.
pub(super) fn path_target<'a>(
    index: usize,
    name_and_parent: impl Fn(usize) -> (&'a str, Option<usize>),
) -> AnimationTargetId {
    let upwards = std::iter::successors(Some(name_and_parent(index)), |(_, parent)| {
        parent.map(&name_and_parent)
    });
    target_of_path(upwards.filter_map(|(name, parent)| parent.map(|_| name)))
}

/// For each node, itself and all below it. Nodes are in depth-first order, so those are a range.
pub(super) fn subtrees(model: &Model) -> Vec<Range<usize>> {
    let mut subtrees: Vec<_> = (0..model.nodes.len()).map(|node| node..node + 1).collect();
    for (index, node) in model.nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            subtrees[parent].end = subtrees[parent].end.max(subtrees[index].end);
        }
    }
    subtrees
}

/// A node has the id of its path, which inherited clips drive, with two exceptions that get an
/// id of their own: a node outside the inheritance root, where a head would get the body's motion
/// twice, and a later twin of a path on which the model's own clips tell the twins apart.
pub(super) fn targets(model: &Model) -> Vec<AnimationTargetId> {
    let name_and_parent = |index: usize| (&*model.nodes[index].name, model.nodes[index].parent);
    let mut targets: Vec<_> = (0..model.nodes.len())
        .map(|index| path_target(index, name_and_parent))
        .collect();

    let mut is_keyed = vec![false; targets.len()];
    for node in model
        .animations
        .iter()
        .flat_map(|animation| &animation.nodes)
    {
        if let Some(target) = node.target {
            is_keyed[target] |= !node.controllers.is_empty();
        }
    }
    let keyed_paths: HashSet<_> = targets
        .iter()
        .zip(is_keyed)
        .filter_map(|(&path, keyed)| keyed.then_some(path))
        .collect();

    let inherits = subtrees(model)
        .get(model.inheritance_root)
        .cloned()
        .unwrap_or_default();
    let mut seen = HashSet::with_capacity(targets.len());
    for (index, target) in targets.iter_mut().enumerate() {
        let is_later_twin = !seen.insert(*target);
        if !inherits.contains(&index) || (is_later_twin && keyed_paths.contains(target)) {
            *target = private_target(*target, index);
        }
    }
    targets
}
