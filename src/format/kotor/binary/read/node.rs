//! Reading a geometry node, and the lights, emitters and references at nodes.

use glam::Vec3;

use super::{
    super::records::{EmitterHeader, LightHeader, NodeFlags, NodeHeader, ReferenceHeader},
    controllers, mesh,
    source::{Source, doubtful, finite_vector, resource, text, unexpected},
    tree::Visit,
};
use crate::format::{
    FormatError,
    keys::finite,
    kotor::{
        BlendMode, Emitter, EmitterFlags, EmitterValues, Flare, Light, Node, NodeKind, NodeName,
        Reference, RenderMode, SpawnType, UpdateMode, stored::Stored, words,
    },
};

pub fn read(
    source: &mut Source,
    visit: &Visit,
    header: &NodeHeader,
    name: NodeName,
    node_count: usize,
) -> Result<Node, FormatError> {
    let at = visit.at() + size_of::<NodeHeader>();
    let flags = NodeFlags::from_bits_retain(header.flags);
    let kind = if flags.contains(NodeFlags::MESH) {
        NodeKind::Mesh(mesh::read(source, at, &name, flags, node_count)?)
    } else if flags.contains(NodeFlags::LIGHT) {
        NodeKind::Light(read_light(source, at)?)
    } else if flags.contains(NodeFlags::EMITTER) {
        NodeKind::Emitter(read_emitter(source, at)?)
    } else if flags.contains(NodeFlags::REFERENCE) {
        NodeKind::Reference(read_reference(source, at)?)
    } else {
        NodeKind::Dummy
    };
    let mut node = Node {
        name,
        parent: visit.parent(),
        part_number: Some(header.part_number),
        position: finite_vector(header.position),
        orientation: header.orientation.into(),
        scale: 1.0,
        kind,
        stored: Stored::default(),
    };
    controllers::read_rest_values(source, header, &mut node)?;
    Ok(node)
}

fn read_light(source: &mut Source, at: usize) -> Result<Box<Light>, FormatError> {
    let header: LightHeader = source.record(at, "a light header")?;
    let textures = source.array::<u32>(header.flare_textures, "flare textures")?;
    let mut sizes = source.array::<f32>(header.flare_sizes, "flare sizes")?;
    let mut positions = source.array::<f32>(header.flare_positions, "flare positions")?;
    let mut shifts = source.array::<Vec3>(header.flare_color_shifts, "flare colours")?;
    source.spend::<Flare>(at, textures.len())?;
    let mut flares = Vec::with_capacity(textures.len());
    for texture in textures {
        flares.push(Flare {
            texture: words::resource(&source.name(texture)?),
            size: sizes.next().map_or(0.0, finite),
            position: positions.next().map_or(0.0, finite),
            color_shift: shifts.next().map_or(Vec3::ZERO, finite_vector),
        });
    }
    if sizes.len() + positions.len() + shifts.len() > 0 {
        let what = "a light has flares without a texture, which are dropped".to_owned();
        source.warn(doubtful(at, what, "give each flare a texture"));
    }
    Ok(Box::new(Light {
        priority: header.priority,
        ambient_only: header.ambient_only != 0,
        dynamic_type: header.dynamic_type,
        affects_dynamic: header.affects_dynamic != 0,
        shadow: header.shadow != 0,
        fading: header.fading != 0,
        flare_flag: header.flare_flag != 0,
        flare_radius: finite(header.flare_radius),
        flares,
        ..Light::default()
    }))
}

fn read_emitter(source: &mut Source, at: usize) -> Result<Box<Emitter>, FormatError> {
    let header: EmitterHeader = source.record(at, "an emitter header")?;
    Ok(Box::new(Emitter {
        values: EmitterValues::default(),
        update: read_mode(
            source,
            at,
            &header.update,
            UpdateMode::from_word,
            "an emitter's update mode",
        )
        .unwrap_or(UpdateMode::Fountain),
        render: read_mode(
            source,
            at,
            &header.render,
            RenderMode::from_word,
            "an emitter's render mode",
        )
        .unwrap_or(RenderMode::Normal),
        // The games take any other word for `Lighten`.
        blend: read_mode(
            source,
            at,
            &header.blend,
            BlendMode::from_word,
            "an emitter's blend mode",
        )
        .unwrap_or(BlendMode::Lighten),
        spawn_type: match header.spawn_type {
            1 => SpawnType::Trail,
            _ => SpawnType::Normal,
        },
        flags: EmitterFlags::from_bits_retain(header.flags),
        texture: resource(&header.texture),
        grid: header.grid,
        chunk: resource(&header.chunk),
        depth_texture: resource(&header.depth_texture),
        dead_space: finite(header.dead_space),
        blast_radius: finite(header.blast_radius),
        blast_length: finite(header.blast_length),
        branch_count: header.branch_count,
        control_point_smoothing: match header.control_point_smoothing {
            integer @ ..=0xFFFF => integer,
            // Some compilers store a float.
            bits => f32::from_bits(bits) as u32,
        },
        two_sided: header.two_sided != 0,
        looping: header.looping != 0,
        render_order: header.render_order,
        frame_blending: header.frame_blending != 0,
    }))
}

/// The mode that a field spells. An unknown word gives a warning.
fn read_mode<Mode>(
    source: &mut Source,
    at: usize,
    field: &[u8],
    from_word: fn(&str) -> Option<Mode>,
    what: &'static str,
) -> Option<Mode> {
    let word = text(field);
    let mode = from_word(&word);
    if mode.is_none() && !word.is_empty() {
        source.warn(unexpected(at, what, word));
    }
    mode
}

fn read_reference(source: &Source, at: usize) -> Result<Reference, FormatError> {
    let header: ReferenceHeader = source.record(at, "a reference header")?;
    Ok(Reference {
        model: resource(&header.model),
        reattachable: header.reattachable != 0,
    })
}
