//! The values that a model's playbacks give its nodes, and how they are mixed.

use bevy_animation::animatable::Animatable;
use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec3};
use bevy_platform::collections::HashMap;
use bevy_transform::components::Transform;

use crate::{MdlFrame, MdlNode, model::Property};

/// What one track gives one node.
#[derive(Clone, Copy)]
pub(in crate::animation) enum Value {
    Translation(Vec3),
    /// From the rest position, already scaled to the model.
    Offset(Vec3),
    Rotation(Quat),
    Scale(Vec3),
    Property(Property, Vec3),
    Frame(MdlFrame),
}

bitflags::bitflags! {
    /// The parts of a [`NodePose`] that have a value.
    #[derive(Clone, Copy, Default)]
    struct Keyed: u8 {
        const TRANSLATION = 1;
        const OFFSET = 2;
        const ROTATION = 4;
        const SCALE = 8;
    }
}

#[derive(Clone, Copy, Default)]
struct NodePose {
    rotation: Quat,
    translation: Vec3,
    offset: Vec3,
    scale: Vec3,
    keyed: Keyed,
}

/// Nodes are known by their index in the model.
#[derive(Default)]
pub(super) struct Pose {
    nodes: Vec<NodePose>,
    properties: HashMap<(usize, Property), Vec3>,
    frames: HashMap<usize, MdlFrame>,
}

/// A pose that waits to be written. A crowd is bound by memory, so this holds as little as it can.
#[derive(Default)]
pub(super) struct FinishedPose {
    nodes: Vec<(Quat, Vec3, Keyed)>,
    /// Empty if no scale is keyed.
    scales: Vec<Vec3>,
    pub properties: HashMap<(usize, Property), Vec3>,
    pub frames: HashMap<usize, MdlFrame>,
}

impl FinishedPose {
    /// Takes the values of a pose, and adds its offsets to the rest positions of the model's `nodes`.
    pub fn take(&mut self, pose: &mut Pose, nodes: &[MdlNode]) {
        self.nodes.clear();
        self.nodes
            .extend(pose.nodes.iter().zip(nodes).map(|(posed, node)| {
                let moved = node.rest.translation + posed.offset;
                match posed.keyed.contains(Keyed::OFFSET) && moved.is_finite() {
                    true => (posed.rotation, moved, posed.keyed | Keyed::TRANSLATION),
                    false => (posed.rotation, posed.translation, posed.keyed),
                }
            }));
        self.scales.clear();
        if pose.nodes.iter().any(|it| it.keyed.contains(Keyed::SCALE)) {
            self.scales.extend(pose.nodes.iter().map(|it| it.scale));
        }
        std::mem::swap(&mut self.properties, &mut pose.properties);
        std::mem::swap(&mut self.frames, &mut pose.frames);
    }

    /// A transform that stays as it is does not count as changed.
    #[inline]
    pub fn write(&self, node: usize, mut transform: Mut<Transform>) {
        let Some(&(rotation, translation, keyed)) = self.nodes.get(node) else {
            return;
        };
        if keyed.contains(Keyed::ROTATION) && transform.rotation != rotation {
            transform.rotation = rotation;
        }
        if keyed.contains(Keyed::TRANSLATION) && transform.translation != translation {
            transform.translation = translation;
        }
        if keyed.contains(Keyed::SCALE) && transform.scale != self.scales[node] {
            transform.scale = self.scales[node];
        }
    }
}

impl Pose {
    pub fn clear(&mut self, nodes: usize) {
        self.nodes.resize(nodes, NodePose::default());
        for node in &mut self.nodes {
            node.keyed = Keyed::empty();
        }
        self.properties.clear();
        self.frames.clear();
    }

    /// Replaces so much of a node's value. If it has none yet, it takes the whole, as in Bevy.
    #[inline(always)]
    pub fn lay(&mut self, node: usize, value: Value, weight: f32) {
        let Some(NodePose {
            rotation,
            translation,
            offset,
            scale,
            keyed,
        }) = self.nodes.get_mut(node)
        else {
            return;
        };
        let mut weight_of = |part| {
            let weight = if keyed.contains(part) { weight } else { 1.0 };
            keyed.insert(part);
            weight
        };
        match value {
            Value::Translation(new) => mix(translation, new, weight_of(Keyed::TRANSLATION)),
            Value::Offset(new) => mix(offset, new, weight_of(Keyed::OFFSET)),
            Value::Rotation(new) => mix(rotation, new, weight_of(Keyed::ROTATION)),
            Value::Scale(new) => mix(scale, new, weight_of(Keyed::SCALE)),
            Value::Property(property, new) => {
                let entry = self.properties.entry((node, property.slot()));
                entry.and_modify(|old| mix(old, new, weight)).or_insert(new);
            }
            Value::Frame(new) => {
                let entry = self.frames.entry(node);
                entry.and_modify(|old| mix(old, new, weight)).or_insert(new);
            }
        }
    }

    /// Lays every value of another pose on this one.
    pub fn lay_pose(&mut self, other: &Self, weight: f32) {
        for (node, posed) in other.nodes.iter().enumerate() {
            for (part, value) in [
                (Keyed::TRANSLATION, Value::Translation(posed.translation)),
                (Keyed::OFFSET, Value::Offset(posed.offset)),
                (Keyed::ROTATION, Value::Rotation(posed.rotation)),
                (Keyed::SCALE, Value::Scale(posed.scale)),
            ] {
                if posed.keyed.contains(part) {
                    self.lay(node, value, weight);
                }
            }
        }
        for (&(node, property), &value) in &other.properties {
            self.lay(node, Value::Property(property, value), weight);
        }
        for (&node, &frame) in &other.frames {
            self.lay(node, Value::Frame(frame), weight);
        }
    }
}

#[inline]
fn mix<T: Animatable>(old: &mut T, new: T, weight: f32) {
    if weight >= 1.0 {
        *old = new;
    } else if weight > 0.0 {
        *old = T::interpolate(old, &new, weight);
    }
}
