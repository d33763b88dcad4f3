//! Finding KotOR's textures by name, with the TXI and the maps that go with each.

use std::collections::HashMap;

use crate::{
    format::{
        Format,
        files::split,
        kotor::{TEXTURE_SUFFIXES, texture::Texture},
        limits,
    },
    import::{
        Context, Import, Scope,
        textures::{Inspector, Traits},
    },
    model::{FileRole, Look, Model, Named, Opacity, TextureFiles, TextureId, TextureKind},
    vfs::{Search, Tree},
};

/// The textures that one model has named, by their names in lower case.
#[derive(Default)]
pub(super) struct Textures(HashMap<(String, TextureKind), Option<(TextureId, Traits)>>);

impl Textures {
    /// A texture's own picture, as for a sprite or a lightmap. Maps that its TXI names are not read.
    pub async fn picture<F: Tree, I: Inspector>(
        &mut self,
        import: &mut Import<'_, F, I>,
        name: &str,
    ) -> Option<TextureId> {
        Some(self.named(import, name, TextureKind::Kotor).await?.0)
    }

    /// Finds a texture once, or warns that it is missing or broken.
    pub async fn named<F: Tree, I: Inspector>(
        &mut self,
        import: &mut Import<'_, F, I>,
        name: &str,
        kind: TextureKind,
    ) -> Option<(TextureId, Traits)> {
        if !import.wants(Scope::Everything) {
            return None;
        }
        let key = (name.to_ascii_lowercase(), kind);
        if let Some(known) = self.0.get(&key) {
            return known.clone();
        }
        if self.0.len() >= limits::SKIN_SLOTS.max {
            import.warn_past(limits::SKIN_SLOTS);
            return None;
        }
        let found = import.search.find_with_folder(name, TEXTURE_SUFFIXES).await;
        if let Some(outline) = &mut import.model.outline {
            let file = found.as_ref().map(|(_, path)| path.clone());
            outline.textures.push(Named::new(name, file));
        }
        let texture = match found {
            Some((folder, picture)) => {
                let files = with_directives(&import.search, folder, picture, kind).await;
                import.add_texture_files(files).await
            }
            None => {
                import.warn_missing(FileRole::Texture, name);
                None
            }
        };
        self.0.insert(key, texture.clone());
        texture
    }

    /// Completes the texture called `owner` with the reflection and bump maps that it names.
    pub async fn with_maps<F: Tree, I: Inspector>(
        &mut self,
        import: &mut Import<'_, F, I>,
        owner: &str,
        picture: TextureId,
        traits: &Traits,
    ) -> Look {
        let mut look = Look {
            picture: Some(picture),
            opacity: traits.opacity,
            mean_alpha: traits.mean_alpha,
            decal: traits.decal,
            unlit: traits.decal || traits.opacity == Opacity::Additive,
            ..Look::default()
        };
        let listed = (import.model.outline.as_ref()).map_or(0, |it| it.textures.len());
        if let Some(name) = &traits.reflection {
            look.reflection = self.picture(import, name).await;
        }
        if let Some(name) = &traits.bump {
            let map = self.named(import, name, TextureKind::KotorBump).await;
            look.bump = map.map(|(picture, _)| picture);
        }
        if let Some(outline) = &mut import.model.outline {
            let missing = (outline.textures.drain(listed..)).filter(|map| map.file.is_none());
            (outline.missing_maps).extend(missing.map(|map| (map.name, owner.to_owned())));
        }
        look
    }
}

/// Looks for the TXI that goes with `picture`, which was found from `home`.
async fn with_directives<F: Tree>(
    search: &Search<'_, F>,
    home: &str,
    picture: String,
    kind: TextureKind,
) -> TextureFiles {
    let name = split(&picture).1;
    let wanted = format!(
        "{}.txi",
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    );
    let mut directives = None;
    for folder in search.folders() {
        directives = search.find_in(folder, &wanted).await;
        // A TPC's own TXI outranks those in later folders.
        if directives.is_some() || (folder == home && Texture::embeds_txi(name)) {
            break;
        }
    }
    TextureFiles {
        picture,
        directives,
        kind,
    }
}

/// The files of the texture whose picture the search is for.
pub(crate) async fn own_texture_files<F: Tree>(search: &Search<'_, F>) -> TextureFiles {
    let (home, picture) = (split(search.path).0, search.path.to_owned());
    with_directives(search, home, picture, TextureKind::Kotor).await
}

/// Imports the texture file that the context is for. Gives a model that holds only the textures and
/// the warnings, with the look that they make, which has no picture if that file is broken.
pub(crate) async fn import_texture<F: Tree, I: Inspector>(
    context: Context<'_, F, I>,
) -> (Model, Look) {
    let mut import = Import::new(Format::KotorBinary, context);
    let path = import.search.path;
    let files = own_texture_files(&import.search).await;
    let look = match import.add_texture_files(files).await {
        Some((picture, traits)) => {
            (Textures::default().with_maps(&mut import, path, picture, &traits)).await
        }
        None => Look::default(),
    };
    (import.finish(), look)
}
