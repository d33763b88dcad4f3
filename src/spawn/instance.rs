//! What a spawned model consists of.

use std::{fmt, sync::Arc};

use bevy_ecs::prelude::*;
use bevy_platform::collections::HashSet;
use bevy_reflect::prelude::*;

use crate::{
    MdlAnimation,
    asset::{ClipOwner, Prototype},
};

/// Finds the parts of a spawned model. An [`MdlRoot`](super::MdlRoot) has this while its entities exist.
#[derive(Component, Clone, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
#[component(clone_behavior = Ignore)]
pub struct MdlInstance {
    pub(crate) model: Arc<Prototype>,
    /// Nearest first.
    pub(crate) supermodels: Arc<[Arc<Prototype>]>,
    /// The parent of the nodes, which converts their axes. It is new each time the model is built.
    pub(crate) axes: Entity,
    pub(crate) nodes: Vec<Entity>,
    pub(crate) meshes: Vec<Entity>,
    /// The roots of the referenced models.
    pub(crate) references: Vec<Entity>,
    pub(crate) is_shown: bool,
    pub(crate) is_ready: bool,
}

impl fmt::Debug for MdlInstance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MdlInstance")
            .field("path", &self.model.path)
            .field("is_ready", &self.is_ready)
            .finish_non_exhaustive()
    }
}

impl MdlInstance {
    /// The entity of the first node of this name, in any case.
    pub fn node(&self, name: &str) -> Option<Entity> {
        Some(self.nodes[self.model.node_index(name)?])
    }

    /// The entity of each of [`Mdl::nodes`](crate::Mdl::nodes).
    pub fn nodes(&self) -> &[Entity] {
        &self.nodes
    }

    /// The entity of each of [`Mdl::meshes`](crate::Mdl::meshes).
    pub fn meshes(&self) -> &[Entity] {
        &self.meshes
    }

    /// The animation of this name, in any case: the model's own, or the nearest supermodel's.
    pub fn animation(&self, name: &str) -> Option<&MdlAnimation> {
        self.chain()
            .find_map(|model| Some(&model.animations[model.animation_index(name)?]))
    }

    /// Every animation that can be played by name, the model's own first. Those of a soldier's face
    /// are in [`face_animations`](Self::face_animations) instead.
    pub fn animations(&self) -> impl Iterator<Item = &MdlAnimation> {
        let mut seen = HashSet::new();
        let all = self.chain().flat_map(|model| &model.animations);
        all.filter(move |it| !it.is_of_face && seen.insert(it.name.to_ascii_lowercase()))
    }

    /// The overlays that move the face of an Enemy Territory soldier. They are played by name like any other.
    pub fn face_animations(&self) -> impl Iterator<Item = &MdlAnimation> {
        self.model.animations.iter().filter(|it| it.is_of_face)
    }

    /// Whether [`MdlReady`](super::MdlReady) has been triggered.
    pub fn is_ready(&self) -> bool {
        self.is_ready
    }

    /// The model and then its supermodels.
    pub(crate) fn chain(&self) -> impl Iterator<Item = &Arc<Prototype>> + Clone {
        std::iter::once(&self.model).chain(&*self.supermodels)
    }

    /// How much to scale the offsets in the clips of `owner`: the product of the animation scales up
    /// to that supermodel. A clip from outside the chain, as in a cutscene, is not scaled.
    pub(crate) fn offset_scale(&self, owner: ClipOwner) -> f32 {
        let mut scale = 1.0;
        for model in self.chain() {
            if model.owner == owner {
                return scale;
            }
            scale *= model.animation_scale;
        }
        1.0
    }
}

/// On every node and mesh of a model: the entity with its [`MdlRoot`](super::MdlRoot).
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[component(immutable)]
pub struct PartOf {
    #[entities]
    pub(crate) root: Entity,
    pub(crate) node: usize,
}

impl PartOf {
    /// The entity with the [`MdlRoot`](super::MdlRoot).
    pub fn root(&self) -> Entity {
        self.root
    }

    /// The index in [`Mdl::nodes`](crate::Mdl::nodes) of this node, or of the node that owns this mesh.
    pub fn node(&self) -> usize {
        self.node
    }
}
