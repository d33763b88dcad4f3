//! Making and removing the entities of one instance.

use std::sync::Arc;

use bevy_animation::AnimatedBy;
use bevy_camera::visibility::{DynamicSkinnedMeshBounds, Visibility};
use bevy_ecs::{prelude::*, relationship::RelationshipHookMode};
use bevy_mesh::{Mesh3d, skinning::SkinnedMesh};

use super::{MdlInstance, PartOf, adopt::adopt_copy, attach, reference};
use crate::asset::{AnimatedProperties, MdlMesh, MdlNode, PositionOffset, Prototype, Skin};

/// The entities of an instance.
pub(super) struct Parts {
    pub axes: Entity,
    pub nodes: Vec<Entity>,
    pub meshes: Vec<Entity>,
}

/// Spawns the model below `root`. It is hidden until it can be posed.
pub(super) fn build(
    world: &mut World,
    root: Entity,
    model: Arc<Prototype>,
    supermodels: Arc<[Arc<Prototype>]>,
) {
    let mut extras = Vec::new();
    let Parts {
        axes,
        nodes,
        meshes,
    } = adopt_copy(world, root, &model).unwrap_or_else(|| {
        let parts = spawn_parts(world, root, &model);
        let of_nodes = model.nodes.iter().map(|it| &it.extras).zip(&parts.nodes);
        let of_meshes = model.meshes.iter().map(|it| &it.extras).zip(&parts.meshes);
        let all = of_nodes.chain(of_meshes).filter(|(it, _)| !it.is_empty());
        extras.extend(all.map(|(extras, &entity)| (extras, entity)));
        parts
    });
    let references = reference::spawn_all(world, root, &model, &nodes);
    world.entity_mut(root).insert(MdlInstance {
        model: model.clone(),
        supermodels,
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

fn spawn_parts(world: &mut World, root: Entity, model: &Prototype) -> Parts {
    let axes = (Name::new("Axes"), model.axes, Visibility::Hidden);
    let axes = world.spawn((axes, ChildOf(root))).id();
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
        let parent = ChildOf(node.parent.map_or(axes, |parent| nodes[parent]));
        let parts = (node_parts(root, index, node), parent);
        if children.is_empty() {
            spawn_linked(world, nodes[index], parts);
        } else {
            let children = Children::from_collection_risky(children);
            spawn_linked(world, nodes[index], (parts, children));
        }
    }
    for (mesh, &entity) in model.meshes.iter().zip(&meshes) {
        let parts = (mesh_parts(root, mesh), ChildOf(nodes[mesh.node]));
        match &mesh.skin {
            Some(skin) => spawn_linked(world, entity, (parts, skinned_mesh(skin, &nodes))),
            None => spawn_linked(world, entity, parts),
        }
    }
    Parts {
        axes,
        nodes,
        meshes,
    }
}

pub(super) fn node_parts(root: Entity, index: usize, node: &MdlNode) -> impl Bundle + use<> {
    (
        node.name.clone(),
        node.rest,
        Visibility::Inherited,
        PartOf { root, node: index },
        node.target,
        AnimatedBy(root),
        PositionOffset::default(),
        AnimatedProperties::default(),
    )
}

pub(super) fn mesh_parts(root: Entity, mesh: &MdlMesh) -> impl Bundle + use<> {
    let visibility = match mesh.visible {
        true => Visibility::Inherited,
        false => Visibility::Hidden,
    };
    let node = mesh.node;
    (
        mesh.name.clone(),
        Mesh3d(mesh.mesh.clone()),
        visibility,
        PartOf { root, node },
    )
}

pub(super) fn skinned_mesh(skin: &Skin, nodes: &[Entity]) -> impl Bundle + use<> {
    let skinned = SkinnedMesh {
        inverse_bindposes: skin.inverse_bindposes.clone(),
        joints: skin.joints.iter().map(|&node| nodes[node]).collect(),
    };
    (skinned, DynamicSkinnedMeshBounds)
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
