//! An animation and its keys.

use std::iter::once;

use glam::{Vec3, Vec4};

use super::{
    labels::Labels,
    notes,
    writer::{Writer, spaced},
};
use crate::format::{
    Interpolation,
    kotor::{
        Animation, Controller, ControllerId, Model,
        text::{
            fields::axis_and_angle,
            names::{self, Room},
        },
    },
};

pub(super) fn write(
    animation: &Animation,
    model: &Model,
    model_label: &str,
    labels: &Labels,
    out: &mut Writer,
) {
    let name = names::label(&animation.name, Room::RestOfLine);
    out.open(format_args!("newanim {name} {model_label}"));
    out.fields(animation);
    notes::write_animation(animation, model, out);
    for event in &animation.events {
        out.value(&format!("event {:?}", event.time), &event.name);
    }
    let own_labels = labels.in_animation(animation);
    for (node, label) in animation.nodes.iter().zip(&own_labels) {
        out.open(format_args!("node dummy {label}"));
        let parent = node.parent.map_or("NULL", |parent| &own_labels[parent]);
        out.line(format_args!("parent {parent}"));
        if let Some(target) = node.target.filter(|&target| labels.of(target) != label) {
            notes::write_twin(target, model, out);
        }
        notes::write_animation_node(node, model, out);
        let rest = node
            .target
            .map_or(Vec3::ZERO, |target| model.nodes[target].position);
        for controller in &node.controllers {
            write_keys(controller, rest, out);
        }
        out.close("endnode");
    }
    out.close(format_args!("doneanim {name} {model_label}"));
}

fn write_keys(Controller { id, keys }: &Controller, rest_position: Vec3, out: &mut Writer) {
    let is_curved =
        keys.interpolation() == Interpolation::Bezier && *id != ControllerId::Orientation;
    let form = if is_curved { "bezierkey" } else { "key" };
    match id {
        ControllerId::Unknown { number, .. } => out.open(format_args!("controller{number}{form}")),
        _ => out.open(format_args!("{}{form}", id.keyword())),
    }
    let mut value = Vec::new();
    for (time, row) in keys.times().zip(keys.rows()) {
        let (stored, handles) = row.split_at(id.columns());
        stored.clone_into(&mut value);
        match id {
            ControllerId::Position => {
                (rest_position + Vec3::from_slice(stored)).write_to_slice(&mut value);
            }
            ControllerId::Orientation => {
                value.copy_from_slice(&axis_and_angle(Vec4::from_slice(stored).into()));
            }
            _ => {}
        }
        let handles = if is_curved { handles } else { &[] };
        out.line(spaced(once(&time).chain(&value).chain(handles)));
    }
    out.close("endlist");
}
