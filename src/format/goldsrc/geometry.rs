//! Body groups and their triangles.

use glam::Vec3;

/// A part of the body with its alternatives, such as a choice of heads.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyGroup {
    /// Can be empty or repeated.
    pub name: String,
    /// What one step of this part's choice adds to the game's `body` number.
    pub base: u32,
    /// The alternatives.
    pub submodels: Vec<Submodel>,
}

impl BodyGroup {
    /// The submodel that the game's `body` number picks.
    pub fn choice(&self, body: u32) -> usize {
        (body / self.base.max(1)) as usize % self.submodels.len().max(1)
    }
}

/// One alternative of a [`BodyGroup`]. Without meshes it draws nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Submodel {
    /// Can be empty or repeated.
    pub name: String,
    /// The positions that corners refer to.
    pub vertices: Vec<BoneVector>,
    /// The normals that corners refer to. Some are zero.
    pub normals: Vec<BoneVector>,
    /// The triangles, by texture.
    pub meshes: Vec<Mesh>,
}

/// A position or a normal, in the space of the one bone that moves it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoneVector {
    /// The bone.
    pub bone: u8,
    /// The position or normal.
    pub vector: Vec3,
}

/// Triangles that share a texture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// See [`Model::texture_index`](super::Model::texture_index).
    pub skin_slot: usize,
    /// The file's strips and fans, unrolled. They are clockwise seen from outside.
    pub triangles: Vec<[Corner; 3]>,
}

/// A corner of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Corner {
    /// An index into [`Submodel::vertices`].
    pub vertex: u16,
    /// An index into [`Submodel::normals`].
    pub normal: u16,
    /// Texels from the left and from the top; see [`Texture::uv`](super::Texture::uv).
    pub texel: [i16; 2],
}
