//! An animation and its keys.

use std::iter::once;

use glam::Vec3;

use super::{
    labels::Labels,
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
    for event in &animation.events {
        out.value(&format!("event {:?}", event.time), &event.name);
    }
    let labels = labels.in_animation(animation);
    for (node, label) in animation.nodes.iter().zip(&labels) {
        out.open(format_args!("node dummy {label}"));
        let parent = node.parent.map_or("NULL", |parent| &labels[parent]);
        out.line(format_args!("parent {parent}"));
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
    out.open(format_args!("{}{form}", id.keyword()));
    for (time, row) in keys.times().zip(keys.rows()) {
        let (stored, handles) = row.split_at(id.columns());
        let mut value = [0.0; 4];
        value[..stored.len()].copy_from_slice(stored);
        match id {
            ControllerId::Position => {
                (rest_position + Vec3::from_slice(stored)).write_to_slice(&mut value);
            }
            ControllerId::Orientation => value = axis_and_angle(value),
            _ => {}
        }
        let handles = if is_curved { handles } else { &[] };
        out.line(spaced(
            once(&time).chain(&value[..stored.len()]).chain(handles),
        ));
    }
    out.close("endlist");
}
