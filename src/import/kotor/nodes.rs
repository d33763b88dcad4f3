//! The node tree, with the bindings that clips find it by.

use std::ops::Range;

use glam::Vec3;

use super::clips::property_of;
use crate::{
    format::{
        Cause,
        kotor::{ControllerId, Model},
        limits::Budget,
    },
    import::{Import, builder::Bindings, textures::Inspector},
    model::{Binding, BindingId, Transform},
    vfs::Tree,
};

pub(super) fn add<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    model: &Model,
) -> Result<(), Cause> {
    check_paths(model)?;
    let bindings = bind(&mut import.bindings, model);
    import.model.nodes.reserve_exact(model.nodes.len());
    for (node, binding) in model.nodes.iter().zip(bindings) {
        let rest = Transform {
            translation: node.position,
            rotation: node.orientation,
            scale: Vec3::splat(node.scale),
        };
        let index = import.add_bound_node(&node.name, node.parent, rest, binding);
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
    Ok(())
}

/// Refuses a model whose paths would take too long to hash: each repeats all the names above it.
fn check_paths(model: &Model) -> Result<(), Cause> {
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

/// The path of names below the root, for each of some nodes. So the roots of all models match.
pub(super) fn paths<'a>(
    bindings: &mut Bindings,
    names_and_parents: impl Iterator<Item = (&'a str, Option<usize>)>,
) -> Vec<BindingId> {
    let mut paths = Vec::new();
    for (name, parent) in names_and_parents {
        paths.push(match parent {
            Some(parent) => bindings.child(paths[parent], name),
            None => bindings.id(Binding::Root),
        });
    }
    paths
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

/// A node is bound by its path, so that inherited clips drive it. Two kinds are bound privately: a
/// node outside the inheritance root, where a head would get the body's motion twice, and the second
/// of two nodes of one path, if the model's own clips animate them separately.
fn bind(bindings: &mut Bindings, model: &Model) -> Vec<BindingId> {
    let mut ids = paths(
        bindings,
        model.nodes.iter().map(|node| (&*node.name, node.parent)),
    );
    let mut is_keyed = vec![false; bindings.len()];
    for node in model.animations.iter().flat_map(|it| &it.nodes) {
        if let Some(target) = node.target {
            is_keyed[ids[target].0] |= !node.controllers.is_empty();
        }
    }
    let inherits = subtrees(model)
        .get(model.inheritance_root)
        .cloned()
        .unwrap_or_default();
    let mut is_taken = vec![false; bindings.len()];
    for (index, id) in ids.iter_mut().enumerate() {
        let is_later_twin = std::mem::replace(&mut is_taken[id.0], true);
        if !inherits.contains(&index) || (is_later_twin && is_keyed[id.0]) {
            *id = bindings.id(Binding::Private(*id, index));
        }
    }
    ids
}
