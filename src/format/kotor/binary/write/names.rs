//! The table of names, by which animation nodes find their targets.

use std::collections::{HashMap, HashSet};

use super::{parts::Parts, sink::Fitted};
use crate::format::kotor::{AnimationNode, Model};

pub struct NameTable<'a> {
    pub in_order: Vec<&'a str>,
    /// The index of each geometry node's name.
    pub of_node: Vec<u16>,
    /// For each name of animation nodes that drive nothing: its index, and a spare part number.
    strays: HashMap<&'a str, (u16, u16)>,
    /// The part numbers that nodes did not have before.
    new_numbers: HashSet<u16>,
}

impl<'a> NameTable<'a> {
    /// The geometry's names keep their places, or else come first. Those of animation nodes that
    /// drive nothing, and then the unused ones, fill the rest.
    pub fn of(model: &'a Model, parts: &Parts) -> Fitted<Self> {
        let animated = model.animations.iter().flat_map(|it| &it.nodes);
        let mut seen = HashSet::new();
        let strays = animated.filter(|node| node.target.is_none() && seen.insert(&node.name));
        let strays = Vec::from_iter(strays.map(|node| &*node.name));
        let count = model.nodes.len() + strays.len() + model.unused_names.len();
        if count > 0x1_0000 {
            return Err(format!("it has {count} names, and 65536 fit"));
        }

        let of_node =
            stored_indices(model, count).unwrap_or_else(|| (0..model.nodes.len() as u16).collect());
        let (mut in_order, mut is_free) = (vec![""; count], vec![true; count]);
        for (node, &index) in model.nodes.iter().zip(&of_node) {
            (in_order[usize::from(index)], is_free[usize::from(index)]) = (&node.name, false);
        }
        let free = || (0..count).filter(|&index| is_free[index]);
        let unused = model.unused_names.iter().map(|name| &**name);
        for (index, name) in free().zip(strays.iter().copied().chain(unused)) {
            in_order[index] = name;
        }

        let spares = parts
            .spare_numbers(model)
            .chain(std::iter::repeat(u16::MAX));
        let entries = free().map(|index| index as u16).zip(spares);
        Ok(Self {
            strays: strays.into_iter().zip(entries).collect(),
            new_numbers: parts.changed(model).map(|it| parts.numbers[it]).collect(),
            in_order,
            of_node,
        })
    }

    /// The name index and the part number of an animation node.
    pub fn identify(&self, node: &AnimationNode, parts: &Parts) -> (u16, u16) {
        let of_target = node.target.map(|target| parts.numbers[target]);
        let (name_index, number) = match node.target {
            Some(target) => (self.of_node[target], parts.numbers[target]),
            None => self.strays[&*node.name],
        };
        let own = node.own_number(of_target);
        let own = own.filter(|own| !self.new_numbers.contains(own));
        (name_index, own.unwrap_or(number))
    }
}

/// The name indices that the nodes were read with, if they still fit a table of `count` names.
fn stored_indices(model: &Model, count: usize) -> Option<Vec<u16>> {
    let mut is_free = vec![true; count];
    let indices = model.nodes.iter().map(|node| {
        let index = node.stored.0.as_ref()?.name_index;
        std::mem::take(is_free.get_mut(usize::from(index))?).then_some(index)
    });
    indices.collect()
}
