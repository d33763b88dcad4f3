//! Textures as materials.

use glam::Vec2;

use crate::{
    format::{
        FormatError,
        goldsrc::{Model, Texture, TextureFlags},
        picture::Picture,
    },
    import::{Import, Scope, textures::Inspector},
    model::{self, Lighting, Look, Material, Opacity},
    vfs::Tree,
};

/// A chrome map spans this many texels, whatever the size of its texture.
const CHROME_SIDE: f32 = 64.0;
const MASK_THRESHOLD: f32 = 0.5;

/// Adds a material for each texture, so that a texture's index is that of its material.
pub(super) fn add<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    model: &Model,
) -> Result<(), FormatError> {
    for texture in &model.textures {
        let material = material(import, texture)?;
        import.add_material(material);
    }
    Ok(())
}

fn material<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    texture: &Texture,
) -> Result<Material, FormatError> {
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
    let mut material = Material {
        lighting,
        chrome: has(TextureFlags::CHROME).then(|| CHROME_SIDE / size),
        two_sided: has(TextureFlags::TWO_SIDED),
        ..Material::default()
    };
    if import.wants(Scope::Everything) {
        let picture = Picture::from_rgba8(texture.width, texture.height, texture.to_rgba())?;
        material.texture = Look {
            picture: Some(
                import.add_texture(model::Texture::Embedded(texture.name.clone(), picture)),
            ),
            opacity,
            ..Look::default()
        };
    }
    Ok(material)
}
