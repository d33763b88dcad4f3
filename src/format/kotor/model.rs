//! A model and its tree of nodes.

use std::sync::Arc;

use glam::{Affine3A, Quat, Vec3};

use super::{
    Animation, Emitter, Mesh, MeshKind,
    stored::{Stored, StoredModel, StoredNode},
    words::word_enum,
};
use crate::format::FormatError;

/// A node's name, shared with the animations that drive it. Names compare without regard to ASCII
/// case, need not be unique, and may be empty or hold spaces.
pub type NodeName = Arc<str>;

/// Everything in an MDL and its MDX, or in a text model.
///
/// A model that was read also remembers what only the writers need, such as tangents, boxes and
/// counts. They write that back while the fields that it follows from are unchanged, and derive it
/// otherwise. Comparing models ignores it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Often, but not always, the name of the file and of the root node.
    pub name: String,
    /// The model whose animations this one inherits.
    pub supermodel: Option<String>,
    /// What the model is for. Only a hint.
    pub classification: Classification,
    /// A number of unknown meaning.
    pub subclass: u8,
    /// Whether fog covers the model.
    pub affected_by_fog: bool,
    /// Multiplies the position keys that the model inherits. Readers turn 0 into 1.
    pub animation_scale: f32,
    /// The node at and below which inherited animations apply: `neck_g` in a head, or else 0.
    pub inheritance_root: usize,
    /// In tree order: depth first, parents before children, the root at 0.
    pub nodes: Vec<Node>,
    /// The model's own animations. Of those with one name, the first counts.
    pub animations: Vec<Animation>,
    /// Names that the file lists and that no node or animation uses.
    pub unused_names: Vec<NodeName>,
    /// Faults that the reader got past. They are not written.
    pub warnings: Vec<FormatError>,
    pub(crate) stored: Stored<StoredModel>,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            name: String::new(),
            supermodel: None,
            classification: Classification::Other,
            subclass: 0,
            affected_by_fog: true,
            animation_scale: 1.0,
            inheritance_root: 0,
            nodes: Vec::new(),
            animations: Vec::new(),
            unused_names: Vec::new(),
            warnings: Vec::new(),
            stored: Stored::default(),
        }
    }
}

impl Model {
    /// The index of the first node of a name.
    pub fn find_node(&self, name: &str) -> Option<usize> {
        self.nodes
            .iter()
            .position(|node| node.name.eq_ignore_ascii_case(name))
    }

    /// Renames the model and its root node, also where animations name them.
    pub fn rename(&mut self, name: &str) {
        let old_name = std::mem::replace(&mut self.name, name.to_owned());
        let Some(root) = self.nodes.first_mut() else {
            return;
        };
        let old_root = std::mem::replace(&mut root.name, name.into());
        for animation in &mut self.animations {
            let is_root = |old: &str| animation.root.eq_ignore_ascii_case(old);
            if is_root(&old_name) || is_root(&old_root) {
                animation.root = name.to_owned();
            }
            for node in animation.nodes.iter_mut().filter(|it| it.target == Some(0)) {
                node.name = root.name.clone();
            }
        }
    }

    /// The name of the model that stands at a node. A reference below an emitter only marks that
    /// emitter's target, and so does the placeholder `fx_ref`.
    pub fn referenced_model(&self, index: usize) -> Option<&String> {
        let node = self.nodes.get(index)?;
        let parent = node.parent.and_then(|parent| self.nodes.get(parent));
        match (&node.kind, parent.map(|parent| &parent.kind)) {
            (_, Some(NodeKind::Emitter(_))) => None,
            (NodeKind::Reference(reference), _) => reference
                .model
                .as_ref()
                .filter(|name| !name.eq_ignore_ascii_case("fx_ref")),
            _ => None,
        }
    }

    /// Each node's transform to model space, at rest. One of scale 0 cannot be inverted.
    pub fn rest_transforms(&self) -> Vec<Affine3A> {
        self.compose(Node::transform)
    }

    /// [`rest_transforms`](Self::rest_transforms) as if every scale were 1.
    pub(crate) fn unscaled_transforms(&self) -> Vec<Affine3A> {
        self.compose(|node| Affine3A::from_rotation_translation(node.orientation, node.position))
    }

    fn compose(&self, local: impl Fn(&Node) -> Affine3A) -> Vec<Affine3A> {
        let mut transforms = Vec::<Affine3A>::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let parent = node.parent.and_then(|parent| transforms.get(parent));
            transforms.push(parent.copied().unwrap_or_default() * local(node));
        }
        transforms
    }
}

word_enum! {
    /// What a model is for.
    Classification {
        /// Rooms, items and anything else.
        Other = "other",
        /// A visual effect.
        Effect = "effect",
        /// A tile.
        Tile = "tile",
        /// A body, head or creature.
        Character = "character",
        /// A door.
        Door = "door",
        /// A lightsaber.
        Lightsaber = "lightsaber",
        /// A placeable object.
        Placeable = "placeable",
        /// A flying creature or craft.
        Flyer = "flyer",
    }
}

/// A place in the tree, and what stands there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Its name.
    pub name: NodeName,
    /// An index below this node's own. Only the root has none.
    pub parent: Option<usize>,
    /// The number by which the games match it with a supermodel's node. Text has one only
    /// in the comments that [`write_text`](super::write_text) adds.
    pub part_number: Option<u16>,
    /// At rest, in the parent's space.
    pub position: Vec3,
    /// At rest, of unit length.
    pub orientation: Quat,
    /// At rest. 0 switches a lightsaber's blade off.
    pub scale: f32,
    /// What stands here.
    pub kind: NodeKind,
    pub(crate) stored: Stored<Option<StoredNode>>,
}

impl Default for Node {
    fn default() -> Self {
        Self {
            name: NodeName::default(),
            parent: None,
            part_number: None,
            position: Vec3::ZERO,
            orientation: Quat::IDENTITY,
            scale: 1.0,
            kind: NodeKind::Dummy,
            stored: Stored::default(),
        }
    }
}

impl Node {
    /// The transform to the parent's space, at rest.
    pub fn transform(&self) -> Affine3A {
        let scale = Vec3::splat(self.scale);
        Affine3A::from_scale_rotation_translation(scale, self.orientation, self.position)
    }

    /// Its mesh, of any kind.
    pub fn mesh(&self) -> Option<&Mesh> {
        match &self.kind {
            NodeKind::Mesh(mesh) => Some(mesh),
            _ => None,
        }
    }
}

/// What stands at a node.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum NodeKind {
    /// Nothing: a bone, a hook or a group.
    #[default]
    Dummy,
    /// Triangles. [`Mesh::kind`] tells skins, dangly meshes, walkmeshes and blades apart.
    Mesh(Box<Mesh>),
    /// A point light.
    Light(Box<Light>),
    /// A source of particles.
    Emitter(Box<Emitter>),
    /// Another model.
    Reference(Reference),
}

impl NodeKind {
    /// What text models call it.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Dummy => "dummy",
            Self::Light(_) => "light",
            Self::Emitter(_) => "emitter",
            Self::Reference(_) => "reference",
            Self::Mesh(mesh) => match mesh.kind {
                MeshKind::Rigid => "trimesh",
                MeshKind::Skin(_) => "skin",
                MeshKind::Dangly(_) => "danglymesh",
                MeshKind::Walkmesh(_) => "aabb",
                MeshKind::Saber => "lightsaber",
            },
        }
    }
}

/// A point light.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// May be negative, to darken.
    pub color: Vec3,
    /// How far it reaches.
    pub radius: f32,
    /// Multiplies the colour.
    pub multiplier: f32,
    /// How far its shadows reach.
    pub shadow_radius: f32,
    /// Lifts the point that shadows are cast from.
    pub vertical_displacement: f32,
    /// Which lights the games keep when there are too many.
    pub priority: i32,
    /// Whether it lights all sides of a surface alike.
    pub ambient_only: bool,
    /// 1 lights rooms and objects. 2 and 0 light only objects, the room's share being baked.
    pub dynamic_type: u32,
    /// Whether it lights objects that move.
    pub affects_dynamic: bool,
    /// Whether it casts shadows.
    pub shadow: bool,
    /// Whether it fades in and out instead of switching.
    pub fading: bool,
    /// The stored flare flag. It is unreliable: go by [`flares`](Self::flares).
    pub flare_flag: bool,
    /// The distance within which flares show.
    pub flare_radius: f32,
    /// The sprites of its lens flare.
    pub flares: Vec<Flare>,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            color: Vec3::ONE,
            radius: 5.0,
            multiplier: 1.0,
            shadow_radius: 0.0,
            vertical_displacement: 0.0,
            priority: 5,
            ambient_only: false,
            dynamic_type: 1,
            affects_dynamic: true,
            shadow: false,
            fading: false,
            flare_flag: false,
            flare_radius: 0.0,
            flares: Vec::new(),
        }
    }
}

/// One sprite of a lens flare.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flare {
    /// Its texture.
    pub texture: Option<String>,
    /// Its size.
    pub size: f32,
    /// Its place on the line through the light and the centre of the screen.
    pub position: f32,
    /// Its difference from the light's colour.
    pub color_shift: Vec3,
}

/// Another model, placed at a node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reference {
    /// Its name. It may be a placeholder such as `fx_ref`.
    pub model: Option<String>,
    /// Whether the games may move it to another object.
    pub reattachable: bool,
}
