//! Pictures as images, and what comes with them. See [`MdlTexture`].

use std::sync::Arc;

use bevy_asset::{Asset, Handle};
use bevy_image::Image;
use bevy_reflect::TypePath;

use super::Kept;
use crate::model::Opacity;

/// A texture with all that its files say about drawing it: blending, reflection, bumps and frames.
///
/// Load one with [`MdlTextures`](crate::MdlTextures), for an
/// [`MdlTextureOverride`](crate::material::MdlTextureOverride). The default is no picture at all.
#[derive(Asset, Clone, Debug, Default, PartialEq, TypePath)]
pub struct MdlTexture {
    pub(crate) frames: Option<Frames>,
    pub(crate) opacity: Opacity,
    pub(crate) mean_alpha: Option<f32>,
    /// Shows where the picture's alpha is low.
    pub(crate) reflection: Option<Frames>,
    /// A normal map.
    pub(crate) bump: Option<Frames>,
    /// It lies on another surface: two-sided, and lifted off it without writing depth.
    pub(crate) decal: bool,
    pub(crate) unlit: bool,
    pub(crate) kept: Kept,
}

impl MdlTexture {
    pub(crate) fn new(frames: Frames, opacity: Opacity) -> Self {
        Self {
            frames: Some(frames),
            opacity,
            ..Self::default()
        }
    }

    /// An opaque texture, or a sphere map, from any flat image.
    pub fn from_image(image: Handle<Image>) -> Self {
        Self::new(
            Frames {
                images: [image].into(),
                ..Frames::default()
            },
            Opacity::Opaque,
        )
    }

    /// An environment map from an image with a cube view, whose faces are in KotOR's Z-up axes.
    pub fn from_cube_map(image: Handle<Image>) -> Self {
        Self::new(
            Frames {
                cube: Some(image),
                ..Frames::default()
            },
            Opacity::Opaque,
        )
    }

    /// The picture, or the first of its frames or faces.
    pub fn image(&self) -> Option<&Handle<Image>> {
        self.frames.as_ref()?.first()
    }
}

/// The images of one picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Frames {
    /// Flat ones. A cube has its first face here, for when it is put on a mesh.
    pub images: Arc<[Handle<Image>]>,
    pub cube: Option<Handle<Image>>,
    pub per_second: f32,
}

impl Frames {
    pub fn get(&self, index: usize) -> Option<&Handle<Image>> {
        self.images.get(index)
    }

    pub fn first(&self) -> Option<&Handle<Image>> {
        self.get(0)
    }

    pub fn cube(&self) -> Option<&Handle<Image>> {
        self.cube.as_ref()
    }

    pub fn is_flipbook(&self) -> bool {
        self.images.len() > 1
    }

    /// The frame that shows at a time.
    pub fn index_at(&self, seconds: f64) -> usize {
        ((seconds * f64::from(self.per_second)) as u64 % self.images.len().max(1) as u64) as usize
    }
}
