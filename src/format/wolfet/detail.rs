//! Levels of detail: how many vertices the game keeps, and the triangles that remain.

use super::{Mdm, Surface};

/// The default of the game's `r_lodscale` setting.
const USER_SCALE: f32 = 5.0;

impl Mdm {
    /// The share of its vertices, 0 to 1, that the game draws the mesh with, when the radius of
    /// its bounding sphere is `projected_radius` times half the height of the screen.
    pub fn detail(&self, projected_radius: f32) -> f32 {
        (projected_radius.min(1.0) * USER_SCALE * self.lod_scale - self.lod_bias).clamp(0.0, 1.0)
    }
}

impl Surface {
    /// How many vertices remain at a [`detail`](Mdm::detail) of 0 to 1.
    pub fn vertices_at(&self, detail: f32) -> usize {
        let count = self.vertices.len();
        if self.collapse.is_empty() {
            return count;
        }
        let wanted = (detail * count as f32).round() as usize;
        wanted.max(self.min_vertices).min(count)
    }

    /// The triangles that remain when only the first `vertices` are kept.
    pub fn collapsed(&self, vertices: usize) -> Vec<[u32; 3]> {
        if vertices >= self.collapse.len() {
            return self.triangles.clone();
        }
        // Each vertex collapses onto an earlier one, so one pass follows every chain to its end.
        let mut ends: Vec<u32> = (0..vertices.max(1) as u32).collect();
        for &onto in &self.collapse[ends.len()..] {
            ends.push(ends[onto as usize]);
        }
        self.triangles
            .iter()
            .map(|triangle| triangle.map(|corner| ends[corner as usize]))
            .filter(|[a, b, c]| a != b && b != c && c != a)
            .collect()
    }
}
