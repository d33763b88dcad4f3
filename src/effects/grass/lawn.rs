//! Where the tufts of one walkmesh stand.

use std::{collections::BTreeMap, sync::Arc};

use bevy_math::{
    bounding::{Aabb3d, BoundingVolume},
    primitives::{Measured2d, Triangle3d},
};
use bevy_transform::components::GlobalTransform;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::Grass;
use crate::{
    effects::random::Random,
    walkmesh::{SurfaceFlags, SurfaceTable, Walkmesh, WalkmeshFace},
};

/// The side of the cubes by which faces are put into patches, in the walkmesh's units.
const PATCH_SIDE: f32 = 8.0;
/// The least and the most that a tuft's size is multiplied by.
pub(super) const SIZES: [f32; 2] = [0.8, 1.2];

/// One upright quad. `grass.wgsl` has the same fields.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tuft {
    /// The middle of its lower edge, in the walkmesh's space.
    pub position: Vec3,
    pub yaw: f32,
    /// The top left corner of its picture.
    pub picture: Vec2,
    pub lightmap_uv: Vec2,
    pub size: f32,
    /// 1 if the lightmap reaches it, or else 0.
    pub is_lit: f32,
}

/// Neighbouring faces, which are planted and drawn together.
pub(super) struct Patch {
    faces: Vec<WalkmeshFace>,
    /// Of its faces, in the walkmesh's space.
    pub bounds: Aabb3d,
    /// It has them only while a camera is near.
    pub tufts: Option<Arc<[Tuft]>>,
}

pub(super) fn patches(walkmesh: &Walkmesh, table: &SurfaceTable) -> Vec<Patch> {
    let is_grassy = table.having(SurfaceFlags::GRASS);
    let mut patches = BTreeMap::new();
    for face in (walkmesh.faces(&GlobalTransform::IDENTITY)).filter(|it| is_grassy(it.material)) {
        let [a, b, c] = face.triangle.vertices;
        let bounds = Aabb3d::from_min_max(a.min(b).min(c), a.max(b).max(c));
        let cube = (bounds.center() / PATCH_SIDE).floor().as_ivec3();
        let patch = patches.entry(cube.to_array()).or_insert(Patch {
            faces: Vec::new(),
            bounds,
            tufts: None,
        });
        patch.faces.push(face);
        patch.bounds = patch.bounds.merge(&bounds);
    }
    patches.into_values().collect()
}

impl Patch {
    /// Plants at most `most` tufts, thinning them evenly if there would be more.
    /// `light_at` gives the lightmap's UV at a point of the walkmesh.
    pub fn plant(
        &self,
        grass: &Grass,
        most: usize,
        light_at: impl Fn(Vec3) -> Option<Vec2>,
    ) -> Arc<[Tuft]> {
        let area: f32 = self.faces.iter().map(|face| face.triangle.area()).sum();
        let density = grass.density.min(most as f32 / area);
        let tufts = self.faces.iter().flat_map(|face| {
            let count = (face.triangle.area() * density) as u64;
            let random = Random::new(face.index as u64);
            (0..count).map(move |number| tuft(face.triangle, grass, random.stream(number)))
        });
        let lit = tufts.take(most).map(|tuft| match light_at(tuft.position) {
            Some(lightmap_uv) => Tuft {
                lightmap_uv,
                is_lit: 1.0,
                ..tuft
            },
            None => tuft,
        });
        lit.collect()
    }
}

fn tuft(triangle: Triangle3d, grass: &Grass, mut random: Random) -> Tuft {
    let [a, b, c] = triangle.vertices;
    let mut along = Vec2::new(random.between(0.0, 1.0), random.between(0.0, 1.0));
    if along.element_sum() > 1.0 {
        along = 1.0 - along;
    }
    let cell = choose(grass.chances, random.between(0.0, 1.0));
    Tuft {
        position: a + (b - a) * along.x + (c - a) * along.y,
        yaw: random.angle(),
        picture: Vec2::new((cell % 2) as f32, (1 - cell / 2) as f32) / 2.0,
        lightmap_uv: Vec2::ZERO,
        size: grass.size * random.between(SIZES[0], SIZES[1]),
        is_lit: 0.0,
    }
}

/// The index on which a `lot` from 0 to 1 falls.
fn choose(chances: [f32; 4], lot: f32) -> usize {
    let chances = chances.map(|chance| chance.max(0.0));
    let mut rest = lot * chances.iter().sum::<f32>();
    let chosen = chances.iter().position(|chance| {
        rest -= chance;
        rest < 0.0
    });
    chosen.unwrap_or((lot * 4.0) as usize % 4)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::walkmesh::SurfaceMaterial;

    /// A right triangle of 4.5 square metres for each material.
    fn plant(materials: &[u32], grass: &Grass, most: usize) -> Vec<Tuft> {
        let corners = vec![Vec3::ZERO, Vec3::X * 3.0, Vec3::Y * 3.0];
        let triangles = vec![[0, 1, 2]; materials.len()];
        let materials = materials.iter().copied().map(SurfaceMaterial).collect();
        let walkmesh = Walkmesh::new(corners, triangles, materials).unwrap();
        let patches = patches(&walkmesh, &SurfaceTable::default());
        let planted = patches
            .iter()
            .map(|it| it.plant(grass, most, |_| None).to_vec());
        planted.flatten().collect()
    }

    fn grass(density: f32) -> Grass {
        Grass::new(Default::default(), density, 1.0)
    }

    #[test]
    fn each_grassy_face_gets_its_area_times_the_density_rounded_down() {
        let tufts = plant(&[3, 1, 19, 7], &grass(3.0), 1000);
        assert_eq!(tufts.len(), 2 * 13);
        assert_eq!(tufts, plant(&[3, 1, 19, 7], &grass(3.0), 1000));
        for Tuft { position, size, .. } in tufts {
            assert!(position.min_element() >= 0.0 && position.element_sum() <= 3.0);
            assert!((0.8..=1.2).contains(&size));
        }
    }

    #[test]
    fn pictures_are_chosen_by_their_chances() {
        let mut grass = grass(1000.0);
        grass.chances = [0.0, 3.0, 1.0, 0.0];
        let tufts = plant(&[3], &grass, 10_000);
        let count = |corner| tufts.iter().filter(|it| it.picture == corner).count();
        let (lower_right, upper_left) = (count(Vec2::splat(0.5)), count(Vec2::ZERO));
        assert_eq!(lower_right + upper_left, 4500);
        assert!(upper_left.abs_diff(1125) < 100, "{upper_left}");
        assert_eq!([0.1, 0.9].map(|lot| choose([0.0; 4], lot)), [0, 3]);
    }

    #[test]
    fn a_density_beyond_the_limit_is_thinned() {
        for density in [1e9, f32::INFINITY, f32::NAN] {
            assert_eq!(plant(&[3, 3], &grass(density), 90).len(), 90);
        }
    }
}
