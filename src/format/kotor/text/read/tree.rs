//! From a flat list of nodes that name their parents to a tree.

use std::collections::HashMap;

use super::{node::NodeDraft, reader::Reader};
use crate::format::{
    Cause,
    kotor::text::names,
    lexer::{Line, Result},
    limits,
};

/// The indices of the nodes of each label, in rising order.
#[derive(Default)]
pub(super) struct Labels {
    indices: HashMap<String, Vec<usize>>,
    most_words: usize,
}

impl Labels {
    pub fn new<'a>(labels: impl Iterator<Item = Line<'a>>) -> Self {
        let mut all = Self::default();
        for (index, label) in labels.map(Line::rest).enumerate() {
            all.indices
                .entry(names::key(label))
                .or_default()
                .push(index);
            all.most_words = all.most_words.max(label.split_whitespace().count());
        }
        all
    }

    pub fn all(&self, label: &str) -> &[usize] {
        self.indices
            .get(&names::key(label))
            .map_or(&[], Vec::as_slice)
    }

    pub fn first(&self, label: &str) -> Option<usize> {
        self.all(label).first().copied()
    }

    /// The node that the rest of a line names.
    pub fn require(&self, label: Line) -> Result<usize> {
        self.first(label.rest())
            .ok_or_else(|| label.unexpected("the name of a node"))
    }

    /// The node that `child` means by a label: the nearest before it, or else the first after it.
    pub fn parent(&self, label: &str, child: usize) -> Option<usize> {
        let all = self.all(label);
        let (before, after) = all.split_at(all.partition_point(|&index| index < child));
        let mut after = after.iter().filter(|&&index| index != child);
        before.last().or_else(|| after.next()).copied()
    }

    /// The number of words in the longest label.
    pub fn most_words(&self) -> usize {
        self.most_words
    }
}

/// Puts nodes in tree order, and sets their parents.
pub(super) fn link<'a>(
    drafts: Vec<NodeDraft<'a>>,
    reader: &mut Reader,
) -> Result<(Vec<NodeDraft<'a>>, Labels)> {
    let labels = Labels::new(drafts.iter().map(|draft| draft.label));
    let mut parents = Vec::with_capacity(drafts.len());
    let mut root = None;
    for (index, draft) in drafts.iter().enumerate() {
        let parent = match draft.parent {
            None => None,
            Some(label) => match labels.parent(label.rest(), index) {
                None if label.is_done() => None,
                None => return Err(label.unexpected("the name of another node")),
                parent => parent,
            },
        };
        parents.push(parent.or(root));
        match (parent, root) {
            (None, None) => root = Some(index),
            (None, Some(_)) => reader.warn(draft.label.unexpected("a parent for this node")),
            _ => {}
        }
    }
    let places = Vec::from_iter(drafts.iter().map(|draft| draft.label));
    let ordered = in_tree_order(drafts, &parents, |index| places[index])?;
    let drafts = Vec::from_iter(ordered.into_iter().map(|(mut draft, parent)| {
        draft.node.parent = parent;
        draft
    }));
    let labels = Labels::new(drafts.iter().map(|draft| draft.label));
    Ok((drafts, labels))
}

/// Sorts items depth first, children in their present order, each with its parent's new index.
/// At most one of `parents` is `None`.
pub(super) fn in_tree_order<'a, T>(
    items: Vec<T>,
    parents: &[Option<usize>],
    place: impl Fn(usize) -> Line<'a>,
) -> Result<Vec<(T, Option<usize>)>> {
    let mut children = vec![Vec::new(); items.len()];
    let mut pending = Vec::new();
    for (index, parent) in parents.iter().enumerate() {
        match *parent {
            Some(parent) => children[parent].push(index),
            None => pending.push((index, None, 1)),
        }
    }
    let mut items = Vec::from_iter(items.into_iter().map(Some));
    let mut ordered = Vec::with_capacity(items.len());
    while let Some((index, parent, depth)) = pending.pop() {
        limits::DEPTH
            .check(depth)
            .map_err(|cause| place(index).fault(cause))?;
        let below = children[index].iter().rev();
        pending.extend(below.map(|&child| (child, Some(ordered.len()), depth + 1)));
        ordered.extend(items[index].take().map(|item| (item, parent)));
    }
    let Some(unreached) = items.iter().position(Option::is_some) else {
        return Ok(ordered);
    };
    // Enough steps up from any such node end within the cycle itself.
    let within = (0..items.len()).fold(unreached, |index, _| parents[index].unwrap_or(index));
    Err(place(within).fault(Cause::Cycle { what: "this node" }))
}
