//! Where a model's pictures came from. See [`MdlPicture`].

use std::sync::Arc;

use bevy_asset::{AssetPath, Handle};
use bevy_image::Image;

use super::Frames;

/// One of the [pictures](super::Mdl::pictures) that a model draws with, for tools that inspect it.
#[derive(Clone, Debug)]
pub struct MdlPicture {
    pub(crate) name: String,
    pub(crate) file: Option<AssetPath<'static>>,
    pub(crate) directives: Option<Arc<str>>,
    pub(crate) frames: Frames,
}

impl MdlPicture {
    /// The name of its file, or its name inside the model.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that holds it, or `None` if the model's own files do.
    pub fn file(&self) -> Option<&AssetPath<'static>> {
        self.file.as_ref()
    }

    /// The text of its TXI, which says how KotOR draws it.
    pub fn directives(&self) -> Option<&str> {
        self.directives.as_deref()
    }

    /// Its one image, or one for each frame if it is animated. Of a cube map, this is the first face.
    pub fn images(&self) -> &[Handle<Image>] {
        &self.frames.images
    }

    /// Whether it is a cube map.
    pub fn is_cube(&self) -> bool {
        self.frames.cube.is_some()
    }
}

/// What a [surface](super::MdlSurface::images) uses a picture for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PictureRole {
    /// Its colour.
    Color,
    /// Baked light.
    Lightmap,
    /// What it mirrors.
    Reflection,
    /// A normal map.
    Bump,
    /// The layer of this index, of several that are drawn over one another.
    Stage(usize),
}
