//! Exact GPU skinning for vertices that have no bind pose.
//!
//! Each weight of an MDM vertex has a point of its own, and in no pose need they all meet. A GPU has
//! one position for the vertex. So that is the point of the heaviest weight, and every other weight
//! gets a joint whose inverse bind matrix moves that position on to its own point.

use std::iter::successors;

use foldhash::HashMap;
use glam::{Affine3A, Mat4, Vec3};

use crate::format::wolfet::{Mdx, Vertex, Weight};

/// The weights that Bevy's shader takes for a vertex.
const MAX_WEIGHTS: usize = 4;

/// How many generations of bones count as related.
const KIN: usize = 4;

/// Weights below this would vanish in a sum.
const LEAST_WEIGHT: f32 = 1e-9;

/// Points nearer than this, in units, differ only by rounding.
const SAME_POINT: f32 = 1e-4;

/// A bone, and a shift in that bone's space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Joint {
    pub bone: usize,
    shift_bits: [u32; 3],
}

impl Joint {
    pub fn inverse_bind(self, pose: &[Affine3A]) -> Mat4 {
        let shift = self.shift_bits.map(f32::from_bits).into();
        (Affine3A::from_translation(shift) * pose[self.bone].inverse()).into()
    }
}

/// A vertex as the GPU takes it.
pub(super) struct BoundVertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// One to four, whose weights sum to 1.
    pub joints: Vec<(Joint, f32)>,
}

impl BoundVertex {
    /// `pose` may be any pose of the skeleton.
    pub fn new(vertex: &Vertex, skeleton: &Mdx, pose: &[Affine3A]) -> Self {
        let weights = heaviest(&vertex.weights, skeleton, pose);
        let position = pose[weights[0].bone].transform_point3(weights[0].offset);
        let total: f32 = weights.iter().map(|point| point.weight).sum();
        let joints = weights.iter().enumerate().map(|(rank, point)| {
            let shift = point.offset - pose[point.bone].inverse().transform_point3(position);
            let is_needed = rank > 0 && shift.length() > SAME_POINT;
            let shift = if is_needed { shift } else { Vec3::ZERO };
            let joint = Joint {
                bone: point.bone,
                shift_bits: shift.to_array().map(f32::to_bits),
            };
            (joint, point.weight / total)
        });
        Self {
            position,
            normal: vertex.model_normal(pose).normalize_or(Vec3::Z),
            joints: joints.collect(),
        }
    }
}

/// One to four weights, heaviest first, that put the vertex where all of them do in `pose`.
fn heaviest(weights: &[Weight], skeleton: &Mdx, pose: &[Affine3A]) -> Vec<Weight> {
    let mut kept: Vec<Weight> = weights
        .iter()
        .copied()
        .filter(|point| point.weight > LEAST_WEIGHT)
        .collect();
    if kept.is_empty() {
        let (bone, offset) = weights
            .first()
            .map_or((0, Vec3::ZERO), |first| (first.bone, first.offset));
        kept.push(Weight {
            bone,
            weight: 1.0,
            offset,
        });
    }
    if kept.len() > MAX_WEIGHTS {
        // Weights of one bone become one with no loss, in any pose.
        kept.sort_by_key(|point| point.bone);
        kept.dedup_by(|spare, heir| {
            let is_same_bone = spare.bone == heir.bone;
            if is_same_bone {
                absorb(heir, spare.weight, spare.offset);
            }
            is_same_bone
        });
    }
    kept.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    for spare in kept.split_off(kept.len().min(MAX_WEIGHTS)) {
        // The nearest relative is the likeliest to move as the spare bone does.
        let lineage =
            |bone: usize| successors(Some(bone), |&bone| skeleton.bones[bone].parent).take(KIN);
        let kinship = |heir: usize| {
            let through = |(up, shared)| Some(up + lineage(heir).position(|bone| bone == shared)?);
            lineage(spare.bone)
                .enumerate()
                .find_map(through)
                .unwrap_or(usize::MAX)
        };
        if let Some(heir) = kept.iter_mut().min_by_key(|heir| kinship(heir.bone)) {
            let point =
                (pose[heir.bone].inverse() * pose[spare.bone]).transform_point3(spare.offset);
            absorb(heir, spare.weight, point);
        }
    }
    kept
}

/// Adds a weight whose `point` is given in the space of the heir's bone.
fn absorb(heir: &mut Weight, weight: f32, point: Vec3) {
    heir.weight += weight;
    heir.offset = heir.offset.lerp(point, weight / heir.weight);
}

/// The joints of one skin.
#[derive(Default)]
pub(super) struct Palette {
    pub joints: Vec<Joint>,
    indices: HashMap<Joint, u16>,
}

impl Palette {
    /// Adds all of `joints` or, if that would make more than `most`, none.
    pub fn add_all(&mut self, joints: impl Iterator<Item = Joint>, most: usize) -> bool {
        let before = self.joints.len();
        for joint in joints {
            self.indices.entry(joint).or_insert_with(|| {
                self.joints.push(joint);
                (self.joints.len() - 1) as u16
            });
        }
        let fits = self.joints.len() <= most;
        if !fits {
            for joint in self.joints.drain(before..) {
                self.indices.remove(&joint);
            }
        }
        fits
    }

    /// The joint indices and the weights of a vertex whose joints have been added.
    pub fn attributes(&self, vertex: &BoundVertex) -> ([u16; 4], [f32; 4]) {
        let (mut indices, mut weights) = ([0; MAX_WEIGHTS], [0.0; MAX_WEIGHTS]);
        for (slot, (joint, weight)) in vertex.joints.iter().enumerate() {
            (indices[slot], weights[slot]) = (self.indices[joint], *weight);
        }
        (indices, weights)
    }
}
