//! Triangle meshes of every kind.

use glam::{Affine3A, Quat, Vec2, Vec3};

use super::stored::{Stored, StoredMesh, StoredTree};

/// Triangles and their surface.
///
/// Each vertex attribute is empty, or as long as [`positions`](Self::positions).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// How it moves, or what else it is for.
    pub kind: MeshKind,
    /// In the node's space.
    pub positions: Vec<[f32; 3]>,
    /// Of about unit length: readers replace any that are not.
    pub normals: Vec<[f32; 3]>,
    /// For the texture. v = 0 is the bottom of the picture.
    pub uvs: Vec<[f32; 2]>,
    /// For the lightmap.
    pub lightmap_uvs: Vec<[f32; 2]>,
    /// For the third and fourth texture.
    pub extra_uvs: [Vec<[f32; 2]>; 2],
    /// Red, green and blue.
    pub colors: Vec<[f32; 3]>,
    /// Indices of vertices, counter-clockwise from the front.
    pub triangles: Vec<[u32; 3]>,
    /// One for each triangle; a missing one counts as 0. In a walkmesh, a row of `surfacemat.2da`.
    pub face_materials: Vec<u32>,
    /// Without an extension.
    pub texture: Option<String>,
    /// Without an extension. It applies only if [`lightmapped`](Self::lightmapped).
    pub lightmap: Option<String>,
    /// The third and fourth texture.
    pub extra_textures: [Option<String>; 2],
    /// Tints dynamic light.
    pub diffuse: Vec3,
    /// Tints ambient light.
    pub ambient: Vec3,
    /// Adds to the light that multiplies the texture.
    pub self_illumination: Vec3,
    /// Multiplies opacity. It can lie outside 0 to 1.
    pub alpha: f32,
    /// Probably the order in which transparent meshes are drawn.
    pub transparency_hint: u32,
    /// Scrolling of the texture.
    pub uv_animation: Option<UvAnimation>,
    /// Whether it has a tangent space, which marks it as bump-mapped. Compilers disagree on the
    /// signs of the vectors, so only the writers see them.
    pub tangent_space: bool,
    /// Whether it is drawn. Walkmeshes never are, whatever this says.
    pub render: bool,
    /// Whether it casts shadows.
    pub shadow: bool,
    /// Whether the lightmap applies.
    pub lightmapped: bool,
    /// Whether the texture turns with a tile.
    pub rotate_texture: bool,
    /// Whether it is distant scenery.
    pub background_geometry: bool,
    /// Whether it casts shafts of light.
    pub beaming: bool,
    /// Only in KotOR 2.
    pub dirt: Dirt,
    /// Whether it is left out of a hologram. Only in KotOR 2.
    pub hide_in_hologram: bool,
    pub(crate) stored: Stored<StoredMesh>,
}

impl Default for Mesh {
    fn default() -> Self {
        Self {
            kind: MeshKind::Rigid,
            positions: Vec::new(),
            normals: Vec::new(),
            uvs: Vec::new(),
            lightmap_uvs: Vec::new(),
            extra_uvs: Default::default(),
            colors: Vec::new(),
            triangles: Vec::new(),
            face_materials: Vec::new(),
            texture: None,
            lightmap: None,
            extra_textures: Default::default(),
            diffuse: Vec3::splat(0.8),
            ambient: Vec3::splat(0.2),
            self_illumination: Vec3::ZERO,
            alpha: 1.0,
            transparency_hint: 0,
            uv_animation: None,
            tangent_space: false,
            render: true,
            shadow: false,
            lightmapped: false,
            rotate_texture: false,
            background_geometry: false,
            beaming: false,
            dirt: Dirt::default(),
            hide_in_hologram: false,
            stored: Stored::default(),
        }
    }
}

impl Mesh {
    /// How many vertices a [`MeshKind::Saber`] has.
    pub const SABER_VERTICES: usize = 176;

    /// The triangles of a [`MeshKind::Saber`], which draw the still blade.
    #[rustfmt::skip]
    pub const SABER_TRIANGLES: [[u32; 3]; 12] = [
        [0, 4, 5], [0, 5, 1], [1, 5, 6], [1, 6, 2], [2, 6, 7], [2, 7, 3],
        [88, 92, 93], [88, 93, 89], [89, 93, 94], [89, 94, 90], [90, 94, 95], [90, 95, 91],
    ];

    /// Whether it is meant to be seen: its render flag is set, and it is no walkmesh.
    pub fn is_visible(&self) -> bool {
        self.render && !matches!(self.kind, MeshKind::Walkmesh(_))
    }
}

/// How a mesh moves, or what else it is for.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum MeshKind {
    /// It follows its node.
    #[default]
    Rigid,
    /// It follows bones.
    Skin(Skin),
    /// It lags behind its node, as hair and cloth do.
    Dangly(Dangly),
    /// It is walked on and never drawn. Files call this `aabb`.
    Walkmesh(Walkmesh),
    /// A lightsaber's blade: two halves of 88 vertices in columns of four from hilt to tip. Each
    /// half is the centre line, the outer edge, and 20 copies of the centre line for the trail.
    Saber,
}

/// Scrolling of a texture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UvAnimation {
    /// The direction and speed.
    pub direction: Vec2,
    /// How far it shakes.
    pub jitter: f32,
    /// How fast it shakes.
    pub jitter_speed: f32,
}

/// KotOR 2's overlay of dirt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dirt {
    /// Whether it applies.
    pub enabled: bool,
    /// The number of its texture.
    pub texture: u16,
    /// The number of the space that it is mapped in.
    pub coordinate_space: u16,
}

/// How vertices follow bones. The skin node's own transform does not apply on top.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// The bones that vertices name.
    pub bones: Vec<Bone>,
    /// For each vertex, indices into [`bones`](Self::bones); 0 where the weight is 0.
    pub joints: Vec<[u16; 4]>,
    /// For each vertex. They sum to 1, or are all 0 for a vertex that follows the skin's own node.
    pub weights: Vec<[f32; 4]>,
}

/// A node that moves part of a skin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bone {
    /// An index into [`Model::nodes`](super::Model::nodes).
    pub node: usize,
    /// The rotation of [`inverse_bind`](Self::inverse_bind).
    pub rotation: Quat,
    /// The translation of [`inverse_bind`](Self::inverse_bind).
    pub translation: Vec3,
}

impl Bone {
    /// The transform from the skin node's space to the bone's.
    pub fn inverse_bind(&self) -> Affine3A {
        Affine3A::from_rotation_translation(self.rotation, self.translation)
    }
}

/// How vertices lag behind their node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dangly {
    /// For each vertex, from 0 to 255. 0 pins it.
    pub constraints: Vec<f32>,
    /// How far a vertex may stray.
    pub displacement: f32,
    /// How hard it is pulled back.
    pub tightness: f32,
    /// How quickly it swings.
    pub period: f32,
}

/// What a walkmesh has besides its triangles.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Walkmesh {
    /// Boxes round the triangles, the root first and parents before children. The binary writer
    /// builds one if this is empty, and both writers do if the mesh has changed since it was read
    /// and this has not.
    pub tree: Vec<AabbNode>,
    /// Only text models hold these.
    pub room_links: Vec<RoomLink>,
    pub(crate) stored: Stored<Option<Box<StoredTree>>>,
}

/// A box in a walkmesh's tree, in the node's space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AabbNode {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
    /// What it holds.
    pub content: AabbContent,
}

/// What a box of a walkmesh's tree holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AabbContent {
    /// An index into [`Mesh::triangles`].
    Triangle(u32),
    /// Indices into [`Walkmesh::tree`], above the box's own.
    Children([u32; 2]),
}

/// An edge of a walkmesh that leads to another room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RoomLink {
    /// 3 × triangle + corner.
    pub edge: u32,
    /// The room's place in the layout.
    pub room: u32,
}
