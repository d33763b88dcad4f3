//! The neutral [`Model`]: what every importer makes, and what the loader and the tool consume.
//!
//! It is plain data in its file's own axes and units. Every number is finite and every index is in
//! range.

mod animation;
mod frames;
mod material;
mod mesh;
mod outline;
mod warning;

use glam::{Affine3A, Quat, Vec3};

pub(crate) use self::{
    animation::{
        Animation, Autoplay, BoneSampler, Channel, Clip, Cue, DeferredClip, Layering, Mixing,
        Property, Source, Track, TrackKeys, defer,
    },
    frames::{FrameKeys, Shapes},
    material::{
        Lighting, Look, Material, Opacity, Stages, Texture, TextureFiles, TextureId, TextureKind,
        Tier, UvMotion,
    },
    mesh::{Deform, Geometry, Indices, Joint, Level, MAX_JOINTS, Mesh},
    outline::{Named, Outline, OutlineAnimation, OutlineMesh, OutlineNode},
};
pub use warning::{FileRole, MdlWarning};

use crate::format::Format;

/// One file's model, whatever its format.
pub(crate) struct Model {
    pub format: Format,
    /// Takes the space of the nodes to Y up, facing -Z, in metres.
    pub axes: Transform,
    /// Parents come before their children.
    pub nodes: Vec<Node>,
    pub bindings: Vec<Binding>,
    /// Only what can be drawn.
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    pub textures: Vec<Texture>,
    pub animations: Vec<Animation>,
    pub supermodel: Option<Supermodel>,
    /// The size of this skeleton relative to the supermodel's.
    pub animation_scale: f32,
    /// Names that stand for a node of another name, if no node has them.
    pub node_aliases: Vec<(&'static str, usize)>,
    /// The models that it places or emits, each once, whether they were found or not.
    pub models: Vec<Named>,
    pub warnings: Vec<MdlWarning>,
    /// The file's own lists, if they were asked for.
    pub outline: Option<Outline>,
}

impl Model {
    /// The first node of a name or alias, in any case.
    pub fn find_node(&self, name: &str) -> Option<usize> {
        let by_name = (self.nodes.iter()).position(|node| node.name.eq_ignore_ascii_case(name));
        let mut aliases = self.node_aliases.iter();
        by_name.or_else(|| {
            aliases.find_map(|&(alias, node)| alias.eq_ignore_ascii_case(name).then_some(node))
        })
    }

    pub fn new(format: Format) -> Self {
        Self {
            format,
            axes: Transform::IDENTITY,
            nodes: Vec::new(),
            bindings: Vec::new(),
            meshes: Vec::new(),
            materials: Vec::new(),
            textures: Vec::new(),
            animations: Vec::new(),
            supermodel: None,
            animation_scale: 1.0,
            node_aliases: Vec::new(),
            models: Vec::new(),
            warnings: Vec::new(),
            outline: None,
        }
    }
}

/// A node, bone, tag or attachment point.
pub(crate) struct Node {
    pub name: String,
    pub parent: Option<usize>,
    /// Relative to the parent, while nothing plays.
    pub rest: Transform,
    /// The values of its other animatable properties while nothing plays.
    pub rest_properties: Vec<(Property, Vec3)>,
    /// The frame that the meshes of its part show while nothing plays, if it has [`Deform::Frames`].
    pub rest_frame: Option<u32>,
    pub binding: BindingId,
    /// The path of a model that is placed at this node.
    pub reference: Option<String>,
}

/// An index into [`Model::bindings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BindingId(pub usize);

/// What ties a track to a node, of this model or of an heir.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binding {
    /// The path of no names.
    Root,
    /// A path with one more name, in lower case. Nodes of any model match by their paths.
    Child(BindingId, String),
    /// This model's node of this index alone, which would otherwise have this path.
    Private(BindingId, usize),
}

/// The model whose animations another inherits.
#[derive(Clone, Debug)]
pub(crate) enum Supermodel {
    /// It is looked for beside its heir and in the search folders.
    Named(String),
    /// It was found at this path.
    Found(String),
    /// All of them were found at these paths, the nearest first. Their own supermodels are among them.
    Several(Vec<String>),
}

/// A scale, then a rotation, then a translation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

impl Transform {
    pub const IDENTITY: Self = Self::new(Vec3::ZERO, Quat::IDENTITY);

    pub const fn new(translation: Vec3, rotation: Quat) -> Self {
        Self {
            translation,
            rotation,
            scale: Vec3::ONE,
        }
    }

    pub fn affine(&self) -> Affine3A {
        Affine3A::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    pub fn is_usable(&self) -> bool {
        self.translation.is_finite() && self.scale.is_finite() && self.rotation.is_normalized()
    }
}
