//! Finding KotOR's textures by name, and reading their TXI as a way to draw.

use bevy_math::Vec3;

use crate::{
    asset::{
        Content, Decoded, Directives, FileRole, Finder, Found, Import, MdlTexture, Opacity,
        Sampling,
    },
    format::{
        FormatError, files,
        kotor::{
            TEXTURE_SUFFIXES,
            texture::{Blending, Texture, Txi},
        },
        limits,
        picture::{Alpha, Encoding, Picture},
    },
};

/// Texels of a punch-through texture with less alpha are left out.
const PUNCH_THROUGH: f32 = 0.35;

impl Import<'_, '_> {
    /// A texture's own picture, as for a sprite. Any maps that its TXI names are not read.
    pub async fn kotor_texture(&mut self, name: &str) -> Option<MdlTexture> {
        let decoded = named(self, name, Content::Color).await?;
        Some(MdlTexture::new(decoded.frames, decoded.directives.opacity))
    }
}

/// Reads a texture once for this load, or warns that it is missing or broken.
pub(super) async fn named(
    import: &mut Import<'_, '_>,
    name: &str,
    content: Content,
) -> Option<Decoded> {
    if !import.settings.loads_textures() {
        return None;
    }
    let key = (name.to_ascii_lowercase(), content);
    if let Some(seen) = import.textures.get(&key) {
        return seen.clone();
    }
    if import.textures.len() >= limits::SKIN_SLOTS.max {
        import.warn_past(limits::SKIN_SLOTS);
        return None;
    }
    let finder = import.finder;
    let decoded = match finder.find(name, TEXTURE_SUFFIXES).await {
        Some(file) => {
            let decode = async |bytes| {
                let files = TextureFiles::new(finder, bytes, &file).await;
                files.decode_once(finder, &file, content).await
            };
            import.decode_texture(&file, decode).await
        }
        None => {
            import.warn_missing(FileRole::Texture, name);
            None
        }
    };
    import.textures.insert(key, decoded.clone());
    decoded
}

/// Completes a texture with the reflection and bump maps that it names.
pub(super) async fn with_maps(import: &mut Import<'_, '_>, decoded: Decoded) -> MdlTexture {
    let Decoded { frames, directives } = decoded;
    let mut texture = MdlTexture {
        decal: directives.decal,
        unlit: directives.decal || directives.opacity == Opacity::Additive,
        ..MdlTexture::new(frames, directives.opacity)
    };
    if let Some(name) = &directives.reflection {
        texture.reflection = named(import, name, Content::Color)
            .await
            .map(|map| map.frames);
    }
    if let Some(name) = &directives.bump {
        texture.bump = named(import, name, Content::Normals)
            .await
            .map(|map| map.frames);
    }
    texture
}

/// The bytes of a TGA or a TPC, and of its TXI if that is a file of its own.
#[derive(Hash)]
pub(super) struct TextureFiles {
    picture: Vec<u8>,
    is_tga: bool,
    txi: Option<Vec<u8>>,
}

impl TextureFiles {
    /// Looks for the TXI that goes with `file`, whose content is `picture`.
    pub async fn new(finder: &Finder, picture: Vec<u8>, file: &Found<'_>) -> Self {
        let (_, name) = files::split(&file.path);
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let is_tga = extension.eq_ignore_ascii_case("tga");
        let mut txi = None;
        for place in &finder.places {
            if let Some(path) = place.find(&format!("{stem}.txi")).await {
                txi = Found { place, path }.read().await;
                break;
            }
            // A TPC's own TXI outranks those in later places.
            if !is_tga && std::ptr::eq(place, file.place) {
                break;
            }
        }
        Self {
            picture,
            is_tga,
            txi,
        }
    }

    pub fn parse(&self) -> Result<Texture, FormatError> {
        let txi = self.txi.as_deref().map(Txi::parse);
        match self.is_tga {
            true => Texture::from_tga(&self.picture, txi),
            false => Texture::from_tpc(&self.picture, txi),
        }
    }

    pub async fn decode_once(
        &self,
        finder: &Finder,
        file: &Found<'_>,
        content: Content,
    ) -> Result<Decoded, FormatError> {
        let decode = || {
            let Texture { mut picture, txi } = self.parse()?;
            if content == Content::Normals && picture.is_grey() {
                picture = normals_from_heights(picture, txi.bump_scale)?;
            }
            let directives = directives(&txi, || picture.alpha());
            Ok((picture, sampling(&txi, content), directives))
        };
        finder
            .textures()
            .get_or_decode(finder.server(), file.asset_path(), (self, content), decode)
            .await
    }
}

pub(super) fn sampling(txi: &Txi, content: Content) -> Sampling {
    Sampling {
        content,
        clamp: [txi.clamp_u, txi.clamp_v],
        mipmaps: txi.mipmap,
        smooth: txi.filter,
        frames_per_second: txi.flipbook.map_or(0.0, |flipbook| flipbook.fps),
    }
}

fn directives(txi: &Txi, alpha: impl FnOnce() -> Alpha) -> Directives {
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
    Directives {
        are_given: *txi != Txi::default(),
        opacity,
        decal: txi.decal,
        reflection,
        bump: txi.bump_map.clone(),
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
        directives(&Txi::parse(txi.as_bytes()), || alpha).opacity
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
