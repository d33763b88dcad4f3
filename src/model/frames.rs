//! Meshes that store every vertex in every frame.

use std::sync::Arc;

use glam::Vec3;

use crate::format::quake::Vertex;

/// The other shapes that a geometry takes, which become its morph targets.
#[derive(Default)]
pub(crate) struct Shapes {
    /// For each frame: an index into `targets`, or `None` for the geometry's own shape.
    pub of_frame: Arc<[Option<usize>]>,
    /// The frame of each target. Each differs from the geometry and from the others.
    pub targets: Vec<usize>,
    /// Frame after frame.
    pub vertices: Vec<Vertex>,
    /// The frame that is the geometry's own shape.
    pub own_frame: usize,
}

impl Shapes {
    /// What a target adds to each position and each normal of the geometry.
    pub fn steps(&self, target: usize) -> impl ExactSizeIterator<Item = (Vec3, Vec3)> {
        let count = self.vertices.len() / self.of_frame.len();
        let frame = |frame: usize| &self.vertices[frame * count..][..count];
        let pairs = frame(self.targets[target])
            .iter()
            .zip(frame(self.own_frame));
        pairs.map(|(to, from)| (to.position - from.position, to.normal - from.normal))
    }
}

/// Which frame shows when. Between two keys, their frames are mixed.
#[derive(Clone, Debug)]
pub(crate) struct FrameKeys(
    /// At least one, at times that never fall.
    pub Arc<[(f32, u32)]>,
);

impl FrameKeys {
    /// Two frames, and the share of the second.
    pub fn sample(&self, time: f32) -> (u32, u32, f32) {
        let after = self.0.partition_point(|key| key.0 <= time);
        let (start, from) = self.0[after.saturating_sub(1)];
        match self.0.get(after) {
            Some(&(end, to)) if end > start => (from, to, (time - start) / (end - start)),
            _ => (from, from, 0.0),
        }
    }
}
