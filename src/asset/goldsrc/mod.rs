//! The importer for GoldSrc models.

mod meshes;
mod sequences;
mod skeleton;
mod surfaces;

use super::{FileRole, Import, axes};
use crate::format::{
    FormatError, files,
    goldsrc::{self, MissingPart},
};

pub(super) async fn import(import: &mut Import<'_, '_>, bytes: &[u8]) -> Result<(), FormatError> {
    let model = goldsrc::load(import.finder.files(), &import.finder.path, bytes).await?;
    for missing in &model.missing {
        let role = match missing.part {
            MissingPart::Textures => FileRole::Texture,
            MissingPart::SequenceGroup(_) => FileRole::Animations,
        };
        import.warn_missing(role, files::split(&missing.path).1);
    }
    import.model.axes = axes::facing_x(import.settings);
    // Bones come first, so that a bone's index is that of its node.
    skeleton::add(import, &model);
    let skins = surfaces::skins(import, &model)?;
    meshes::add(import, &model, skins);
    Ok(sequences::add(import, &model)?)
}
