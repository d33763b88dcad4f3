//! The numbers by which the games match a model's nodes with its supermodel's.

use std::collections::HashMap;

use super::sink::Fitted;
use crate::format::kotor::Model;

/// The part number of each node, and the node count that the model header declares.
pub struct Parts {
    pub numbers: Vec<u16>,
    pub declared_count: u32,
}

impl Parts {
    /// Numbers a model against its supermodels, the nearest first. Without any, it keeps the
    /// numbers that it has, or else takes tree order.
    pub fn of(model: &Model, supermodels: &[Model]) -> Fitted<Self> {
        let mut inherited: Option<(&Model, Self)> = None;
        for supermodel in supermodels.iter().rev() {
            let above = inherited.as_ref();
            // A compiled supermodel's numbers are the ones that the games will see.
            let parts = match Self::stored(supermodel, above) {
                Some(stored) => stored,
                None => Self::derived(supermodel, above)?,
            };
            inherited = Some((supermodel, parts));
        }
        match (Self::stored(model, None), inherited) {
            (Some(stored), None) => Ok(stored),
            (_, inherited) => Self::derived(model, inherited.as_ref()),
        }
    }

    fn stored(model: &Model, above: Option<&(&Model, Self)>) -> Option<Self> {
        let numbers: Option<_> = model.nodes.iter().map(|node| node.part_number).collect();
        Some(Self::new(numbers?, above))
    }

    fn derived(model: &Model, above: Option<&(&Model, Self)>) -> Fitted<Self> {
        let mut next_unused = above.map_or(0, |(_, parts)| parts.declared_count);
        let matches = above.map(|(supermodel, _)| match_paths(model, supermodel));
        let mut numbers = Vec::with_capacity(model.nodes.len());
        for index in 0..model.nodes.len() {
            let matched = matches.as_ref().and_then(|matches| matches[index]);
            numbers.push(match above.zip(matched) {
                Some(((_, parts), matched)) => parts.numbers[matched],
                None => {
                    next_unused += 1;
                    u16::try_from(next_unused - 1)
                        .map_err(|_| "no part number above the supermodel's is left")?
                }
            });
        }
        Ok(Self::new(numbers, above))
    }

    /// The count is above every number in the chain, and at least the sum of its nodes.
    fn new(numbers: Vec<u16>, above: Option<&(&Model, Self)>) -> Self {
        let inherited = above.map_or(0, |(_, parts)| parts.declared_count + 1);
        // Some compilers mark a node that matches nothing with all ones.
        let in_use = numbers.iter().filter(|&&number| number != u16::MAX);
        let past_highest = in_use.max().map_or(0, |&highest| u32::from(highest) + 1);
        Self {
            declared_count: past_highest.max(inherited + numbers.len() as u32),
            numbers,
        }
    }
}

/// For each node, the supermodel's node with the same path of names below the root.
fn match_paths(model: &Model, supermodel: &Model) -> Vec<Option<usize>> {
    // Nodes of one path share their children, under the first of them.
    let mut children = HashMap::new();
    let mut first_of_path = Vec::with_capacity(supermodel.nodes.len());
    for (index, node) in supermodel.nodes.iter().enumerate() {
        let parent = node
            .parent
            .and_then(|parent| first_of_path.get(parent).copied());
        first_of_path.push(parent.map_or(index, |parent: usize| {
            *children
                .entry((parent, node.name.to_ascii_lowercase()))
                .or_insert(index)
        }));
    }
    let mut matches = Vec::<Option<usize>>::with_capacity(model.nodes.len());
    for node in &model.nodes {
        matches.push(match node.parent {
            None => first_of_path.first().copied(),
            Some(parent) => matches.get(parent).copied().flatten().and_then(|parent| {
                children
                    .get(&(parent, node.name.to_ascii_lowercase()))
                    .copied()
            }),
        });
    }
    matches
}
