//! Writing a geometry node, and the lights, emitters and references at nodes.

use bytemuck::Zeroable;

use super::{
    super::records::{EmitterHeader, LightHeader, NodeFlags, NodeHeader, ReferenceHeader},
    Writer,
    controllers::Controllers,
    sink::{Fitted, Sink, field, resource_field},
    tree::Written,
};
use crate::format::kotor::{Emitter, Light, NodeKind, Reference};

impl Writer<'_> {
    pub(super) fn write_node(&mut self, index: usize) -> Fitted<Written> {
        let node = &self.model.nodes[index];
        let flags = match &node.kind {
            NodeKind::Dummy => NodeFlags::empty(),
            NodeKind::Mesh(mesh) => self.write_mesh(index, mesh)?,
            NodeKind::Light(light) => write_light(&mut self.mdl, light)?,
            NodeKind::Emitter(emitter) => write_emitter(&mut self.mdl, emitter)?,
            NodeKind::Reference(reference) => write_reference(&mut self.mdl, reference)?,
        };
        Ok(Written {
            header: NodeHeader {
                flags: (flags | NodeFlags::NODE).bits(),
                part_number: self.parts.numbers[index],
                name_index: self.names.of_node[index],
                position: node.position,
                orientation: node.orientation.into(),
                ..Zeroable::zeroed()
            },
            controllers: Controllers::at_rest(node)?,
        })
    }
}

fn write_light(mdl: &mut Sink, light: &Light) -> Fitted<NodeFlags> {
    let header_at = mdl.reserve::<LightHeader>();
    let flares = || light.flares.iter();
    let header = LightHeader {
        flare_radius: light.flare_radius,
        unused: Zeroable::zeroed(),
        flare_textures: mdl
            .names(flares().map(|flare| flare.texture.as_deref().unwrap_or("NULL")))?,
        flare_sizes: mdl.array(&Vec::from_iter(flares().map(|flare| flare.size))),
        flare_positions: mdl.array(&Vec::from_iter(flares().map(|flare| flare.position))),
        flare_color_shifts: mdl.array(&Vec::from_iter(flares().map(|flare| flare.color_shift))),
        priority: light.priority,
        ambient_only: light.ambient_only.into(),
        dynamic_type: light.dynamic_type,
        affects_dynamic: light.affects_dynamic.into(),
        shadow: light.shadow.into(),
        flare_flag: light.flare_flag.into(),
        fading: light.fading.into(),
    };
    mdl.fill(header_at, &[header]);
    Ok(NodeFlags::LIGHT)
}

fn write_emitter(mdl: &mut Sink, emitter: &Emitter) -> Fitted<NodeFlags> {
    mdl.add(&[EmitterHeader {
        dead_space: emitter.dead_space,
        blast_radius: emitter.blast_radius,
        blast_length: emitter.blast_length,
        branch_count: emitter.branch_count,
        control_point_smoothing: emitter.control_point_smoothing,
        grid: emitter.grid,
        spawn_type: emitter.spawn_type as u32,
        update: field(emitter.update.word())?,
        render: field(emitter.render.word())?,
        blend: field(emitter.blend.word())?,
        texture: resource_field(&emitter.texture, "NULL")?,
        chunk: resource_field(&emitter.chunk, "")?,
        two_sided: emitter.two_sided.into(),
        looping: emitter.looping.into(),
        render_order: emitter.render_order,
        frame_blending: emitter.frame_blending.into(),
        depth_texture: resource_field(&emitter.depth_texture, "NULL")?,
        padding: 0,
        flags: emitter.flags.bits(),
    }]);
    Ok(NodeFlags::EMITTER)
}

fn write_reference(mdl: &mut Sink, reference: &Reference) -> Fitted<NodeFlags> {
    mdl.add(&[ReferenceHeader {
        model: resource_field(&reference.model, "NULL")?,
        reattachable: reference.reattachable.into(),
    }]);
    Ok(NodeFlags::REFERENCE)
}
