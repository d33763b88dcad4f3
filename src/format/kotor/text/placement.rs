//! Where nodes are at rest, in a form that can always be inverted.

use glam::{DQuat, DVec3, Vec3};

use crate::format::{
    keys::finite,
    kotor::{Bone, Node},
};

/// A node's transform to model space. A scale of 0 only hides a node, so it counts as 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: f64,
}

impl Placement {
    const ORIGIN: Self = Self {
        translation: DVec3::ZERO,
        rotation: DQuat::IDENTITY,
        scale: 1.0,
    };
    /// Keeps the product of the scales down a deep tree finite and invertible.
    const SCALES: (f64, f64) = (1e-12, 1e12);

    /// Of each of `nodes`, which are in tree order.
    pub fn of_all(nodes: &[Node]) -> Vec<Self> {
        let mut placements = Vec::<Self>::with_capacity(nodes.len());
        for node in nodes {
            let parent = node.parent.and_then(|parent| placements.get(parent));
            let parent = parent.unwrap_or(&Self::ORIGIN);
            let own_scale = if node.scale == 0.0 { 1.0 } else { node.scale };
            let scale = parent.scale * f64::from(own_scale);
            placements.push(Self {
                translation: parent.point(node.position.to_array()),
                rotation: (parent.rotation * node.orientation.as_dquat()).normalize(),
                scale: scale
                    .abs()
                    .clamp(Self::SCALES.0, Self::SCALES.1)
                    .copysign(scale),
            });
        }
        placements
    }

    pub fn point(&self, local: [f32; 3]) -> DVec3 {
        self.translation + self.rotation * (Vec3::from(local).as_dvec3() * self.scale)
    }

    /// The bind pose of `node`, which is placed here, in a skin that is placed at `skin`.
    pub fn bone(&self, node: usize, skin: &Self) -> Bone {
        let inverse = self.rotation.inverse();
        let translation = inverse * (skin.translation - self.translation) / self.scale;
        Bone {
            node,
            rotation: (inverse * skin.rotation).as_quat(),
            translation: translation.as_vec3().map(finite),
        }
    }
}
