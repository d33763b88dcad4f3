//! Building a walkmesh's tree of boxes.

use glam::Vec3;

use super::{AabbContent, AabbNode, Walkmesh};

/// A triangle's box and centre.
struct Leaf {
    triangle: u32,
    min: Vec3,
    max: Vec3,
    centre: Vec3,
}

impl Walkmesh {
    /// A balanced [`tree`](Self::tree) with one leaf for each triangle.
    pub(crate) fn build_tree(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Vec<AabbNode> {
        let corners = |corners: &[u32; 3]| corners.map(|it| Vec3::from(positions[it as usize]));
        box_tree((0..).zip(triangles.iter().map(corners)))
    }
}

/// A balanced tree in depth-first order, with a leaf for each triangle, given by index and corners.
pub(crate) fn box_tree(triangles: impl Iterator<Item = (u32, [Vec3; 3])>) -> Vec<AabbNode> {
    let mut leaves = Vec::from_iter(triangles.map(|(triangle, [a, b, c])| Leaf {
        triangle,
        min: a.min(b).min(c),
        max: a.max(b).max(c),
        centre: (a + b + c) / 3.0,
    }));
    let mut tree = Vec::with_capacity(2 * leaves.len());
    if !leaves.is_empty() {
        add_subtree(&mut tree, &mut leaves);
    }
    tree
}

/// Each call halves the leaves, so the recursion is at most 32 deep.
fn add_subtree(tree: &mut Vec<AabbNode>, leaves: &mut [Leaf]) -> u32 {
    let min = leaves.iter().fold(Vec3::MAX, |min, leaf| min.min(leaf.min));
    let max = leaves.iter().fold(Vec3::MIN, |max, leaf| max.max(leaf.max));
    let (index, content) = (tree.len(), AabbContent::Triangle(leaves[0].triangle));
    tree.push(AabbNode { min, max, content });
    if leaves.len() > 1 {
        let (axis, half) = ((max - min).max_position(), leaves.len() / 2);
        leaves.select_nth_unstable_by(half, |a, b| {
            let along_axis = a.centre[axis].total_cmp(&b.centre[axis]);
            along_axis.then(a.triangle.cmp(&b.triangle))
        });
        let (low, high) = leaves.split_at_mut(half);
        let children = [add_subtree(tree, low), add_subtree(tree, high)];
        tree[index].content = AabbContent::Children(children);
    }
    index as u32
}

/// The direction from the first child to the second, along the longest side of their parent:
/// 1, 2, 4 for +X, +Y, +Z, and 8, 16, 32 for their opposites.
pub(super) fn split_axis(size: Vec3, [first, second]: [&AabbNode; 2]) -> u32 {
    let step = (second.min + second.max) - (first.min + first.max);
    let axis = size.max_position();
    if step[axis] < 0.0 {
        8 << axis
    } else {
        1 << axis
    }
}
