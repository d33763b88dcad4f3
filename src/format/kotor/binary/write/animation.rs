//! Writing an animation.

use std::collections::HashMap;

use bytemuck::Zeroable;
use glam::Quat;

use super::{
    super::records::{AnimationHeader, EventRecord, GeometryHeader, NodeFlags, NodeHeader},
    Writer,
    controllers::Controllers,
    sink::{Fitted, field},
    tree::Written,
};
use crate::format::kotor::{Animation, AnimationNode, Model};

/// The names that follow the geometry's in the table: those of animation nodes that drive
/// nothing, and then the unused ones.
pub struct ExtraNames<'a> {
    pub in_order: Vec<&'a str>,
    index_of: HashMap<&'a str, usize>,
}

impl<'a> ExtraNames<'a> {
    pub fn of(model: &'a Model) -> Fitted<Self> {
        let (mut in_order, mut index_of) = (Vec::new(), HashMap::new());
        let nodes = model
            .animations
            .iter()
            .flat_map(|animation| &animation.nodes);
        for node in nodes.filter(|node| node.target.is_none()) {
            index_of.entry(&*node.name).or_insert_with(|| {
                in_order.push(&*node.name);
                model.nodes.len() + in_order.len() - 1
            });
        }
        in_order.extend(model.unused_names.iter().map(|name| &**name));
        match model.nodes.len() + in_order.len() {
            ..=0x1_0000 => Ok(Self { in_order, index_of }),
            count => Err(format!("it has {count} names, and 65536 fit")),
        }
    }
}

impl Writer<'_> {
    /// Gives the offset of the animation's header.
    pub(super) fn write_animation(
        &mut self,
        animation: &Animation,
        names: &ExtraNames,
    ) -> Fitted<u32> {
        let header_at = self.mdl.reserve::<AnimationHeader>();
        let events = animation.events.iter().map(|event| {
            let (time, name) = (event.time, field(&event.name)?);
            Ok(EventRecord { time, name })
        });
        let events = self.mdl.array(&events.collect::<Fitted<Vec<_>>>()?);

        // Other readers follow the offset of the root without looking at it.
        let lone_root = [AnimationNode {
            target: Some(0),
            ..AnimationNode::default()
        }];
        let nodes = if animation.nodes.is_empty() {
            &lone_root
        } else {
            &animation.nodes[..]
        };
        let parents = Vec::from_iter(nodes.iter().map(|node| node.parent));
        let offsets = self
            .write_tree(&parents, |writer, index| {
                writer.animation_node(&nodes[index], header_at, names)
            })
            .map_err(|(index, why)| format!("at {:?}, {why}", nodes[index].name))?;

        let header = AnimationHeader {
            geometry: GeometryHeader {
                functions: self.functions.animation,
                name: field(&animation.name)?,
                root: offsets[0],
                node_count: self.model.nodes.len() as u32,
                kind: 5,
                ..Zeroable::zeroed()
            },
            length: animation.length,
            transition_time: animation.transition_time,
            root_name: field(&animation.root)?,
            events,
            unused: 0,
        };
        self.mdl.fill(header_at, &[header]);
        Ok(header_at)
    }

    fn animation_node(
        &self,
        node: &AnimationNode,
        owner: u32,
        names: &ExtraNames,
    ) -> Fitted<Written> {
        let name_index = node.target.unwrap_or_else(|| names.index_of[&*node.name]);
        Ok(Written {
            header: NodeHeader {
                flags: NodeFlags::NODE.bits(),
                // A number that no node has keeps the games from driving one by mistake.
                part_number: node
                    .target
                    .map_or(u16::MAX, |target| self.parts.numbers[target]),
                name_index: name_index as u16,
                owner,
                orientation: Quat::IDENTITY.into(),
                ..Zeroable::zeroed()
            },
            controllers: Controllers::animated(&node.controllers, self.options.pack_orientations)?,
        })
    }
}
