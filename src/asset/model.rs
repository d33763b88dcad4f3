//! The [`Mdl`] asset, which is the same whatever the format.

use std::{fmt, sync::Arc};

use bevy_animation::AnimationTargetId;
use bevy_asset::{Asset, AssetPath, Handle};
use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_mesh::{Mesh, skinning::SkinnedMeshInverseBindposes};
use bevy_pbr::StandardMaterial;
use bevy_platform::collections::HashMap;
use bevy_reflect::TypePath;
use bevy_transform::components::Transform;
use bevy_world_serialization::WorldAsset;

use super::{ClipOwner, Extras, Kept, MdlAnimation, MdlPicture};
use crate::{
    format::Format,
    model::{MdlWarning, Property},
};

/// A loaded model. Spawn it with [`MdlRoot`](crate::MdlRoot).
///
/// The `Mdl` of a KotOR template has no nodes, meshes or animations. An instance of it has those of the body
/// that the template chooses.
#[derive(Asset, Clone, TypePath)]
pub struct Mdl {
    pub(crate) model: Arc<Prototype>,
    /// The whole chain, nearest first.
    pub(crate) supermodels: Arc<[Arc<Prototype>]>,
    #[dependency]
    pub(crate) supermodel: Option<Handle<Mdl>>,
    /// The models that it places or emits.
    #[dependency]
    pub(crate) referenced: Vec<Handle<Mdl>>,
    pub(crate) warnings: Arc<[MdlWarning]>,
    pub(crate) scene: Option<Handle<WorldAsset>>,
    pub(crate) kept: Kept,
}

impl fmt::Debug for Mdl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mdl")
            .field("path", &self.model.path)
            .finish_non_exhaustive()
    }
}

impl Mdl {
    /// A model without supermodels, referenced models or a scene.
    pub(crate) fn new(model: Arc<Prototype>, warnings: &[MdlWarning]) -> Self {
        Self {
            model,
            supermodels: Arc::default(),
            supermodel: None,
            referenced: Vec::new(),
            warnings: warnings.into(),
            scene: None,
            kept: Kept::default(),
        }
    }

    /// The format of the file.
    pub fn format(&self) -> Format {
        self.model.format
    }

    /// The nodes, parents before children.
    pub fn nodes(&self) -> &[MdlNode] {
        &self.model.nodes
    }

    /// The meshes that can be drawn.
    pub fn meshes(&self) -> &[MdlMesh] {
        &self.model.meshes
    }

    /// The pictures that were found for it, in all of its skins. Those that were not are among its
    /// [`warnings`](Self::warnings).
    pub fn pictures(&self) -> &[MdlPicture] {
        &self.model.pictures
    }

    /// The model's own animations. An [`MdlInstance`](crate::MdlInstance) lists the inherited ones too.
    pub fn animations(&self) -> &[MdlAnimation] {
        &self.model.animations
    }

    /// One of the model's own animations, by name in any case.
    pub fn animation(&self, name: &str) -> Option<&MdlAnimation> {
        self.model
            .animation_index(name)
            .map(|index| &self.model.animations[index])
    }

    /// The model that this one inherits animations from.
    ///
    /// As a rule it has only nodes and animations, and its handle has no path. If the app had
    /// already asked for that file, this is the app's own asset.
    pub fn supermodel(&self) -> Option<&Handle<Mdl>> {
        self.supermodel.as_ref()
    }

    /// Converts the nodes' axes and units, which are the game's, to Bevy's: Y up, facing -Z, in metres.
    pub fn to_bevy_axes(&self) -> Transform {
        self.model.axes
    }

    /// What was missing or faulty, though the model still loaded.
    pub fn warnings(&self) -> &[MdlWarning] {
        &self.warnings
    }

    /// A component that the root of every instance gets.
    pub fn get<C: Component>(&self) -> Option<&C> {
        self.model.extras.get()
    }

    /// The model as a scene, for a `WorldAssetRoot`.
    pub fn scene(&self) -> Option<&Handle<WorldAsset>> {
        self.scene.as_ref()
    }

    /// The model and then its supermodels.
    pub(crate) fn chain(&self) -> impl Iterator<Item = &Arc<Prototype>> + Clone {
        std::iter::once(&self.model).chain(&*self.supermodels)
    }
}

/// What one file gives an [`Mdl`]. Its instances and its heirs share it.
pub(crate) struct Prototype {
    pub path: AssetPath<'static>,
    pub format: Format,
    pub axes: Transform,
    pub nodes: Vec<MdlNode>,
    pub meshes: Vec<MdlMesh>,
    pub pictures: Vec<MdlPicture>,
    pub animations: Vec<MdlAnimation>,
    /// The id of each binding that a node or a track has.
    pub targets: Vec<Option<AnimationTargetId>>,
    /// By lower-case name. The first of a name wins.
    pub animation_indices: HashMap<Box<str>, usize>,
    /// The indices of the animations that start by themselves.
    pub autoplaying: Vec<usize>,
    /// Names that stand for a node of another name, if no node has them.
    pub node_aliases: Vec<(&'static str, usize)>,
    /// The size of this skeleton relative to the supermodel's.
    pub animation_scale: f32,
    /// Marks the position offsets in this model's clips.
    pub owner: ClipOwner,
    /// What an instance counts as, against [`SPAWNED_NODES`](crate::format::limits::SPAWNED_NODES).
    pub spawn_cost: usize,
    /// The root entity has these while it shows this model. They replace any of the same type, so
    /// what users set belongs in other components.
    pub extras: Extras,
    /// It only describes what to show, and a plugin picks the model that stands in for it.
    pub is_blueprint: bool,
    /// The referenced models that the server does not know by their paths.
    pub loose_models: HashMap<AssetPath<'static>, Handle<Mdl>>,
    pub kept: Kept,
}

impl Prototype {
    pub fn new(path: AssetPath<'static>, format: Format) -> Self {
        Self {
            owner: ClipOwner::of(&path),
            path,
            format,
            axes: Transform::IDENTITY,
            nodes: Vec::new(),
            meshes: Vec::new(),
            pictures: Vec::new(),
            animations: Vec::new(),
            targets: Vec::new(),
            animation_indices: HashMap::new(),
            autoplaying: Vec::new(),
            node_aliases: Vec::new(),
            animation_scale: 1.0,
            spawn_cost: 0,
            extras: Extras::default(),
            is_blueprint: false,
            loose_models: HashMap::new(),
            kept: Kept::default(),
        }
    }

    /// The first node of this name in any case, or else the one that the name stands for.
    pub fn node_index(&self, name: &str) -> Option<usize> {
        let by_name = (self.nodes.iter()).position(|node| node.name().eq_ignore_ascii_case(name));
        let mut aliases = self.node_aliases.iter();
        by_name.or_else(|| {
            aliases.find_map(|&(alias, index)| alias.eq_ignore_ascii_case(name).then_some(index))
        })
    }

    pub fn animation_index(&self, name: &str) -> Option<usize> {
        self.animation_indices
            .get(name.to_ascii_lowercase().as_str())
            .copied()
    }
}

/// A node, bone, tag or attachment point of an [`Mdl`]. It spawns as one entity.
#[derive(Debug)]
pub struct MdlNode {
    pub(crate) name: Name,
    pub(crate) parent: Option<usize>,
    pub(crate) rest: Transform,
    /// What a clip fades in from, before any has set the property.
    pub(crate) rest_properties: Vec<(Property, Vec3)>,
    pub(crate) target: AnimationTargetId,
    /// A model that spawns below this node.
    pub(crate) reference: Option<AssetPath<'static>>,
    pub(crate) extras: Extras,
}

impl MdlNode {
    /// The name. It may be empty, or shared with other nodes.
    pub fn name(&self) -> &str {
        self.name.as_str()
    }

    /// The parent's index in [`Mdl::nodes`].
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// The transform relative to the parent while nothing plays.
    pub fn rest(&self) -> Transform {
        self.rest
    }

    /// The id by which clips find this node. As a rule, it is made from the node's path of lower-case names.
    pub fn target(&self) -> AnimationTargetId {
        self.target
    }

    /// A component that this node's entity gets, such as a light.
    pub fn get<C: Component>(&self) -> Option<&C> {
        self.extras.get()
    }
}

/// A mesh of an [`Mdl`]. It spawns as a child of its node's entity.
#[derive(Debug)]
pub struct MdlMesh {
    pub(crate) name: Name,
    pub(crate) node: usize,
    pub(crate) mesh: Handle<Mesh>,
    pub(crate) material: Handle<StandardMaterial>,
    pub(crate) skin: Option<Skin>,
    /// Whether it spawns visible.
    pub(crate) visible: bool,
    /// How many vertices an effect moves, in a copy of the mesh for each instance.
    pub(crate) reshaped_vertices: usize,
    pub(crate) extras: Extras,
}

impl MdlMesh {
    /// The index in [`Mdl::nodes`] of the node that owns it.
    pub fn node(&self) -> usize {
        self.node
    }

    /// The vertices and triangles.
    pub fn mesh(&self) -> &Handle<Mesh> {
        &self.mesh
    }

    /// As much of its surface as a `StandardMaterial` can show. Instances do not use this one.
    pub fn material(&self) -> &Handle<StandardMaterial> {
        &self.material
    }

    /// A component that this mesh's entity gets.
    pub fn get<C: Component>(&self) -> Option<&C> {
        self.extras.get()
    }
}

/// The joints of a skinned mesh. Meshes may share one.
#[derive(Clone, Debug)]
pub(crate) struct Skin {
    /// Node indices. One node may stand several times.
    pub joints: Arc<[usize]>,
    pub inverse_bindposes: Handle<SkinnedMeshInverseBindposes>,
}
