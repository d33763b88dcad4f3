//! Links between files that must not form a cycle.

use std::sync::Mutex;

use bevy_platform::collections::{HashMap, HashSet};

use crate::sync::lock;

/// Links between files. It forgets none, because an old asset may still hold an old link.
#[derive(Default)]
pub(super) struct AcyclicGraph(Mutex<HashMap<String, HashSet<String>>>);

impl AcyclicGraph {
    /// Adds a link and returns true, unless `to` already leads to `from`.
    pub fn link(&self, from: &str, to: &str) -> bool {
        let mut links = lock(&self.0);
        let (mut seen, mut open) = (HashSet::new(), vec![to]);
        while let Some(path) = open.pop() {
            if seen.insert(path) {
                open.extend(links.get(path).into_iter().flatten().map(String::as_str));
            }
        }
        let closes_a_cycle = seen.into_iter().any(|path| path == from);
        if closes_a_cycle {
            return false;
        }
        links.entry_ref(from).or_default().insert(to.to_owned());
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_link_that_would_close_a_cycle_is_refused() {
        let graph = AcyclicGraph::default();
        let links = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "a"), ("d", "d")];
        let added = links.map(|(from, to)| graph.link(from, to));
        assert_eq!(added, [true, true, true, false, false]);
    }
}
