//! Reading a walkmesh's tree of boxes.

use super::{
    super::records::AabbRecord,
    source::{Source, finite_vector, position, unexpected},
};
use crate::format::{
    Cause, FormatError,
    bytes::{fault_at, index_below},
    kotor::{AabbContent, AabbNode, Walkmesh},
};

/// A damaged tree gives a warning and no tree, since one can be built from the triangles.
/// The split axis of each box comes with it.
pub fn read(
    source: &mut Source,
    at: usize,
    triangle_count: usize,
) -> Result<(Walkmesh, Vec<u32>), FormatError> {
    let root: u32 = source.record(at, "a walkmesh header")?;
    let (mut walkmesh, mut split_axes) = (Walkmesh::default(), Vec::new());
    if root == 0 || triangle_count == 0 {
        return Ok((walkmesh, split_axes));
    }
    let box_count = 2 * triangle_count - 1;
    source.spend::<(AabbNode, u32)>(at, box_count)?;
    match read_tree(source, root, box_count, triangle_count) {
        Ok(read) => (walkmesh.tree, split_axes) = read,
        Err(warning) => source.warn(warning),
    }
    Ok((walkmesh, split_axes))
}

fn read_tree(
    source: &Source,
    root: u32,
    box_count: usize,
    triangle_count: usize,
) -> Result<(Vec<AabbNode>, Vec<u32>), FormatError> {
    const WHAT: &str = "a walkmesh's box";
    let mut tree = Vec::<AabbNode>::with_capacity(box_count);
    let mut split_axes = Vec::with_capacity(box_count);
    let mut has_leaf = vec![false; triangle_count];
    // An offset, and the box whose second child it is.
    let mut pending = vec![(root, None::<usize>)];
    while let Some((offset, parent)) = pending.pop() {
        let (at, index) = (position(offset), tree.len());
        if index == box_count {
            return Err(fault_at(at, Cause::Cycle { what: WHAT }));
        }
        if let Some(parent) = parent {
            tree[parent].content = AabbContent::Children([parent as u32 + 1, index as u32]);
        }
        let record: AabbRecord = source.record(at, WHAT)?;
        match record.children {
            [0, 0] => has_leaf[index_below(record.face, triangle_count, at, "face")?] = true,
            [0, _] | [_, 0] => return Err(unexpected(at, "a box with two children or none", 1)),
            [first, second] => pending.extend([(second, Some(index)), (first, None)]),
        }
        split_axes.push(record.split_axis);
        tree.push(AabbNode {
            min: finite_vector(record.min),
            max: finite_vector(record.max),
            // A branch gets its content when its second child is reached.
            content: AabbContent::Triangle(record.face as u32),
        });
    }
    match has_leaf.iter().position(|has_leaf| !has_leaf) {
        Some(face) => {
            let found = format!("none for face {face}");
            Err(unexpected(
                position(root),
                "a box for every face of a walkmesh",
                found,
            ))
        }
        None => Ok((tree, split_axes)),
    }
}
