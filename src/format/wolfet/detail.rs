//! Levels of detail: how many vertices the game keeps, and the triangles that remain.

use super::{Mdm, Surface};

/// The default of the game's `r_lodscale` setting.
const USER_SCALE: f32 = 5.0;

impl Mdm {
    /// The share of its vertices, 0 to 1, that the game draws the mesh with, when the radius of
    /// its bounding sphere is `projected_radius` times half the height of the screen.
    pub fn detail(&self, projected_radius: f32) -> f32 {
        let (scale, bias) = (self.lod_scale, self.lod_bias);
        Falloff { scale, bias }.detail(projected_radius)
    }
}

/// How a mesh loses detail with distance: its file's LOD scale and bias.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Falloff {
    pub scale: f32,
    pub bias: f32,
}

/// That of the game's own files.
impl Default for Falloff {
    fn default() -> Self {
        Self {
            scale: 1.0,
            bias: 0.0,
        }
    }
}

impl Falloff {
    fn detail(self, projected_radius: f32) -> f32 {
        (projected_radius.min(1.0) * USER_SCALE * self.scale - self.bias).clamp(0.0, 1.0)
    }

    /// The distance beyond which the game keeps no more than `share` of the vertices, if there is
    /// one. The unit is the distance at which the default falloff begins to lose them.
    pub fn distance_of(self, share: f32) -> Option<f32> {
        let (nearest, furthest) = (self.detail(1.0), self.detail(0.0));
        if nearest.max(furthest) <= share {
            return Some(0.0);
        }
        // At one unit, the projected radius is 1 / USER_SCALE.
        (furthest < share).then(|| self.scale / (share + self.bias))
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
        let collapse = self.collapse_to(vertices);
        let triangles = self.triangles.iter();
        triangles
            .filter_map(|&triangle| collapse.triangle(triangle))
            .collect()
    }

    pub(crate) fn collapse_to(&self, vertices: usize) -> Collapse {
        let kept = vertices.max(1);
        if kept >= self.collapse.len() {
            return Collapse(None);
        }
        // Each vertex collapses onto an earlier one, so one pass follows every chain to its end.
        let mut ends: Vec<u32> = (0..kept as u32).collect();
        for &onto in &self.collapse[kept..] {
            ends.push(ends[onto as usize]);
        }
        Collapse(Some(ends))
    }
}

/// Where each vertex of a surface ends up, unless all are kept.
pub(crate) struct Collapse(Option<Vec<u32>>);

impl Collapse {
    /// What becomes of a triangle, if it is still one.
    pub fn triangle(&self, corners: [u32; 3]) -> Option<[u32; 3]> {
        let Some(ends) = &self.0 else {
            return Some(corners);
        };
        Some(corners.map(|corner| ends[corner as usize]))
            .filter(|[a, b, c]| a != b && b != c && c != a)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_the_detail_is_reached_where_the_games_formula_says() {
        for (scale, bias, expected) in [
            (1.0, 0.0, Some(2.0)),
            (3.0, 0.0, Some(6.0)),
            (1.0, 0.5, Some(1.0)),
            (1.0, -0.25, Some(4.0)),
            // Never more than half, however near.
            (0.0, 1.0, Some(0.0)),
            (0.05, 0.0, Some(0.0)),
            // More than half, however far.
            (1.0, -0.5, None),
            (-1.0, -2.0, None),
        ] {
            let falloff = Falloff { scale, bias };
            assert_eq!(falloff.distance_of(0.5), expected, "{falloff:?}");
            if let Some(distance) = expected.filter(|&distance| distance > 0.0) {
                assert!((falloff.detail(0.2 / distance) - 0.5).abs() < 1e-6);
            }
        }
    }
}
