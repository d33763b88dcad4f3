//! Searching a tree of boxes round triangles.
//!
//! The tree is built afresh, because the stored trees of some stock rooms miss faces.

use bevy_math::{Vec3, bounding::Aabb3d};

use crate::format::kotor::{AabbContent, box_tree};

/// Keeps rounding from losing a hit on a box's side, in the walkmesh's units.
const PADDING: f32 = 0.01;

/// Boxes in depth-first order, so that a search needs no stack.
#[derive(Debug)]
pub(super) struct Tree(Vec<Node>);

#[derive(Debug)]
struct Node {
    bounds: Aabb3d,
    /// The first node that is not below this one.
    next: u32,
    /// Only a leaf has one.
    face: Option<u32>,
}

impl Tree {
    /// Takes each face's index and corners.
    pub fn new(faces: impl Iterator<Item = (u32, [Vec3; 3])>) -> Self {
        let boxes = box_tree(faces);
        let mut nodes = Vec::from_iter((1..).zip(&boxes).map(|(next, node)| Node {
            bounds: Aabb3d::from_min_max(node.min - PADDING, node.max + PADDING),
            next,
            face: None,
        }));
        for (index, node) in boxes.iter().enumerate().rev() {
            match node.content {
                AabbContent::Triangle(face) => nodes[index].face = Some(face),
                AabbContent::Children([_, last]) => nodes[index].next = nodes[last as usize].next,
            }
        }
        Self(nodes)
    }

    /// Every face in the tree.
    pub fn faces(&self) -> impl Iterator<Item = usize> {
        self.search(|_| true)
    }

    /// The faces whose boxes all pass `enters`, which is asked only as the search gets there.
    pub fn search(&self, enters: impl Fn(&Aabb3d) -> bool) -> impl Iterator<Item = usize> {
        let mut at = 0;
        std::iter::from_fn(move || {
            while let Some(node) = self.0.get(at) {
                let is_entered = enters(&node.bounds);
                at = if is_entered {
                    at + 1
                } else {
                    node.next as usize
                };
                if let Some(face) = node.face.filter(|_| is_entered) {
                    return Some(face as usize);
                }
            }
            None
        })
    }
}
