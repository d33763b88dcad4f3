//! What a file holds that only the writers need.
//!
//! Anyone may edit a model's public fields, so each item records what it was read with. The
//! accessors here give it only while that is unchanged, and the writers derive it otherwise.

use std::{
    borrow::Cow,
    fmt,
    mem::{Discriminant, discriminant},
};

use glam::Vec3;

use super::{
    AabbContent, AabbNode, Animation, AnimationNode, Controller, Mesh, MeshKind, Model, Node,
    NodeKind, Walkmesh,
    binary::{Bounds, Face},
    fingerprint::Fingerprint,
};

/// A private field that takes no part in comparing or printing its owner.
#[derive(Clone, Default)]
pub(crate) struct Stored<T>(pub T);

impl<T> PartialEq for Stored<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> fmt::Debug for Stored<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// The node count of a header, which often includes the supermodels' nodes.
#[derive(Clone, Copy)]
pub(crate) struct NodeCount {
    pub declared: u32,
    /// How many nodes the geometry had.
    pub nodes: u32,
}

#[derive(Clone, Default)]
pub(crate) struct StoredModel {
    /// The supermodel that the part numbers and the count were read with.
    pub supermodel: Option<String>,
    pub count: Option<NodeCount>,
    pub bounds: Option<Bounds>,
    pub had_emitter: bool,
    /// A class that [`Classification`](super::Classification) has no value for.
    pub unknown_class: Option<u8>,
    pub had_zero_scale: bool,
}

impl Model {
    pub(super) fn has_emitter(&self) -> bool {
        let mut kinds = self.nodes.iter().map(|node| &node.kind);
        kinds.any(|kind| matches!(kind, NodeKind::Emitter(_)))
    }

    /// Whether it names another supermodel than the one that it was numbered for.
    pub(super) fn has_new_supermodel(&self) -> bool {
        let stored = &self.stored.0;
        let [old, new] =
            [&stored.supermodel, &self.supermodel].map(|name| name.as_deref().unwrap_or_default());
        stored.count.is_some() && !old.eq_ignore_ascii_case(new)
    }

    pub(super) fn stored_count(&self) -> Option<NodeCount> {
        self.stored.0.count.filter(|_| !self.has_new_supermodel())
    }

    /// A model that gains its first emitter needs a larger radius.
    pub(super) fn stored_bounds(&self) -> Option<Bounds> {
        let stored = &self.stored.0;
        (stored.bounds).filter(|_| stored.had_emitter || !self.has_emitter())
    }
}

impl Animation {
    /// The count that its header declares, in a model of so many nodes.
    pub(super) fn declared_count(&self, nodes: usize) -> u32 {
        let stored = self.stored.0.filter(|count| count.nodes as usize == nodes);
        stored.map_or(nodes as u32, |count| count.declared)
    }
}

/// The part number of an animation node that has no target, or differs from it.
#[derive(Clone, Copy)]
pub(crate) struct OwnNumber {
    pub number: u16,
    pub of_target: Option<u16>,
}

impl AnimationNode {
    /// The number that it was read with, while its target's is still the same.
    pub(super) fn own_number(&self, of_target: Option<u16>) -> Option<u16> {
        let stored = self.stored.0.filter(|own| own.of_target == of_target);
        stored.map(|own| own.number)
    }
}

#[derive(Clone)]
pub(crate) struct StoredNode {
    pub name_index: u16,
    pub kind: Discriminant<NodeKind>,
    /// The [`bit`](super::ControllerId::bit) of each controller that it had.
    pub present: u16,
    pub irregular: Vec<Irregular>,
}

/// A controller of the geometry that says something else than the node's rest value.
#[derive(Clone)]
pub(crate) struct Irregular {
    pub controller: Controller,
    pub rest_value: Option<[f32; 4]>,
}

impl Node {
    /// What it was read with, while it is of the same kind.
    pub(super) fn stored(&self) -> Option<&StoredNode> {
        let stored = self.stored.0.as_ref();
        stored.filter(|stored| stored.kind == discriminant(&self.kind))
    }

    /// The irregular controllers whose property has not been edited.
    pub(super) fn irregular_controllers(&self) -> impl Iterator<Item = &Controller> {
        let all = self.stored().into_iter().flat_map(|node| &node.irregular);
        all.filter(|it| it.rest_value == self.rest_value(it.controller.id))
            .map(|it| &it.controller)
    }
}

/// The figures in a mesh's header.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Measures {
    pub bounds: Bounds,
    pub mean: Vec3,
    pub area: f32,
}

#[derive(Clone)]
pub(crate) enum StoredFaces {
    All(Vec<Face>),
    /// Those that differ from what would be derived, each with its index.
    Exceptions(Vec<(u32, Face)>),
}

/// What follows from the positions and triangles.
#[derive(Clone)]
pub(crate) struct Outline {
    pub measures: Measures,
    pub faces: StoredFaces,
}

/// What follows from the normals and UVs as well. Each list is empty or has one for each vertex.
#[derive(Clone, Default)]
pub(crate) struct Shading {
    pub tangent_spaces: Vec<[Vec3; 3]>,
    /// The file's normals, if the reader replaced any.
    pub unrepaired_normals: Vec<[f32; 3]>,
}

#[derive(Clone, Default)]
pub(crate) struct StoredMesh {
    shape: u64,
    outline: Option<Outline>,
    /// With the fingerprint of the normals and UVs.
    shading: Option<Box<(u64, Shading)>>,
}

/// What is still true of a mesh.
#[derive(Clone, Copy, Default)]
pub(super) struct Kept<'a> {
    pub outline: Option<&'a Outline>,
    pub tangent_spaces: Option<&'a [[Vec3; 3]]>,
    /// As the file had them, or else as they are.
    pub normals: &'a [[f32; 3]],
}

impl Mesh {
    /// Ties data to the mesh as it is now.
    #[inline]
    pub(super) fn store(&mut self, outline: Option<Outline>, shading: Shading) {
        let has_shading =
            !shading.tangent_spaces.is_empty() || !shading.unrepaired_normals.is_empty();
        self.stored.0 = StoredMesh {
            shape: self.shape(),
            outline,
            shading: has_shading.then(|| Box::new((self.surface(), shading))),
        };
    }

    pub(super) fn kept(&self) -> Kept<'_> {
        let stored = Some(&self.stored.0).filter(|stored| stored.shape == self.shape());
        let shading = stored.and_then(|stored| stored.shading.as_deref());
        let shading = shading.and_then(|(surface, it)| (*surface == self.surface()).then_some(it));
        let count = self.positions.len();
        Kept {
            outline: stored.and_then(|stored| stored.outline.as_ref()),
            tangent_spaces: shading
                .map(|shading| &shading.tangent_spaces[..])
                .filter(|spaces| self.tangent_space && spaces.len() == count),
            normals: shading
                .map(|shading| &shading.unrepaired_normals)
                .filter(|normals| normals.len() == count)
                .unwrap_or(&self.normals),
        }
    }

    /// Whether it comes from a compiled model, directly or through text.
    pub(super) fn was_compiled(&self) -> bool {
        self.stored.0.outline.is_some()
    }

    fn shape(&self) -> u64 {
        let is_blade = u8::from(matches!(self.kind, MeshKind::Saber));
        let shape = Fingerprint::new().bits(&self.positions);
        shape.bits(&self.triangles).bits(&[is_blade]).finish()
    }

    fn surface(&self) -> u64 {
        let surface = Fingerprint::new().bits(&self.normals);
        surface.bits(&self.uvs).finish()
    }
}

#[derive(Clone)]
pub(crate) struct StoredTree {
    shape: u64,
    tree: u64,
    /// One for each box, or none.
    split_axes: Vec<u32>,
}

impl Mesh {
    /// Ties a walkmesh's tree to the triangles as they are now.
    pub(super) fn store_tree(&mut self, split_axes: Vec<u32>) {
        if !matches!(self.kind, MeshKind::Walkmesh(_)) {
            return;
        }
        let shape = self.shape();
        if let MeshKind::Walkmesh(walkmesh) = &mut self.kind {
            walkmesh.stored.0 = Some(Box::new(StoredTree {
                shape,
                tree: tree_fingerprint(&walkmesh.tree),
                split_axes,
            }));
        }
    }
}

impl Walkmesh {
    /// The tree to write, and the split axes that it was read with. A tree that was left as it
    /// was read is built afresh once its mesh has changed.
    pub(super) fn current_tree(&self, mesh: &Mesh) -> (Cow<'_, [AabbNode]>, &[u32]) {
        let stored = self.stored.0.as_ref();
        match stored.filter(|stored| stored.tree == tree_fingerprint(&self.tree)) {
            None => (Cow::Borrowed(&self.tree), &[]),
            Some(stored) if stored.shape == mesh.shape() => {
                (Cow::Borrowed(&self.tree), &stored.split_axes)
            }
            Some(_) => {
                let tree = Self::build_tree(&mesh.positions, &mesh.triangles);
                (Cow::Owned(tree), &[])
            }
        }
    }
}

fn tree_fingerprint(tree: &[AabbNode]) -> u64 {
    let rows = tree.iter().map(|node| {
        let [first, second] = match node.content {
            AabbContent::Triangle(triangle) => [triangle, 0],
            AabbContent::Children(children) => children,
        };
        let [[a, b, c], [d, e, f]] = [node.min, node.max].map(|it| it.to_array().map(f32::to_bits));
        [a, b, c, d, e, f, first, second]
    });
    Fingerprint::new().bits(&Vec::from_iter(rows)).finish()
}
