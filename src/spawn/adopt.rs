//! Taking over the nodes that were cloned or restored along with a root.
//!
//! They keep what the app did to them: a hidden mesh, a child on a bone, a light's colour.

use bevy_ecs::prelude::*;
use bevy_mesh::{Mesh3d, skinning::SkinnedMesh};
use bevy_platform::collections::HashMap;

use super::{
    Helper, PartOf, attach,
    build::{Parts, mesh_parts, node_parts, skinned_mesh},
};
use crate::asset::{AnimatedProperties, Prototype};

/// The entities of a copy of `model` below `root`, made whole.
///
/// A copy that does not match the model, as when its file has changed since, is despawned.
pub(super) fn adopt_copy(world: &mut World, root: Entity, model: &Prototype) -> Option<Parts> {
    let axes = children(world, root)
        .find(|&child| children(world, child).any(|node| part_of(world, node, root).is_some()))?;
    let Some(parts) = identify_parts(world, root, axes, model) else {
        attach::unseat_all(world, root);
        world.despawn(axes);
        return None;
    };
    // Scenes leave this out, along with all else that only shares the model's data.
    let is_clone = world.get::<AnimatedProperties>(parts.nodes[0]).is_some();
    if !is_clone {
        restore(world, root, model, &parts);
    }
    for (mesh, &entity) in model.meshes.iter().zip(&parts.meshes) {
        // A mesh that an effect has reshaped is a copy without a path, which the original keeps.
        let is_from_effect =
            |shown: &Mesh3d| shown.0.path().is_none() && mesh.reshaped_vertices > 0;
        let mut entity = world.entity_mut(entity);
        if entity.get::<Mesh3d>().is_none_or(is_from_effect) {
            entity.insert(Mesh3d(mesh.mesh.clone()));
        }
        // Bevy's cloner leaves a joint as it was if it reaches the mesh before that joint.
        if let Some((skin, mut skinned)) = mesh.skin.as_ref().zip(entity.get_mut::<SkinnedMesh>())
            && skinned.inverse_bindposes == skin.inverse_bindposes
        {
            skinned.joints = skin.joints.iter().map(|&node| parts.nodes[node]).collect();
        }
    }
    Some(parts)
}

fn children(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    world.get::<Children>(entity).into_iter().flatten().copied()
}

/// The index of the node that `entity` is or belongs to, if it is a part of `root`.
fn part_of(world: &World, entity: Entity, root: Entity) -> Option<usize> {
    let part = world.get::<PartOf>(entity)?;
    (part.root == root && world.get::<Helper>(entity).is_none()).then_some(part.node)
}

fn identify_parts(world: &World, root: Entity, axes: Entity, model: &Prototype) -> Option<Parts> {
    let (mut found, mut pending) = (HashMap::new(), vec![axes]);
    while let Some(parent) = pending.pop() {
        for child in children(world, parent) {
            if let Some(node) = part_of(world, child, root) {
                found.insert((node, world.get::<Name>(child)?), child);
                pending.push(child);
            }
        }
    }
    let nodes = model.nodes.iter().enumerate();
    let nodes = nodes.map(|(index, node)| found.remove(&(index, &node.name)));
    let nodes = nodes.collect::<Option<_>>()?;
    let meshes = (model.meshes.iter()).map(|mesh| found.remove(&(mesh.node, &mesh.name)));
    let meshes = meshes.collect::<Option<_>>()?;
    found.is_empty().then_some(Parts {
        axes,
        nodes,
        meshes,
    })
}

/// Adds what a scene did not or could not hold.
fn restore(world: &mut World, root: Entity, model: &Prototype, parts: &Parts) {
    world.entity_mut(parts.axes).insert_if_new(model.axes);
    for (index, (node, &entity)) in model.nodes.iter().zip(&parts.nodes).enumerate() {
        let mut entity = world.entity_mut(entity);
        entity.insert_if_new(node_parts(root, index, node));
        node.extras.restore(&mut entity);
    }
    for (mesh, &entity) in model.meshes.iter().zip(&parts.meshes) {
        let mut entity = world.entity_mut(entity);
        entity.insert_if_new(mesh_parts(root, mesh));
        if let Some(skin) = mesh.skin.as_ref()
            && !entity.contains::<SkinnedMesh>()
        {
            entity.insert(skinned_mesh(skin, &parts.nodes));
        }
        mesh.extras.restore(&mut entity);
    }
}
