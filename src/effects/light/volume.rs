//! Ambient-only lights as irradiance volumes, which are Bevy's ambient light that varies with place.

use bevy_asset::RenderAssetUsages;
use bevy_image::{Image, ImageSampler};
use bevy_render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy_transform::components::GlobalTransform;
use glam::{UVec3, Vec3};

use super::falloff::Source;

/// Voxels along each side. It is odd, so that one lies on the light.
const SIDE: u32 = 15;

/// The cube that holds the light's range.
pub(super) fn cube(source: &Source) -> GlobalTransform {
    GlobalTransform::from_translation(source.position)
        * GlobalTransform::from_scale(Vec3::splat(2.0 * source.range()))
}

/// The sum of `all` within the cube of `source`. Each volume holds the whole sum because Bevy takes
/// the mean of those that overlap.
pub(super) fn bake(source: &Source, all: &[Source]) -> Image {
    let cube = cube(source);
    let mut slices = Vec::with_capacity(2 * SIDE.pow(3) as usize);
    for z in 0..SIDE {
        let start = slices.len();
        for (x, y) in (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y))) {
            let within = (UVec3::new(x, y, z).as_vec3() + 0.5) / SIDE as f32 - 0.5;
            let place = cube.transform_point(within);
            let sum: Vec3 = all.iter().map(|light| light.value_at(place)).sum();
            // The casts clamp to 0..1, as the game does.
            slices.push((sum.extend(1.0) * 255.0).round().as_u8vec4().to_array());
        }
        // Bevy's layout has the two directions of an axis one above the other...
        slices.extend_from_within(start..);
    }
    let size = Extent3d {
        width: SIDE,
        height: 2 * SIDE,
        depth_or_array_layers: 3 * SIDE,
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
        let image = bake(&all[0], &all);
        for (y, z) in [(7, 7), (22, 7), (7, 22), (22, 37)] {
            let voxel = |x| image.pixel_bytes(UVec3::new(x, y, z)).unwrap();
            // 4 m away, a light is divided by 2.28.
            assert_eq!(voxel(7), [124, 255, 0, 255]);
            assert_eq!(voxel(9), [96, 239, 0, 255]);
        }
    }
}
