//! From a [`Picture`] to an [`Image`].

use bevy_app::App;
use bevy_asset::RenderAssetUsages;
use bevy_image::{
    CompressedImageFormatSupport, CompressedImageFormats, Image, ImageAddressMode, ImagePlugin,
    ImageSampler, ImageSamplerDescriptor,
};
use bevy_render::render_resource::{
    Extent3d, TextureDimension, TextureFormat, TextureViewDescriptor, TextureViewDimension,
};

use crate::{
    format::picture::{Encoding, Layers, Picture},
    import::textures::Sampling,
};

/// What the app asks of all images. The default suits any.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::loader) struct Device {
    keeps_blocks: bool,
    anisotropy: u16,
}

impl Device {
    /// Call once the renderer has started. An app without one has no reason to decode.
    pub fn of(app: &App) -> Self {
        let support = app.world().get_resource::<CompressedImageFormatSupport>();
        let images = app.get_added_plugins::<ImagePlugin>();
        Self {
            keeps_blocks: support
                .is_none_or(|support| support.0.contains(CompressedImageFormats::BC)),
            anisotropy: images
                .first()
                .map_or(1, |plugin| plugin.default_sampler.anisotropy_clamp),
        }
    }

    /// Gives the picture the levels that are asked for, in an encoding that the device takes.
    pub fn prepare(self, picture: Picture, sampling: &Sampling) -> Picture {
        let picture = match sampling.mipmaps {
            true => picture.with_mip_levels(),
            false => picture.without_mip_levels(),
        };
        if self.keeps_blocks {
            picture
        } else {
            picture.into_rgba8()
        }
    }

    fn sampler(self, sampling: &Sampling) -> ImageSampler {
        let mut sampler = match sampling.smooth {
            true => ImageSamplerDescriptor::linear(),
            false => ImageSamplerDescriptor::nearest(),
        };
        if sampling.smooth && sampling.mipmaps {
            sampler.anisotropy_clamp = self.anisotropy.max(1);
        }
        [sampler.address_mode_u, sampler.address_mode_v] =
            sampling.clamp.map(|clamp| match clamp {
                true => ImageAddressMode::ClampToEdge,
                false => ImageAddressMode::Repeat,
            });
        ImageSampler::Descriptor(sampler)
    }

    /// An image of one layer of a prepared picture, or of all of them if `layer` is `None`.
    pub fn image(self, picture: &Picture, layer: Option<u32>, sampling: &Sampling) -> Image {
        let format = match picture.encoding() {
            Encoding::Rgba8 => TextureFormat::Rgba8Unorm,
            Encoding::Bc1 => TextureFormat::Bc1RgbaUnorm,
            Encoding::Bc3 => TextureFormat::Bc3RgbaUnorm,
        };
        let format = match sampling.holds_normals {
            true => format,
            false => format.add_srgb_suffix(),
        };
        let layers = layer.map_or(0..picture.layers().count(), |layer| layer..layer + 1);
        let size = Extent3d {
            width: picture.width(),
            height: picture.height(),
            depth_or_array_layers: layers.len() as u32,
        };
        let layer_bytes = picture.data().len() / picture.layers().count() as usize;
        let bytes = layers.start as usize * layer_bytes..layers.end as usize * layer_bytes;

        let mut image = Image::new_uninit(
            size,
            TextureDimension::D2,
            format,
            RenderAssetUsages::default(),
        );
        image.data = Some(picture.data()[bytes].to_vec());
        image.texture_descriptor.mip_level_count = picture.mip_levels();
        image.sampler = self.sampler(sampling);
        if layer.is_none() && picture.layers() == Layers::Cube {
            image.texture_view_descriptor = Some(TextureViewDescriptor {
                dimension: Some(TextureViewDimension::Cube),
                ..Default::default()
            });
        }
        image
    }
}
