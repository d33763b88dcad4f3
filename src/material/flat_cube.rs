//! Cube maps as flat images, for devices that have no texture binding to spare.
//!
//! WebGPU and WebGL2 allow 16 textures in a shader, and Bevy's cameras and `StandardMaterial` can
//! use them all. A flat image fits in a slot of the base material that the extension does not use.

use bevy_asset::{AssetId, Handle, RenderAssetUsages};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use bevy_platform::collections::HashMap;
use bevy_render::{
    render_resource::{Extent3d, TextureDataOrder, TextureDimension},
    renderer::RenderDevice,
};

use crate::schedule::LateAssets;

const FACES: u32 = 6;

/// Whether the extension can bind a texture of its own, whatever the camera needs.
pub(super) fn has_spare_binding(device: &RenderDevice) -> bool {
    const SCARCE: u32 = 16;
    device.limits().max_sampled_textures_per_shader_stage > SCARCE
}

/// The flat image of each cube map in use.
#[derive(Resource, Default)]
pub(super) struct FlatCubes(HashMap<AssetId<Image>, FlatCube>);

struct FlatCube {
    flat: Handle<Image>,
    /// The cube map, until it has loaded and been flattened.
    source: Option<Handle<Image>>,
}

impl FlatCubes {
    /// The image is filled in once the cube map has loaded.
    pub fn of(&mut self, cube: &Handle<Image>, images: &LateAssets<Image>) -> Handle<Image> {
        let entry = self.0.entry(cube.id()).or_insert_with(|| FlatCube {
            flat: images.reserve_handle(),
            source: Some(cube.clone()),
        });
        entry.flat.clone()
    }
}

pub(super) fn flatten_cubes(mut cubes: ResMut<FlatCubes>, mut images: LateAssets<Image>) {
    cubes.0.retain(|&id, cube| {
        let Some(source) = images.get(id) else {
            return cube.source.is_some();
        };
        if cube.source.take().is_some() {
            let flat = stack_faces(source).unwrap_or_else(|| {
                tracing::warn!(
                    "a reflection is left white: this device needs a cube map of six square \
                    faces whose pixels stay in the main world"
                );
                Image::default()
            });
            images.insert(&cube.flat, flat);
        }
        true
    });
}

/// The six faces from top to bottom, with every mip level at which they are still whole blocks.
fn stack_faces(cube: &Image) -> Option<Image> {
    let descriptor = &cube.texture_descriptor;
    let (side, format) = (cube.width(), descriptor.format);
    if (cube.height(), descriptor.size.depth_or_array_layers) != (side, FACES) {
        return None;
    }
    let (block, block_bytes) = (format.block_dimensions(), format.block_copy_size(None)?);
    let face_bytes = |level: u32| {
        let side = (side >> level).max(1);
        side.div_ceil(block.0) as usize * side.div_ceil(block.1) as usize * block_bytes as usize
    };
    let bytes_before = |level| (0..level).map(face_bytes).sum::<usize>();
    let start = |face: usize, level| match cube.data_order {
        TextureDataOrder::LayerMajor => {
            face * bytes_before(descriptor.mip_level_count) + bytes_before(level)
        }
        TextureDataOrder::MipMajor => {
            FACES as usize * bytes_before(level) + face * face_bytes(level)
        }
    };
    let levels = (0..descriptor.mip_level_count)
        .take_while(|level| side.is_multiple_of(block.1 << level))
        .count() as u32;

    let mut data = Vec::new();
    for level in 0..levels {
        for face in 0..FACES as usize {
            let bytes = cube.data.as_ref()?.get(start(face, level)..)?;
            data.extend_from_slice(bytes.get(..face_bytes(level))?);
        }
    }
    let size = Extent3d {
        width: side,
        height: side * FACES,
        depth_or_array_layers: 1,
    };
    let usage = RenderAssetUsages::default();
    let mut flat = Image::new_uninit(size, TextureDimension::D2, format, usage);
    flat.texture_descriptor.mip_level_count = levels;
    flat.sampler = cube.sampler.clone();
    flat.data = Some(data);
    (levels > 0).then_some(flat)
}

#[cfg(test)]
mod tests {
    use bevy_render::render_resource::TextureFormat;

    use super::*;

    #[test]
    fn each_level_holds_its_six_faces_in_order() {
        let size = Extent3d {
            width: 2,
            height: 2,
            depth_or_array_layers: 6,
        };
        let (flat, format) = (TextureDimension::D2, TextureFormat::R8Unorm);
        let mut cube = Image::new_uninit(size, flat, format, RenderAssetUsages::default());
        cube.texture_descriptor.mip_level_count = 2;
        cube.data = Some((0..6).flat_map(|it| [it, it, it, it, 10 + it]).collect());

        let flat = stack_faces(&cube).unwrap();
        assert_eq!((flat.width(), flat.height()), (2, 12));
        let data = flat.data.unwrap();
        assert_eq!(data[..9], [0, 0, 0, 0, 1, 1, 1, 1, 2]);
        assert_eq!(data[24..], [10, 11, 12, 13, 14, 15]);
    }
}
