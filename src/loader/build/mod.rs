//! A neutral [`Model`] to Bevy's assets, the same way for every format.

mod clips;
mod frames;
mod meshes;
mod store;
mod targets;

use bevy_asset::AssetPath;
use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;

pub(super) use self::store::Store;
use self::targets::Targets;
use super::{extras, game::Linked, source::paths, texture};
use crate::{
    asset::{Extras, Frames, MdlFrame, MdlNode, MdlSurface, Prototype},
    import::Leftovers,
    model::{self, MdlWarning, Model, Supermodel},
};

/// A prototype whose parts have no handles yet. Making it needs no `LoadContext`.
pub(super) struct Draft {
    pub prototype: Prototype,
    pub supermodel: Option<Supermodel>,
    pub warnings: Vec<MdlWarning>,
    /// For each of the prototype's meshes.
    meshes: Vec<model::Mesh>,
}

impl Draft {
    /// `frames` has the images of each of the model's textures. A supermodel is not `linked`, and gets
    /// only what its heirs need.
    pub fn new(
        path: AssetPath<'static>,
        model: Model,
        leftovers: Option<Leftovers>,
        frames: &[Frames],
        linked: Option<&Linked>,
    ) -> Self {
        let mut targets = Targets::new(&model.bindings);
        let nodes = model.nodes.into_iter().map(|it| node(it, &mut targets));
        let mut prototype = Prototype {
            axes: transform(model.axes),
            nodes: nodes.collect(),
            node_aliases: model.node_aliases,
            animation_scale: model.animation_scale,
            loose_models: linked.map(Linked::loose_models).unwrap_or_default(),
            ..Prototype::new(path, model.format)
        };
        let surfaces = Vec::from_iter(model.materials.iter().map(|material| {
            let images = |id: model::TextureId| Some(frames[id.0].clone());
            MdlSurface::from(material.map(texture::from_look(material.texture, frames), images))
        }));
        let warnings = Vec::from_iter(model.warnings.iter().map(MdlWarning::normalised));
        for mesh in &model.meshes {
            meshes::add(&mut prototype, mesh, &surfaces[mesh.material]);
        }
        for animation in model.animations {
            clips::add(&mut prototype, animation, &mut targets);
        }
        prototype.targets = targets.into_ids();
        if let Some(leftovers) = leftovers {
            extras::add(&mut prototype, leftovers, frames, &surfaces, linked);
        }
        Self {
            prototype,
            supermodel: model.supermodel,
            warnings,
            meshes: model.meshes,
        }
    }

    /// Makes the meshes and the clips, and hands them to Bevy. Also gives all warnings.
    pub fn finish(self, store: &mut Store) -> (Prototype, Vec<MdlWarning>) {
        let (mut prototype, mut warnings) = (self.prototype, self.warnings);
        meshes::store(&mut prototype, self.meshes, store, &mut warnings);
        clips::store(&mut prototype, store);
        prototype.spawn_cost = spawn_cost(&prototype);
        (prototype, warnings)
    }
}

fn node(node: model::Node, targets: &mut Targets) -> MdlNode {
    let mut extras = Extras::default();
    if let Some(frame) = node.rest_frame {
        extras.insert(MdlFrame::new(frame));
    }
    MdlNode {
        name: Name::new(node.name),
        parent: node.parent,
        rest: transform(node.rest),
        rest_properties: node.rest_properties,
        target: targets.id(node.binding),
        reference: node.reference.as_deref().map(paths::asset_path),
        extras,
    }
}

fn transform(transform: model::Transform) -> Transform {
    Transform {
        translation: transform.translation,
        rotation: transform.rotation,
        scale: transform.scale,
    }
}

/// What an instance holds of its own, in nodes.
fn spawn_cost(model: &Prototype) -> usize {
    const VALUES_PER_NODE: usize = 64;
    let values = model.meshes.iter().map(|mesh| {
        let joints = mesh.skin.as_ref().map_or(0, |skin| skin.joints.len());
        joints + mesh.reshaped_vertices
    });
    model.nodes.len().max(model.meshes.len()) + values.sum::<usize>() / VALUES_PER_NODE
}
