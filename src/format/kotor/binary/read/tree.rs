//! Walking a tree of nodes without recursion.

use super::{
    super::records::NodeHeader,
    source::{Source, position},
};
use crate::format::{Cause, FormatError, bytes::fault_at, limits};

/// Nodes are longer than this, so no two start within one stretch of it.
const STRETCH: usize = 64;

/// A node that a walk has found.
#[derive(Clone, Copy)]
pub struct Visit {
    /// Its position in the file.
    pub at: usize,
    /// The index of its parent's visit.
    pub parent: Option<usize>,
    depth: usize,
}

/// Walks the trees of one file. No node may be in two of them, or twice in one.
pub struct Walker {
    /// A bit for each [`STRETCH`] of the file.
    seen: Vec<u64>,
    pending: Vec<Visit>,
    visits: Vec<Visit>,
}

impl Walker {
    pub fn new(source: &Source) -> Self {
        Self {
            seen: vec![0; source.mdl_length() / STRETCH / 64 + 1],
            pending: Vec::with_capacity(32),
            visits: Vec::with_capacity(128),
        }
    }

    /// The nodes at and below a stored offset, in tree order. An offset of 0 is no node.
    pub fn walk(&mut self, source: &mut Source, root: u32) -> Result<&[Visit], FormatError> {
        self.visits.clear();
        self.push(root, None, 1);
        while let Some(visit) = self.pending.pop() {
            let header: NodeHeader = source.record(visit.at, "a node")?;
            let index = self.visits.len();
            self.admit(visit, header.children.count as usize, source)?;

            let siblings = self.pending.len();
            for child in source.array(header.children, "a node's children")? {
                self.push(child, Some(index), visit.depth + 1);
            }
            self.pending[siblings..].reverse();
        }
        Ok(&self.visits)
    }

    #[inline]
    fn push(&mut self, offset: u32, parent: Option<usize>, depth: usize) {
        if offset != 0 {
            let at = position(offset);
            self.pending.push(Visit { at, parent, depth });
        }
    }

    #[inline]
    fn admit(&mut self, visit: Visit, children: usize, source: &Source) -> Result<(), FormatError> {
        let refuse = |cause| fault_at(visit.at, cause);
        let stretch = visit.at / STRETCH;
        let (word, bit) = (&mut self.seen[stretch / 64], 1 << (stretch % 64));
        if *word & bit != 0 {
            return Err(refuse(Cause::Cycle { what: "a node" }));
        }
        *word |= bit;
        self.visits.push(visit);
        limits::DEPTH.check(visit.depth).map_err(refuse)?;
        // A count that the file has no room for is reported as that instead.
        let children = if children <= source.mdl_length() / 4 {
            children
        } else {
            0
        };
        let known = self.visits.len() + self.pending.len() + children;
        limits::NODES.check(known).map(drop).map_err(refuse)
    }
}
