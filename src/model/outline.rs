//! A model's parts as its file lists them, for tools that describe it.
//!
//! A [`Model`](super::Model) holds what is drawn. Its nodes are in another order and include some of
//! its own, and its meshes are split by material.

use std::ops::Range;

#[derive(Default)]
pub(crate) struct Outline {
    /// The name inside the file.
    pub name: String,
    /// The game and platform, where the format has several.
    pub variant: Option<String>,
    /// Parents may come after their children.
    pub nodes: Vec<OutlineNode>,
    pub meshes: Vec<OutlineMesh>,
    pub animations: Vec<OutlineAnimation>,
    /// Each texture that is drawn or embedded, once, but not the maps that textures name.
    pub textures: Vec<Named>,
    /// Each reflection or bump map that is missing, and the texture that names it.
    pub missing_maps: Vec<(String, String)>,
    /// The other companions that are missing: what kind of file each is, and its name.
    pub missing: Vec<(&'static str, String)>,
}

/// What a node is, in its format's own word, such as `trimesh` or `tag`.
pub(crate) type NodeKind = &'static str;

pub(crate) struct OutlineNode {
    pub name: String,
    pub kind: NodeKind,
    pub parent: Option<usize>,
}

pub(crate) struct OutlineMesh {
    pub name: String,
    pub vertices: usize,
    pub triangles: usize,
    pub textures: Vec<String>,
    /// Which of [`Model::meshes`](super::Model::meshes) it became. There may be none.
    pub became: Range<usize>,
}

pub(crate) struct OutlineAnimation {
    pub name: String,
    /// In seconds.
    pub length: f32,
    /// The name of each, after its number if it has one.
    pub events: Vec<String>,
}

/// Something that a model names, and the path of the file that holds it.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub name: String,
    pub file: Option<String>,
}

impl Named {
    pub fn new(name: &str, file: Option<String>) -> Self {
        let name = name.to_owned();
        Self { name, file }
    }
}
