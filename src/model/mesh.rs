//! Triangles, and how they move.

use glam::Mat4;

use super::Shapes;

/// The most joints of one skin, which is as many as Bevy draws.
pub(crate) const MAX_JOINTS: usize = 256;

/// Triangles of one material, which belong to a node.
pub(crate) struct Mesh {
    pub node: usize,
    pub geometry: Geometry,
    /// An index into [`Model::materials`](super::Model::materials).
    pub material: usize,
    pub deform: Deform,
    /// Whether it shows until the app chooses another body.
    pub is_drawn: bool,
    /// Coarser versions, from the nearest to the furthest.
    pub levels: Vec<Level>,
}

/// How a mesh's vertices move relative to its node.
pub(crate) enum Deform {
    None,
    /// At most [`MAX_JOINTS`]. One node may stand for several.
    Skin(Vec<Joint>),
    /// Between the geometry's [`shapes`](Geometry::shapes), as the frames of this node say.
    Frames(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    pub node: usize,
    pub inverse_bind: Mat4,
}

/// What takes the place of a mesh's geometry from some distance on.
pub(crate) struct Level {
    /// In the model's units.
    pub distance: f32,
    pub geometry: Geometry,
}

/// At least one triangle. Each list is empty, or has a value for every position.
#[derive(Default)]
pub(crate) struct Geometry {
    pub positions: Vec<[f32; 3]>,
    /// Without any, they are those of the faces, weighted by area.
    pub normals: Vec<[f32; 3]>,
    /// Never empty. V counts from the top of a picture.
    pub uvs: Vec<[f32; 2]>,
    pub lightmap_uvs: Vec<[f32; 2]>,
    /// Display (gamma) values.
    pub colors: Vec<[f32; 3]>,
    /// Indices into the skin's joints. A mesh has these and the weights exactly if it has a skin.
    pub joints: Vec<[u16; 4]>,
    pub weights: Vec<[f32; 4]>,
    /// Whether it is bump-mapped, so that its consumer should work out tangents.
    pub needs_tangents: bool,
    /// Counter-clockwise.
    pub indices: Indices,
    pub shapes: Shapes,
}

/// The corners of triangles, in the width that the importer had them in or that suffices.
pub(crate) enum Indices {
    U16(Vec<u16>),
    U32(Vec<u32>),
}

impl Default for Indices {
    fn default() -> Self {
        Self::U16(Vec::new())
    }
}

impl Indices {
    /// In the narrower type, if that holds them all.
    pub fn of_triangles(triangles: &[[u32; 3]]) -> Self {
        let corners = triangles.as_flattened();
        match corners.iter().max().is_none_or(|&it| it <= u16::MAX.into()) {
            true => Self::U16(corners.iter().map(|&it| it as u16).collect()),
            false => Self::U32(corners.to_vec()),
        }
    }

    /// Widens the list if the index needs it.
    pub fn push(&mut self, index: u32) {
        match (&mut *self, u16::try_from(index)) {
            (Self::U16(list), Ok(narrow)) => list.push(narrow),
            (Self::U16(list), Err(_)) => {
                *self = Self::U32(list.iter().map(|&it| it.into()).chain([index]).collect());
            }
            (Self::U32(list), _) => list.push(index),
        }
    }
}
