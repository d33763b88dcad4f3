//! Walking a tree of nodes without recursion.

use super::{
    super::records::NodeHeader,
    source::{Source, position},
};
use crate::format::{Cause, FormatError, bytes::fault_at, limits};

/// Nodes are longer than this, so no two start within one stretch of it.
const STRETCH: usize = 64;

const NO_PARENT: u16 = u16::MAX;

/// A node that a walk has found. The limits on nodes and depth let it fit one word.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Visit {
    offset: u32,
    parent: u16,
    pub name_index: u16,
}

/// A node that a walk has yet to read.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Pending {
    offset: u32,
    parent: u16,
    depth: u16,
}

const _: () = assert!(limits::NODES.max < NO_PARENT as usize);

impl Visit {
    /// Its position in the file.
    #[inline]
    pub fn at(self) -> usize {
        position(self.offset)
    }

    /// The index of its parent's visit.
    #[inline]
    pub fn parent(self) -> Option<usize> {
        (self.parent != NO_PARENT).then_some(self.parent.into())
    }
}

/// Walks the trees of one file. No node may be in two of them, or twice in one.
pub struct Walker {
    /// A bit for each [`STRETCH`] of the file.
    seen: Vec<u64>,
    pending: Vec<Pending>,
    visits: Vec<Visit>,
}

impl Walker {
    pub fn new(source: &Source) -> Self {
        Self {
            seen: vec![0; source.mdl_length() / STRETCH / 64 + 1],
            pending: Vec::with_capacity(64),
            visits: Vec::with_capacity(128),
        }
    }

    /// The nodes at and below a stored offset, in tree order. An offset of 0 is no node.
    pub fn walk(&mut self, source: &mut Source, root: u32) -> Result<&[Visit], FormatError> {
        self.visits.clear();
        self.push(root, NO_PARENT, 1);
        while let Some(Pending {
            offset,
            parent,
            depth,
        }) = self.pending.pop()
        {
            let header: NodeHeader = source.record(position(offset), "a node")?;
            let visit = Visit {
                offset,
                parent,
                name_index: header.name_index,
            };
            let children = source.words(header.children, "a node's children")?;
            source.count_read(visit.at(), size_of_val(children))?;
            let index = self.visits.len() as u16;
            self.admit(visit, depth, children.len())
                .map_err(|cause| fault_at(visit.at(), cause))?;
            for &child in children.iter().rev() {
                self.push(u32::from_le_bytes(child), index, depth + 1);
            }
        }
        Ok(&self.visits)
    }

    #[inline]
    fn push(&mut self, offset: u32, parent: u16, depth: u16) {
        if offset != 0 {
            self.pending.push(Pending {
                offset,
                parent,
                depth,
            });
        }
    }

    #[inline]
    fn admit(&mut self, visit: Visit, depth: u16, children: usize) -> Result<(), Cause> {
        let stretch = visit.at() / STRETCH;
        let (word, bit) = (&mut self.seen[stretch / 64], 1 << (stretch % 64));
        if *word & bit != 0 {
            return Err(Cause::Cycle { what: "a node" });
        }
        *word |= bit;
        self.visits.push(visit);
        limits::DEPTH.check(depth.into())?;
        limits::NODES.check(self.visits.len() + self.pending.len() + children)?;
        Ok(())
    }
}
