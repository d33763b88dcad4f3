//! The baked light under a tuft.

use std::sync::Arc;

use bevy_asset::Handle;
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_math::{Dir3, FloatOrd, Ray3d, Rect};
use bevy_transform::components::GlobalTransform;
use glam::{Vec2, Vec3};

use crate::walkmesh::Walkmesh;

/// A WOK and the walkmesh with the lightmap may be this many metres apart.
const GROUND_GAP: f32 = 0.5;
/// Faces that cover their part of the lightmap more often than this overlap.
const MOST_COVER: f32 = 1.1;

/// The lightmap of a room's floor, on the node of the walkmesh that is inside the room's model.
#[derive(Component, Clone)]
pub(crate) struct GroundLight {
    /// It is kept here too, because a module's WOK takes its place on the node.
    ground: Walkmesh,
    uvs: Arc<[Vec2]>,
    /// Some tools weld a walkmesh's vertices. Its UVs are then right only at the corners.
    is_torn: bool,
    pub(super) image: Handle<Image>,
}

impl GroundLight {
    /// `None` unless there is a UV for each position.
    pub fn new(ground: Walkmesh, uvs: Arc<[Vec2]>, image: Handle<Image>) -> Option<Self> {
        if uvs.len() != ground.positions().len() {
            return None;
        }
        let used = (uvs.iter()).fold(Rect::EMPTY, |used, &uv| used.union_point(uv));
        let areas = ground.triangles().iter().map(|corners| {
            let [a, b, c] = corners.map(|corner| uvs[corner as usize]);
            (b - a).perp_dot(c - a).abs() / 2.0
        });
        let is_torn = areas.sum::<f32>() > MOST_COVER * used.size().element_product();
        Some(Self {
            ground,
            uvs,
            is_torn,
            image,
        })
    }

    /// The lightmap's UV under a point in the world. `place` is that of this component's node.
    pub(super) fn uv_at(&self, place: &GlobalTransform, point: Vec3) -> Option<Vec2> {
        let ray = Ray3d::new(point + Vec3::Y * GROUND_GAP, Dir3::NEG_Y);
        let hit = (self.ground).cast_ray(place, ray, 2.0 * GROUND_GAP, |_| true)?;
        let corners = self.ground.triangles()[hit.face].map(|index| index as usize);
        let [a, b, c] =
            corners.map(|it| place.transform_point(self.ground.positions()[it]) - hit.point);
        let weights = [b.cross(c), c.cross(a), a.cross(b)].map(Vec3::length);
        let weighted = corners.map(|it| self.uvs[it]).into_iter().zip(weights);
        if self.is_torn {
            return Some(weighted.max_by_key(|&(_, weight)| FloatOrd(weight))?.0);
        }
        let sum: Vec2 = weighted.map(|(uv, weight)| uv * weight).sum();
        Some(sum / weights.iter().sum::<f32>()).filter(|uv| uv.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uvs_are_interpolated_unless_the_faces_overlap_in_the_lightmap() {
        let uv_with = |faces: usize| {
            let corners = vec![Vec3::ZERO, Vec3::Z, Vec3::X];
            let ground = Walkmesh::new(
                corners,
                vec![[0, 1, 2]; faces],
                vec![Default::default(); faces],
            );
            let uvs = [Vec2::ZERO, Vec2::Y, Vec2::X].into();
            let light = GroundLight::new(ground.unwrap(), uvs, Handle::default()).unwrap();
            light.uv_at(&GlobalTransform::IDENTITY, Vec3::new(0.625, 0.1, 0.25))
        };
        assert_eq!(uv_with(1), Some(Vec2::new(0.625, 0.25)));
        assert_eq!(uv_with(3), Some(Vec2::X));
    }
}
