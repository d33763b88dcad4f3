//! A label for each node that no other node has.

use std::{borrow::Cow, collections::HashSet};

use crate::format::kotor::{
    Animation, MeshKind, Model,
    text::names::{self, Room},
};

pub(super) struct Labels<'a> {
    labels: Vec<Cow<'a, str>>,
    keys: HashSet<String>,
}

impl<'a> Labels<'a> {
    pub fn new(model: &'a Model) -> Self {
        // Rows of weights hold several names, so those of bones must be one word each.
        let mut rooms = vec![Room::RestOfLine; model.nodes.len()];
        for mesh in model.nodes.iter().filter_map(|node| node.mesh()) {
            if let MeshKind::Skin(skin) = &mesh.kind {
                skin.bones
                    .iter()
                    .for_each(|bone| rooms[bone.node] = Room::OneWord);
            }
        }
        let mut keys = HashSet::new();
        let named = model.nodes.iter().zip(rooms).enumerate();
        let labels = named
            .map(|(index, (node, room))| unique(&node.name, room, index, |key| keys.insert(key)));
        Self {
            labels: labels.collect(),
            keys,
        }
    }

    pub fn of(&self, node: usize) -> &str {
        &self.labels[node]
    }

    /// A label for each node of an animation: its target's, or else one that no target has.
    pub fn in_animation(&'a self, animation: &'a Animation) -> Vec<Cow<'a, str>> {
        let (mut own_keys, mut driven) = (HashSet::new(), HashSet::new());
        let nodes = (self.labels.len()..).zip(&animation.nodes);
        let labels = nodes.map(|(number, node)| match node.target {
            // A stray second node of one target would pass for the parent of the nodes after it.
            Some(target) if driven.insert(target) || !node.controllers.is_empty() => {
                self.of(target).into()
            }
            _ => unique(&node.name, Room::RestOfLine, number, |key| {
                !self.keys.contains(&key) && own_keys.insert(key)
            }),
        });
        labels.collect()
    }
}

/// The name's usual label if its key can be claimed, or else one with `number`.
fn unique(
    name: &str,
    room: Room,
    number: usize,
    claim: impl FnOnce(String) -> bool,
) -> Cow<'_, str> {
    let label = names::label(name, room);
    if claim(names::key(&label)) {
        return label;
    }
    names::numbered_label(name, number).into()
}
