//! Turns frames of any length into fixed steps of a mesh's springs.

use glam::{Mat3, Vec3};

use super::springs::{STEP, Springs, Step};
use crate::effects::{Wind, placement::Placement};

/// A longer frame is simulated as this many steps.
const MAX_STEPS: f32 = 6.0;
/// Steps are longer or shorter by up to this share, so that near 30 or 60 frames a second they
/// come to end with the frames, and nothing remains.
const STRETCH: f32 = 0.05;
/// Fewer seconds than this are a rounding error.
const ROUNDING: f32 = 1e-6;

/// The motion of one dangly mesh.
#[derive(Clone, Debug)]
pub(super) struct Sway {
    springs: Springs,
    /// The node at the end of the last frame.
    at_frame: Placement,
    /// The node at the last whole step.
    at_step: Placement,
    /// From the last whole step to the end of the frame. Drawing takes this part of a step ahead,
    /// which is as smooth as blending the last two steps and does not lag.
    remainder: Option<Step>,
    settled: bool,
}

impl Sway {
    pub fn new(springs: Springs, node: Placement) -> Self {
        Self {
            springs,
            at_frame: node,
            at_step: node,
            remainder: None,
            settled: true,
        }
    }

    /// Follows the node through a frame, and tells whether the mesh has changed shape.
    pub fn advance(&mut self, node: Placement, seconds: f32, wind: &Wind, teleport: f32) -> bool {
        if self.springs.is_empty() {
            return false;
        }
        let from = std::mem::replace(&mut self.at_frame, node);
        if node.is_far_from(&from, teleport) {
            self.springs.reset();
            (self.at_step, self.remainder, self.settled) = (node, None, true);
            return true;
        }
        if seconds <= 0.0 {
            // A node that is moved while time stands still takes its shape along.
            if node != from {
                self.at_step = node;
            }
            return false;
        }
        let undisturbed = node == self.at_step && wind.at(node.translation) == Vec3::ZERO;
        if undisturbed && self.settled {
            return false;
        }

        let seconds = seconds.min(MAX_STEPS * STEP);
        let mut ahead = self.remainder.map_or(0.0, |step| step.seconds) + seconds;
        let even = ahead / (ahead / STEP).round();
        let length = even.clamp((1.0 - STRETCH) * STEP, (1.0 + STRETCH) * STEP);
        while ahead > length - ROUNDING {
            ahead -= length;
            let next = if ahead < ROUNDING {
                node
            } else {
                node.towards(&from, ahead / seconds)
            };
            let wind = wind.earlier_at(next.translation, ahead);
            self.springs.step(&step(&self.at_step, &next, length, wind));
            self.at_step = next;
        }
        self.remainder = (ahead >= ROUNDING)
            .then(|| step(&self.at_step, &node, ahead, wind.at(node.translation)));
        self.settled = undisturbed && self.springs.are_settled();
        true
    }

    /// Writes where the vertices are now.
    pub fn write_positions(&self, positions: &mut [[f32; 3]]) {
        self.springs
            .write_positions(self.remainder.as_ref(), positions);
    }
}

/// Works from the difference of the two places, which stays exact far from the world's origin.
fn step(from: &Placement, to: &Placement, seconds: f32, wind: Vec3) -> Step {
    let into_node = to.rotation.inverse();
    let turn = if from.rotation == to.rotation {
        Mat3::IDENTITY
    } else {
        Mat3::from_quat(into_node * from.rotation)
    };
    let rescaled = |before: Vec3, after: Vec3| {
        let column = |axis: usize| turn.col(axis) * before[axis] / after;
        Mat3::from_cols(column(0), column(1), column(2))
    };
    let mirror = to.scale.signum();
    Step {
        seconds,
        drift: rescaled(from.scale, to.scale) - Mat3::IDENTITY,
        shift: into_node * (from.translation - to.translation) / to.scale,
        turn: rescaled(mirror, mirror),
        wind: into_node * wind * mirror,
    }
}
