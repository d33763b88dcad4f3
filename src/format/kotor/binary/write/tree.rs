//! Laying out a tree of nodes without recursion.

use super::{
    super::records::{Array, NodeHeader},
    Writer,
    controllers::Controllers,
    sink::Fitted,
};

/// What a node's own data leaves for the tree to write.
pub struct Written {
    /// Lacks the parent, the children and the controllers.
    pub header: NodeHeader,
    pub controllers: Controllers,
}

impl Writer<'_> {
    /// Writes nodes that are in tree order, and gives their offsets. `write_data` adds what follows
    /// a node's header. An error comes with the index of its node.
    pub(super) fn write_tree(
        &mut self,
        parents: &[Option<usize>],
        mut write_data: impl FnMut(&mut Self, usize) -> Fitted<Written>,
    ) -> Result<Vec<u32>, (usize, String)> {
        let mut child_counts = vec![0; parents.len()];
        for &parent in parents.iter().flatten() {
            child_counts[parent] += 1;
        }
        let mut offsets = Vec::<u32>::with_capacity(parents.len());
        // Where each node's next child goes in its list.
        let mut next_children = Vec::with_capacity(parents.len());
        for (index, &parent) in parents.iter().enumerate() {
            let offset = self.mdl.reserve::<NodeHeader>();
            let Written {
                header,
                controllers,
            } = write_data(self, index).map_err(|why| (index, why))?;
            let children: Array = self.mdl.array(&vec![0u32; child_counts[index]]);
            let header = NodeHeader {
                parent: parent.map_or(0, |parent| offsets[parent]),
                children,
                controllers: self.mdl.array(&controllers.records),
                pool: self.mdl.array(&controllers.pool),
                ..header
            };
            self.mdl.fill(offset, &[header]);
            if let Some(parent) = parent {
                self.mdl.fill(next_children[parent], &[offset]);
                next_children[parent] += 4;
            }
            offsets.push(offset);
            next_children.push(children.offset);
            self.check_size().map_err(|why| (index, why))?;
        }
        Ok(offsets)
    }
}
