//! Pictures as images, and what comes with them. See [`MdlTexture`].

mod cache;
mod image;

use std::sync::Arc;

use bevy_asset::{Asset, Handle, UntypedAssetId, VisitAssetDependencies};
use bevy_image::Image;
use bevy_reflect::TypePath;

pub(crate) use self::{
    cache::{Decoded, Directives, TextureCache},
    image::{Content, Device, Sampling},
};
use super::{FileRole, Found, Import, MdlWarning};
use crate::format::{FormatError, limits, picture::Picture};

/// A texture with all that its files say about drawing it: blending, reflection, bumps and frames.
///
/// Load one from a TPC or a TGA, whose TXI is found beside it, for an
/// [`MdlTextureOverride`](crate::material::MdlTextureOverride). The default is no picture at all.
#[derive(Clone, Debug, Default, PartialEq, TypePath)]
pub struct MdlTexture {
    pub(crate) frames: Option<Frames>,
    pub(crate) opacity: Opacity,
    /// Shows where the picture's alpha is low.
    pub(crate) reflection: Option<Frames>,
    /// A normal map.
    pub(crate) bump: Option<Frames>,
    /// It lies on another surface: two-sided, and lifted off it without writing depth.
    pub(crate) decal: bool,
    pub(crate) unlit: bool,
}

impl Asset for MdlTexture {}

impl VisitAssetDependencies for MdlTexture {
    /// Its images exist before it does.
    fn visit_dependencies(&self, _: &mut impl FnMut(UntypedAssetId)) {}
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

/// What a picture's alpha does. The surface's own alpha multiplies the outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Opacity {
    /// Nothing, unless it masks a reflection.
    #[default]
    Opaque,
    /// Texels with less alpha than this are left out.
    Masked(f32),
    /// It is opacity, and nearly all 0 or 1, so that a mask serves.
    CutOut,
    /// It is opacity. The surface still writes depth.
    Blended,
    /// It scales what is added to the background.
    Additive,
    /// Nothing: this is the opacity throughout, as of water. The surface writes no depth.
    Uniform(f32),
}

/// The images of one picture.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Frames {
    /// Flat ones. A cube has its first face here, for when it is put on a mesh.
    images: Arc<[Handle<Image>]>,
    cube: Option<Handle<Image>>,
    per_second: f32,
    /// The memory that the images take.
    bytes: usize,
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

impl Import<'_, '_> {
    /// Makes an image, with mip levels, of a picture from inside the model.
    pub fn add_picture(&mut self, picture: Picture) -> Frames {
        if !self.settings.loads_textures() {
            return Frames::default();
        }
        self.finder
            .textures()
            .add(self.finder.server(), picture, Sampling::default())
    }

    /// Reads a TGA or a JPEG file as an opaque texture, or warns that it is broken.
    pub async fn texture_file(&mut self, file: Found<'_>) -> Option<MdlTexture> {
        if !self.settings.loads_textures() {
            return None;
        }
        let (cache, server) = (self.finder.textures(), self.finder.server());
        let decode = async |bytes: Vec<u8>| {
            let decode = || {
                // Unlike a TGA, a JPEG can be told by its content.
                let picture = match bytes.starts_with(&[0xff, 0xd8, 0xff]) {
                    true => Picture::from_jpeg(&bytes),
                    false => Picture::from_tga(&bytes),
                };
                Ok((picture?, Sampling::default(), Directives::default()))
            };
            cache
                .get_or_decode(server, file.asset_path(), &bytes, decode)
                .await
        };
        let decoded = self.decode_texture(&file, decode).await?;
        Some(MdlTexture::new(decoded.frames, Opacity::Opaque))
    }

    /// Hands a file's content to `decode`, and turns a failure into a warning.
    pub(super) async fn decode_texture(
        &mut self,
        file: &Found<'_>,
        decode: impl AsyncFnOnce(Vec<u8>) -> Result<Decoded, FormatError>,
    ) -> Option<Decoded> {
        if self.texture_bytes > limits::TEXTURE_BYTES.max {
            self.warn_past(limits::TEXTURE_BYTES);
            return None;
        }
        let bytes = file.read().await;
        self.texture_bytes += bytes.as_ref().map_or(0, Vec::len);
        let cause = match bytes {
            Some(bytes) => match decode(bytes).await {
                Ok(decoded) => {
                    self.texture_bytes += decoded.frames.bytes;
                    return Some(decoded);
                }
                Err(error) => error.to_string(),
            },
            None => "it could not be read".to_owned(),
        };
        self.warn(MdlWarning::Broken {
            role: FileRole::Texture,
            name: file.path.clone(),
            cause,
        });
        None
    }
}
