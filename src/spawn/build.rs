//! Making and removing the entities of one instance.

use std::sync::Arc;

use bevy_animation::AnimatedBy;
use bevy_camera::visibility::{DynamicSkinnedMeshBounds, Visibility};
use bevy_ecs::{prelude::*, relationship::RelationshipHookMode};
use bevy_mesh::{Mesh3d, skinning::SkinnedMesh};

use super::{MdlInstance, PartOf, attach, reference};
use crate::asset::{AnimatedProperties, Model, PositionOffset};

/// Spawns the model below `root`, hidden until it is complete.
pub(super) fn build(world: &mut World, root: Entity, model: Arc<Model>) {
    let axes = world
        .spawn((
            Name::new("Axes"),
            model.axes,
            Visibility::Hidden,
            ChildOf(root),
        ))
        .id();
    let allocate = |count: usize| -> Vec<Entity> {
        world.entity_allocator().alloc_many(count as u32).collect()
    };
    let (nodes, meshes) = (allocate(model.nodes.len()), allocate(model.meshes.len()));

    // With both sides of the hierarchy known, each entity is written once and needs no hooks.
    let mut top_nodes = Vec::new();
    let mut children = vec![Vec::new(); nodes.len()];
    for (node, &entity) in model.nodes.iter().zip(&nodes) {
        node.parent
            .map_or(&mut top_nodes, |parent| &mut children[parent])
            .push(entity);
    }
    for (mesh, &entity) in model.meshes.iter().zip(&meshes) {
        children[mesh.node].push(entity);
    }
    if !top_nodes.is_empty() {
        world
            .entity_mut(axes)
            .insert(Children::from_collection_risky(top_nodes));
    }

    for (index, (node, children)) in model.nodes.iter().zip(children).enumerate() {
        let parts = (
            node.name.clone(),
            node.rest,
            Visibility::Inherited,
            ChildOf(node.parent.map_or(axes, |parent| nodes[parent])),
            PartOf { root, node: index },
            node.target,
            AnimatedBy(root),
            PositionOffset::default(),
            AnimatedProperties::default(),
        );
        if children.is_empty() {
            spawn_linked(world, nodes[index], parts);
        } else {
            spawn_linked(
                world,
                nodes[index],
                (parts, Children::from_collection_risky(children)),
            );
        }
    }
    for (mesh, &entity) in model.meshes.iter().zip(&meshes) {
        let parts = (
            mesh.name.clone(),
            Mesh3d(mesh.mesh.clone()),
            if mesh.visible {
                Visibility::Inherited
            } else {
                Visibility::Hidden
            },
            ChildOf(nodes[mesh.node]),
            PartOf {
                root,
                node: mesh.node,
            },
        );
        if let Some(skin) = &mesh.skin {
            let skinned = SkinnedMesh {
                inverse_bindposes: skin.inverse_bindposes.clone(),
                joints: skin.joints.iter().map(|&node| nodes[node]).collect(),
            };
            spawn_linked(world, entity, (parts, skinned, DynamicSkinnedMeshBounds));
        } else {
            spawn_linked(world, entity, parts);
        }
    }

    let node_extras = model.nodes.iter().map(|node| &node.extras).zip(&nodes);
    let mesh_extras = model.meshes.iter().map(|mesh| &mesh.extras).zip(&meshes);
    let extras: Vec<_> = node_extras
        .chain(mesh_extras)
        .filter(|(extras, _)| !extras.is_empty())
        .map(|(extras, &entity)| (extras, entity))
        .collect();
    let references = reference::spawn_all(world, root, &model, &nodes);
    world.entity_mut(root).insert(MdlInstance {
        model: model.clone(),
        supermodels: model.supermodel.is_none().then(Vec::new),
        axes,
        nodes,
        meshes,
        references,
        is_shown: false,
        is_ready: false,
    });
    // Last, so that their hooks and observers find the whole instance.
    for (extras, entity) in extras.into_iter().chain([(&model.extras, root)]) {
        if let Ok(mut entity) = world.get_entity_mut(entity) {
            extras.add_to(&mut entity);
        }
    }
}

fn spawn_linked(world: &mut World, entity: Entity, bundle: impl Bundle) {
    let mut entity = world
        .spawn_empty_at(entity)
        .expect("the id was just allocated");
    entity.insert_with_relationship_hook_mode(bundle, RelationshipHookMode::Skip);
}

/// Removes all that [`build`] made. What is attached stays, and waits for the next model.
pub(super) fn tear_down(world: &mut World, root: Entity) {
    attach::unseat_all(world, root);
    let Some(instance) = world
        .get_entity_mut(root)
        .ok()
        .and_then(|mut root| root.take::<MdlInstance>())
    else {
        return;
    };
    instance
        .model
        .extras
        .remove_from(&mut world.entity_mut(root));
    // The user may have despawned it already.
    let _ = world.try_despawn(instance.axes);
}
