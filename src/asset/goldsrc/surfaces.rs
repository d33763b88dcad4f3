//! Textures as surfaces.

use bevy_math::Vec2;

use crate::{
    asset::{Import, Lighting, MdlSurface, MdlTexture, Opacity, Surface},
    format::{
        FormatError,
        goldsrc::{Model, Texture, TextureFlags},
        picture::Picture,
    },
};

/// A chrome map spans this many texels, whatever the size of its texture.
const CHROME_SIDE: f32 = 64.0;
const MASK_THRESHOLD: f32 = 0.5;

/// For each skin family, the surface of each slot.
pub(super) fn skins(
    import: &mut Import,
    model: &Model,
) -> Result<Vec<Vec<MdlSurface>>, FormatError> {
    let surfaces = model
        .textures
        .iter()
        .map(|texture| surface(import, texture));
    let surfaces = surfaces.collect::<Result<Vec<_>, _>>()?;
    let skin = |family: &Vec<usize>| family.iter().map(|&i| surfaces[i].clone()).collect();
    Ok(model.skin_families.iter().map(skin).collect())
}

fn surface(import: &mut Import, texture: &Texture) -> Result<MdlSurface, FormatError> {
    let has = |flag| texture.flags.contains(flag);
    let opacity = if has(TextureFlags::ADDITIVE) {
        Opacity::Additive
    } else if has(TextureFlags::MASKED) {
        Opacity::Masked(MASK_THRESHOLD)
    } else {
        Opacity::Opaque
    };
    let lighting = if has(TextureFlags::FULL_BRIGHT) {
        Lighting::Unlit
    } else if has(TextureFlags::FLAT_SHADE) {
        Lighting::Flat
    } else {
        Lighting::Lit
    };
    let size = Vec2::new(texture.width as f32, texture.height as f32);
    let mut surface = Surface {
        lighting,
        chrome: has(TextureFlags::CHROME).then(|| CHROME_SIDE / size),
        two_sided: has(TextureFlags::TWO_SIDED),
        ..Surface::default()
    };
    if import.settings.loads_textures() {
        let picture = Picture::from_rgba8(texture.width, texture.height, texture.to_rgba())?;
        surface.texture = MdlTexture::new(import.add_picture(picture), opacity);
    }
    Ok(surface.into())
}
