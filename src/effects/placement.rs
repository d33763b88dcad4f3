//! A node's place in the world, in a form that can be interpolated inside a frame.

use glam::{Affine3A, Quat, Vec3};

/// Below this scale a node counts as hidden, and its matrix is never inverted.
const SMALLEST_SCALE: f32 = 1e-5;

/// A finite, invertible world transform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

impl Placement {
    /// `None` for a node that is scaled to nothing or is not finite.
    pub fn new(world_from_node: Affine3A) -> Option<Self> {
        let axes = world_from_node.matrix3;
        if !world_from_node.is_finite() || !axes.determinant().is_normal() {
            return None;
        }
        let (scale, rotation, translation) = world_from_node.to_scale_rotation_translation();
        let usable = scale.is_finite() && scale.abs().min_element() >= SMALLEST_SCALE;
        usable.then(|| Self {
            translation,
            rotation: rotation.normalize(),
            scale,
        })
    }

    /// Moves in a line and turns along the shorter arc. A still node gives exactly its own place.
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        if self == other {
            return *self;
        }
        Self {
            translation: self.translation + (other.translation - self.translation) * share,
            rotation: self.rotation.slerp(other.rotation, share),
            scale: self.scale + (other.scale - self.scale) * share,
        }
    }

    /// Whether `other` is more than `metres` away, which stretch with a node larger than life.
    pub fn is_far_from(&self, other: &Self, metres: f32) -> bool {
        let size = self.scale.abs().max_element().max(1.0);
        self.translation.distance(other.translation) > metres * size
    }
}

/// The one factor that changes a volume as much as this transform does.
pub(crate) fn mean_scale(transform: Affine3A) -> f32 {
    transform.matrix3.determinant().abs().cbrt()
}
