//! The tree of boxes of an `aabb` node.

use glam::Vec3;

use super::reader::Reader;
use crate::format::{
    kotor::{AabbContent, AabbNode},
    lexer::{Line, Result},
};

/// How far a triangle may stick out of its box, since tools print few digits.
const SLACK: f32 = 1e-3;

pub(super) struct BoxRow {
    min: Vec3,
    max: Vec3,
    /// Negative for a branch.
    face: i64,
}

/// The list has no count, and its first row may share the keyword's line.
pub(super) fn read_boxes<'a>(first: Line<'a>, reader: &mut Reader<'a>) -> Result<Vec<BoxRow>> {
    let mut boxes = Vec::new();
    let mut first = Some(first).filter(|row| !row.after(1).is_done());
    while let Some(mut row) = first.take().or_else(|| reader.lines.next_row()) {
        reader.spend::<(BoxRow, AabbNode)>(1, row)?;
        boxes.push(BoxRow {
            min: row.numbers()?.into(),
            max: row.numbers()?.into(),
            face: row.integer()?,
        });
    }
    Ok(boxes)
}

/// The tree that the rows spell out, parents first, or `None` if it does not fit the triangles, as
/// after an edit by hand.
pub(super) fn tree(
    rows: &[BoxRow],
    positions: &[[f32; 3]],
    triangles: &[[u32; 3]],
) -> Option<Vec<AabbNode>> {
    let mut unboxed = Vec::from_iter(triangles.iter().map(Some));
    let mut tree = Vec::with_capacity(rows.len());
    // From the end, so that a branch finds its two subtrees on top of the stack.
    let mut subtrees = Vec::new();
    for (index, &BoxRow { min, max, face }) in rows.iter().enumerate().rev() {
        let holds = |point: Vec3| point.cmpge(min - SLACK).all() && point.cmple(max + SLACK).all();
        let content = match usize::try_from(face) {
            Ok(face) => {
                let corners = unboxed.get_mut(face)?.take()?;
                let fits = corners.iter().all(|&c| holds(positions[c as usize].into()));
                fits.then_some(AabbContent::Triangle(face as u32))?
            }
            Err(_) => {
                let children = [subtrees.pop()?, subtrees.pop()?];
                let boxes = children.map(|child: u32| &rows[child as usize]);
                let fits = boxes
                    .iter()
                    .all(|child| holds(child.min) && holds(child.max));
                fits.then_some(AabbContent::Children(children))?
            }
        };
        tree.push(AabbNode { min, max, content });
        subtrees.push(index as u32);
    }
    tree.reverse();
    (subtrees.len() == 1 && unboxed.iter().all(Option::is_none)).then_some(tree)
}
