//! One node of the geometry.

use super::{
    labels::Labels,
    mesh, notes,
    writer::{Writer, spaced},
};
use crate::format::kotor::{
    ControllerId, Emitter, EmitterFlags, Light, Node, NodeKind,
    text::fields::{Value, axis_and_angle},
};

pub(super) fn write(
    node: &Node,
    index: usize,
    path: u64,
    masks: &[u32],
    labels: &Labels,
    out: &mut Writer,
) {
    out.open(format_args!(
        "node {} {}",
        node.kind.keyword(),
        labels.of(index)
    ));
    let parent = node.parent.map_or("NULL", |parent| labels.of(parent));
    out.line(format_args!("parent {parent}"));
    notes::write_part(node.part_number, path, out);

    let untouched = Node::default();
    for id in ControllerId::all_of(&node.kind) {
        // Other tools turn each of these into a controller, which a root never has.
        let is_implied = node.parent.is_none() || id == ControllerId::Scale;
        let value = match node.rest_value(id) {
            value if is_implied && value == untouched.rest_value(id) => continue,
            None => continue,
            Some(rotation) if id == ControllerId::Orientation => axis_and_angle(rotation),
            Some(value) => value,
        };
        out.line(format_args!(
            "{} {}",
            id.keyword(),
            spaced(&value[..id.columns()])
        ));
    }

    match &node.kind {
        NodeKind::Dummy => {}
        NodeKind::Mesh(mesh) => mesh::write(mesh, masks, labels, out),
        NodeKind::Light(light) => write_light(light, out),
        NodeKind::Emitter(emitter) => write_emitter(emitter, out),
        NodeKind::Reference(reference) => out.fields(reference),
    }
    out.close("endnode");
}

fn write_light(light: &Light, out: &mut Writer) {
    out.fields(light);
    if light.flares.is_empty() {
        return;
    }
    out.line(format_args!("lensflares {}", light.flares.len()));
    let flares = || light.flares.iter();
    let textures = flares().map(|flare| {
        let mut label = String::new();
        flare.texture.write(&mut label);
        label
    });
    out.list("texturenames", textures);
    out.list("flaresizes", flares().map(|flare| spaced([flare.size])));
    out.list(
        "flarepositions",
        flares().map(|flare| spaced([flare.position])),
    );
    let shifts = flares().map(|flare| spaced(flare.color_shift.to_array()));
    out.list("flarecolorshifts", shifts);
}

fn write_emitter(emitter: &Emitter, out: &mut Writer) {
    out.line(format_args!("update {}", emitter.update.word()));
    out.line(format_args!("render {}", emitter.render.word()));
    out.line(format_args!("blend {}", emitter.blend.word()));
    out.fields(emitter);
    for (flag, keyword) in EmitterFlags::KEYWORDS {
        out.value(keyword, &emitter.flags.contains(flag));
    }
}
