//! Writing an animation.

use bytemuck::Zeroable;
use glam::Quat;

use super::{
    super::records::{AnimationHeader, EventRecord, GeometryHeader, NodeFlags, NodeHeader},
    Writer,
    controllers::Controllers,
    sink::{Fitted, field},
    tree::Written,
};
use crate::format::kotor::{Animation, AnimationNode};

impl Writer<'_> {
    /// Gives the offset of the animation's header.
    pub(super) fn write_animation(&mut self, animation: &Animation) -> Fitted<u32> {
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
                writer.animation_node(&nodes[index], header_at)
            })
            .map_err(|(index, why)| format!("at {:?}, {why}", nodes[index].name))?;

        let header = AnimationHeader {
            geometry: GeometryHeader {
                functions: self.functions.animation,
                name: field(&animation.name)?,
                root: offsets[0],
                node_count: animation.declared_count(self.model.nodes.len()),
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

    fn animation_node(&self, node: &AnimationNode, owner: u32) -> Fitted<Written> {
        let (name_index, part_number) = self.names.identify(node, &self.parts);
        Ok(Written {
            header: NodeHeader {
                flags: NodeFlags::NODE.bits(),
                part_number,
                name_index,
                owner,
                orientation: Quat::IDENTITY.into(),
                ..Zeroable::zeroed()
            },
            controllers: Controllers::animated(&node.controllers, self.options.pack_orientations)?,
        })
    }
}
