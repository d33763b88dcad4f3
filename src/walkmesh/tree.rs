//! A tree of boxes round triangles.
//!
//! It is built afresh, because the trees of some stock rooms miss faces.

use std::ops::Range;

use bevy_math::{
    Vec3A,
    bounding::{Aabb3d, BoundingVolume},
};

/// Keeps rounding from losing a hit on a box's side, in the walkmesh's units.
const PADDING: f32 = 0.01;
const FACES_PER_LEAF: usize = 2;

/// Boxes in depth-first order, so that a search needs no stack.
#[derive(Debug, Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    faces: Vec<u32>,
}

#[derive(Debug)]
struct Node {
    bounds: Aabb3d,
    /// The first node that is not below this one.
    next: u32,
    /// Within [`Tree::faces`]. Empty unless this is a leaf.
    faces: Range<u32>,
}

impl Tree {
    /// Takes each face's index and bounds.
    pub fn new(mut faces: Vec<(u32, Aabb3d)>) -> Self {
        let mut tree = Self::default();
        tree.add(&mut faces);
        tree
    }

    /// Halving the faces keeps the recursion shallow, whatever their shape.
    fn add(&mut self, faces: &mut [(u32, Aabb3d)]) {
        let Some(bounds) = faces.iter().map(|face| face.1).reduce(|a, b| a.merge(&b)) else {
            return;
        };
        let (index, first) = (self.nodes.len(), self.faces.len() as u32);
        self.nodes.push(Node {
            bounds: bounds.grow(Vec3A::splat(PADDING)),
            next: 0,
            faces: first..first,
        });
        if faces.len() <= FACES_PER_LEAF {
            self.faces.extend(faces.iter().map(|face| face.0));
            self.nodes[index].faces.end = self.faces.len() as u32;
        } else {
            let (axis, half) = (bounds.half_size().max_position(), faces.len() / 2);
            let middle = |face: &(u32, Aabb3d)| face.1.center()[axis];
            faces.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
            self.add(&mut faces[..half]);
            self.add(&mut faces[half..]);
        }
        self.nodes[index].next = self.nodes.len() as u32;
    }

    /// Every face in the tree.
    pub fn faces(&self) -> impl Iterator<Item = usize> {
        self.faces.iter().map(|&face| face as usize)
    }

    /// The faces whose boxes all pass `enters`, which is asked only as the search gets there.
    pub fn search(&self, enters: impl Fn(&Aabb3d) -> bool) -> impl Iterator<Item = usize> {
        let mut at = 0;
        let entered = std::iter::from_fn(move || {
            while let Some(node) = self.nodes.get(at) {
                if enters(&node.bounds) {
                    at += 1;
                    return Some(node.faces.clone());
                }
                at = node.next as usize;
            }
            None
        });
        entered
            .flatten()
            .map(|slot| self.faces[slot as usize] as usize)
    }
}
