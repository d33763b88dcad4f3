//! Ambient-only lights as irradiance volumes, which are Bevy's ambient light that varies with place.

use bevy_asset::RenderAssetUsages;
use bevy_image::{Image, ImageSampler};
use bevy_render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy_transform::components::GlobalTransform;
use glam::{UVec3, Vec3};

use super::falloff::Source;

/// Voxels across one light's range. It is odd, so that one lies on the light.
const SIDE: u32 = 15;
/// A grid for several lights is baked whenever one of them changes, so it must stay small.
const MOST_VOXELS: u32 = 16 * SIDE.pow(3);
/// Three times this is within the 256 texels that every device allows a 3D texture.
const LONGEST_SIDE: f32 = 85.0;

/// The box of one volume, and its voxels along each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    min: Vec3,
    max: Vec3,
    /// The largest voxel, in metres, that does justice to each of its lights.
    voxel: f32,
}

impl Grid {
    /// The cube that holds a light's range.
    pub fn around(source: &Source) -> Self {
        Self {
            min: source.position - source.range(),
            max: source.position + source.range(),
            voxel: 2.0 * source.range() / SIDE as f32,
        }
    }

    /// A grid that serves the lights of both, unless that takes too many voxels.
    pub fn join(self, other: Self) -> Option<Self> {
        let joined = Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            voxel: self.voxel.min(other.voxel),
        };
        let counts = joined.counts();
        let fits = counts.element_product() <= MOST_VOXELS as f32;
        (fits && counts.max_element() < LONGEST_SIDE).then_some(joined)
    }

    fn counts(&self) -> Vec3 {
        // Far from the origin, rounding can make a small light's box any size.
        let counts = ((self.max - self.min) / self.voxel).round();
        counts.max(Vec3::ONE).min(Vec3::splat(LONGEST_SIDE))
    }

    /// Takes the unit cube to the box.
    pub fn place(&self) -> GlobalTransform {
        GlobalTransform::from_translation(self.min.midpoint(self.max))
            * GlobalTransform::from_scale(self.max - self.min)
    }
}

/// The sum of `all` within a grid. Each volume holds the whole sum because Bevy takes the mean of
/// those that overlap.
pub(super) fn bake(grid: &Grid, all: &[Source]) -> Image {
    let (cube, counts) = (grid.place(), grid.counts().as_uvec3());
    let mut slices = Vec::with_capacity(2 * counts.element_product() as usize);
    for z in 0..counts.z {
        let start = slices.len();
        for (x, y) in (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| (x, y))) {
            let within = (UVec3::new(x, y, z).as_vec3() + 0.5) / counts.as_vec3() - 0.5;
            let place = cube.transform_point(within);
            let sum: Vec3 = all.iter().map(|light| light.value_at(place)).sum();
            // The casts clamp to 0..1, as the game does.
            slices.push((sum.extend(1.0) * 255.0).round().as_u8vec4().to_array());
        }
        // Bevy's layout has the two directions of an axis one above the other...
        slices.extend_from_within(start..);
    }
    let size = Extent3d {
        width: counts.x,
        height: 2 * counts.y,
        depth_or_array_layers: 3 * counts.z,
    };
    // ...and the three axes one behind another.
    let data = slices.into_flattened().repeat(3);
    let format = TextureFormat::Rgba8UnormSrgb;
    let mut image = Image::new(
        size,
        TextureDimension::D3,
        data,
        format,
        RenderAssetUsages::default(),
    );
    image.sampler = ImageSampler::linear();
    image
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_direction_holds_the_signed_sum_of_the_lights() {
        // Voxels are 4/15 of the radius apart, so here 2 m.
        let light = |x, value| Source::new(Vec3::X * x, value, 7.5).unwrap();
        let all = [
            light(0.0, Vec3::new(0.4, 1.0, 0.0)),
            light(4.0, Vec3::new(0.2, 0.5, -1.0)),
        ];
        let image = bake(&Grid::around(&all[0]), &all);
        for (y, z) in [(7, 7), (22, 7), (7, 22), (22, 37)] {
            let voxel = |x| image.pixel_bytes(UVec3::new(x, y, z)).unwrap();
            // 4 m away, a light is divided by 2.28.
            assert_eq!(voxel(7), [124, 255, 0, 255]);
            assert_eq!(voxel(9), [96, 239, 0, 255]);
        }
    }
}
