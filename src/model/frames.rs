//! Meshes that store every vertex in every frame.

use std::sync::Arc;

/// The other shapes that a geometry takes.
#[derive(Default)]
pub(crate) struct Shapes {
    /// For each frame: an index into `targets`, or `None` for the geometry's own shape.
    pub of_frame: Arc<[Option<usize>]>,
    /// Each differs from the geometry and from the others.
    pub targets: Vec<Target>,
}

/// What is added to each position and each normal of a geometry.
pub(crate) struct Target {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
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
