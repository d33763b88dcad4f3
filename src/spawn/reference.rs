//! Models that other models place at their nodes.

use std::iter::successors;

use bevy_asset::{AssetPath, AssetServer};
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use super::{MdlRoot, Warnings};
use crate::{FileRole, MdlWarning, asset::Prototype, format::limits};

/// On the root of a referenced model: what keeps references from multiplying without end.
#[derive(Component, Clone)]
pub(crate) struct Referenced {
    /// The models that lead to this one, outermost first.
    through: Vec<AssetPath<'static>>,
    /// Its share of [`limits::SPAWNED_NODES`], for itself and all that it references.
    allowance: usize,
}

impl Referenced {
    /// One of `shares` equal parts of what the model at `root` may place.
    pub fn share(world: &World, root: Entity, model: &Prototype, shares: usize) -> Self {
        let outermost = Self {
            through: Vec::new(),
            allowance: limits::SPAWNED_NODES.max,
        };
        let mut below = world.get::<Self>(root).cloned().unwrap_or(outermost);
        below.through.push(model.path.clone());
        below.allowance = below.allowance.saturating_sub(model.spawn_cost) / shares.max(1);
        below
    }

    /// One of some equal parts of this allowance.
    pub fn divided(mut self, parts: usize) -> Self {
        self.allowance /= parts;
        self
    }
}

/// On the root of a referenced model whose handle has no path to know a saved copy by.
#[derive(Component, Clone, Reflect)]
#[reflect(Component, Clone)]
pub(super) struct LooseReference;

/// Spawns a root below each node that references a model.
pub(super) fn spawn_all(
    world: &mut World,
    root: Entity,
    model: &Prototype,
    nodes: &[Entity],
) -> Vec<Entity> {
    let references = || {
        model
            .nodes
            .iter()
            .zip(nodes)
            .filter_map(|(node, &entity)| Some((node.reference.as_ref()?, entity)))
    };
    let count = references().count();
    references()
        .filter_map(|(path, node)| match copy_below(world, node, path) {
            Some(copy) => {
                let referenced = allow(world, root, model, path, node, count)?;
                let mut copy = world.entity_mut(copy);
                if let Some(loose) = model.loose_models.get(path) {
                    copy.insert(MdlRoot(loose.clone()));
                }
                Some(copy.insert(referenced).id())
            }
            None => spawn_referenced(world, root, model, path, node, count),
        })
        .collect()
}

/// Spawns the model at `path` below a node of the instance at `root`, if the limits [`allow`] it.
pub(crate) fn spawn_referenced(
    world: &mut World,
    root: Entity,
    model: &Prototype,
    path: &AssetPath<'static>,
    node: Entity,
    shares: usize,
) -> Option<Entity> {
    let referenced = allow(world, root, model, path, node, shares)?;
    if let Some(loose) = model.loose_models.get(path) {
        let root = (
            MdlRoot(loose.clone()),
            LooseReference,
            referenced,
            ChildOf(node),
        );
        return Some(world.spawn(root).id());
    }
    // The loader has approved the path, and has asked for it unless that closed a cycle.
    let server = world.resource::<AssetServer>();
    let load = || server.load_builder().override_unapproved().load(path);
    let handle = server.get_handle(path).unwrap_or_else(load);
    Some(
        world
            .spawn((MdlRoot(handle), referenced, ChildOf(node)))
            .id(),
    )
}

/// The root that was cloned or restored along with `node`, for the model at `path`.
fn copy_below(world: &World, node: Entity, path: &AssetPath) -> Option<Entity> {
    world.get::<Children>(node)?.iter().find(|&child| {
        let root = world.get::<MdlRoot>(child);
        root.is_some_and(|root| root.0.path() == Some(path))
            || world.get::<LooseReference>(child).is_some()
    })
}

/// Gives a reference one of `shares` equal parts of the allowance of the instance at `root`.
/// Warns instead if it would multiply without end.
fn allow(
    world: &mut World,
    root: Entity,
    model: &Prototype,
    path: &AssetPath<'static>,
    node: Entity,
    shares: usize,
) -> Option<Referenced> {
    let below = Referenced::share(world, root, model, shares);

    // Bevy walks hierarchies by recursion.
    let mut line = successors(Some(node), |&node| world.get(node).map(ChildOf::parent));
    let is_too_deep = line.nth(limits::DEPTH.max).is_some();
    if is_too_deep || below.through.contains(path) || below.through.len() >= limits::CHAIN.max {
        let warning = MdlWarning::EndlessChain {
            role: FileRole::Model,
            name: path.to_string(),
        };
        world
            .resource_mut::<Warnings>()
            .once(format!("{}: {warning}", model.path));
        return None;
    }
    if below.allowance == 0 {
        warn_past_limit(world, &below);
        return None;
    }
    Some(below)
}

/// Whether `model` may spawn at `root`. A reference past its allowance is despawned.
pub(super) fn admit(world: &mut World, root: Entity, model: &Prototype) -> bool {
    let refused = world
        .get::<Referenced>(root)
        .filter(|referenced| model.spawn_cost > referenced.allowance);
    let Some(referenced) = refused.cloned() else {
        return true;
    };
    warn_past_limit(world, &referenced);
    world.despawn(root);
    false
}

fn warn_past_limit(world: &mut World, referenced: &Referenced) {
    let (outermost, limit) = (&referenced.through[0], limits::SPAWNED_NODES);
    let message = format!(
        "{outermost}: some referenced models are left out, to stay within {} {}",
        limit.max, limit.what
    );
    world.resource_mut::<Warnings>().once(message);
}
