//! Decoding texture files, and what an importer needs to know of them.

use glam::Vec3;

use crate::{
    format::{
        FormatError,
        kotor::texture::{Blending, Texture, Txi},
        picture::{Alpha, Encoding, Picture},
    },
    model::{Opacity, TextureFiles, TextureKind},
    vfs::{Search, Tree},
};

/// Texels of a punch-through texture with less alpha are left out.
const PUNCH_THROUGH: f32 = 0.35;

/// Looks into textures for an importer. The consumer of the model implements it, so that it can
/// keep what it decodes and share that between models.
pub(crate) trait Inspector {
    /// As a rule, [`decode`]s the files unless that has been done before.
    async fn inspect<F: Tree>(
        &self,
        search: &Search<'_, F>,
        files: &TextureFiles,
    ) -> Result<Traits, TextureFault>;
}

/// Takes every texture for a sound, opaque one, and reads nothing.
impl Inspector for () {
    async fn inspect<F: Tree>(
        &self,
        _: &Search<'_, F>,
        _: &TextureFiles,
    ) -> Result<Traits, TextureFault> {
        Ok(Traits::default())
    }
}

/// Why a texture cannot be used.
#[derive(Clone, Debug)]
pub(crate) struct TextureFault {
    pub cause: String,
    /// How much was read to find that out.
    pub bytes: usize,
}

/// What a texture's files say about the materials that use it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Traits {
    /// Whether it has a TXI that says anything.
    pub has_directives: bool,
    pub opacity: Opacity,
    /// Only of a texture that is not opaque.
    pub mean_alpha: Option<f32>,
    pub decal: bool,
    /// Whether it stores alpha, as far as can be told.
    pub has_alpha: bool,
    /// The names of other textures.
    pub reflection: Option<String>,
    pub bump: Option<String>,
    /// The size of its file and of its pixels.
    pub bytes: usize,
}

/// How a picture is read when it is drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sampling {
    /// Its pixels are directions and not colours.
    pub holds_normals: bool,
    /// Along u and v.
    pub clamp: [bool; 2],
    pub mipmaps: bool,
    pub smooth: bool,
    pub frames_per_second: f32,
}

impl Default for Sampling {
    fn default() -> Self {
        Self::of(&Txi::default(), false)
    }
}

impl Sampling {
    pub fn of(txi: &Txi, holds_normals: bool) -> Self {
        Self {
            holds_normals,
            clamp: [txi.clamp_u, txi.clamp_v],
            mipmaps: txi.mipmap,
            smooth: txi.filter,
            frames_per_second: txi.flipbook.map_or(0.0, |flipbook| flipbook.fps),
        }
    }
}

/// The content of one texture's files.
pub(crate) struct Decoded {
    pub picture: Picture,
    pub sampling: Sampling,
    pub traits: Traits,
}

/// Fetches and decodes a texture.
pub(crate) async fn read<F: Tree>(
    search: &Search<'_, F>,
    files: &TextureFiles,
) -> Result<Decoded, TextureFault> {
    let fault = |cause, bytes| TextureFault { cause, bytes };
    let bytes = (search.fetch(&files.picture).await).map_err(|cause| fault(cause, 0))?;
    let txi = match &files.directives {
        Some(path) => search.fetch(path).await.ok(),
        None => None,
    };
    decode(files, &bytes, txi.as_deref().map(Vec::as_slice))
        .map_err(|it| fault(it.to_string(), bytes.len()))
}

/// Decodes the `files`, whose content is `bytes` and `directives`.
pub(crate) fn decode(
    files: &TextureFiles,
    bytes: &[u8],
    directives: Option<&[u8]>,
) -> Result<Decoded, FormatError> {
    let (mut picture, txi, stated_alpha) = if files.kind == TextureKind::Plain {
        (Picture::from_any(bytes)?, Txi::default(), None)
    } else {
        let texture = Texture::from_file(&files.picture, bytes, directives.map(Txi::parse))?;
        (texture.picture, texture.txi, texture.mean_alpha)
    };
    let is_bump = files.kind == TextureKind::KotorBump;
    if is_bump && picture.is_grey() {
        picture = normals_from_heights(picture, txi.bump_scale)?;
    }
    let alpha = || match files.kind {
        TextureKind::Plain => Alpha::Opaque,
        _ => picture.alpha(),
    };
    let traits = traits(&txi, alpha);
    let traits = Traits {
        has_alpha: picture.encoding() == Encoding::Bc3 || traits.opacity != Opacity::Opaque,
        bytes: bytes.len() + unpacked_bytes(&picture, &txi),
        mean_alpha: (traits.opacity != Opacity::Opaque)
            .then(|| stated_alpha.unwrap_or_else(|| picture.mean_alpha())),
        ..traits
    };
    Ok(Decoded {
        picture,
        sampling: Sampling::of(&txi, is_bump),
        traits,
    })
}

/// A picture without mip levels is decoded to make them, and they add a third.
fn unpacked_bytes(picture: &Picture, txi: &Txi) -> usize {
    if picture.mip_levels() > 1 || !txi.mipmap {
        return picture.data().len();
    }
    let pixels = picture.width() * picture.height() * picture.layers().count();
    pixels as usize * 4 * 4 / 3
}

fn traits(txi: &Txi, alpha: impl FnOnce() -> Alpha) -> Traits {
    let reflection = txi.reflection_map().map(str::to_owned);
    let opacity = match (txi.blending, txi.water_alpha) {
        (Blending::Additive, _) => Opacity::Additive,
        (Blending::PunchThrough, _) => Opacity::Masked(PUNCH_THROUGH),
        (_, Some(opacity)) => Opacity::Uniform(opacity),
        // Alpha is a mask then, even if the map turns out to be missing.
        _ if reflection.is_some() || txi.bump_map.is_some() => Opacity::Opaque,
        _ => match alpha() {
            Alpha::Opaque => Opacity::Opaque,
            Alpha::CutOut => Opacity::CutOut,
            Alpha::Blended => Opacity::Blended,
        },
    };
    Traits {
        has_directives: *txi != Txi::default(),
        opacity,
        mean_alpha: None,
        decal: txi.decal,
        has_alpha: false,
        reflection,
        bump: txi.bump_map.clone(),
        bytes: 0,
    }
}

/// Turns a tiling height map into a normal map whose green points up the picture.
/// A rise from black to white within one texel is a slope of `scale`.
fn normals_from_heights(heights: Picture, scale: f32) -> Result<Picture, FormatError> {
    let heights = heights.without_mip_levels().into_rgba8();
    let (width, height) = (heights.width() as usize, heights.height() as usize);
    let per_step = scale / (2.0 * 255.0);
    let mut normals = Vec::with_capacity(heights.data().len());
    for layer in heights.data().chunks(width * height * 4) {
        let at = |x: usize, y: usize| f32::from(layer[(y % height * width + x % width) * 4 + 1]);
        for y in height..2 * height {
            for x in width..2 * width {
                let (left, down) = (at(x - 1, y) - at(x + 1, y), at(x, y + 1) - at(x, y - 1));
                let normal = Vec3::new(left * per_step, down * per_step, 1.0).normalize_or(Vec3::Z);
                let [x, y, z] = (normal * 127.5 + 128.0).to_array();
                normals.extend([x as u8, y as u8, z as u8, u8::MAX]);
            }
        }
    }
    Picture::new(
        (heights.width(), heights.height()),
        heights.layers(),
        1,
        Encoding::Rgba8,
        normals,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn opacity(txi: &str, alpha: Alpha) -> Opacity {
        traits(&Txi::parse(txi.as_bytes()), || alpha).opacity
    }

    #[test]
    fn the_first_row_of_the_opacity_table_that_applies_wins() {
        let rows = ["blending additive", "wateralpha 0.5", "envmaptexture cm"];
        assert_eq!(opacity(&rows.join("\n"), Alpha::Blended), Opacity::Additive);
        assert_eq!(
            opacity(&rows[1..].join("\n"), Alpha::Blended),
            Opacity::Uniform(0.5)
        );
        assert_eq!(opacity(rows[2], Alpha::Blended), Opacity::Opaque);
        assert_eq!(opacity("bumpmaptexture b", Alpha::CutOut), Opacity::Opaque);
        assert_eq!(
            opacity("blending punchthrough\nwateralpha 1", Alpha::Opaque),
            Opacity::Masked(0.35)
        );
        assert_eq!(
            opacity("blending addative", Alpha::Blended),
            Opacity::Blended
        );
        assert_eq!(opacity("", Alpha::CutOut), Opacity::CutOut);
    }

    #[test]
    fn normals_lean_away_from_higher_ground() {
        // One white texel in the middle of 3 x 3. A scale of 2 makes slopes of 45 degrees.
        let mut pixels = vec![0; 36];
        pixels[16..20].fill(255);
        let normals =
            normals_from_heights(Picture::from_rgba8(3, 3, pixels).unwrap(), 2.0).unwrap();
        let texels = normals.data().as_chunks::<4>().0;
        assert_eq!(texels[1], [128, 218, 218, 255], "above");
        assert_eq!(texels[3], [37, 128, 218, 255], "left");
        assert_eq!(texels[4], [128, 128, 255, 255], "on top");
    }
}
