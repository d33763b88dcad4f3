//! The importer for GoldSrc models.

mod meshes;
mod sequences;
mod skeleton;
mod surfaces;

pub(crate) use meshes::MeshVariant;

use super::{Import, Leftovers, Scope, axes, textures::Inspector};
use crate::{
    format::{
        FormatError, files,
        goldsrc::{self, MissingPart, Model},
    },
    model::{FileRole, Named, Outline, OutlineAnimation, OutlineNode},
    vfs::Tree,
};

/// Stands for the file of a texture, which is the model's own or its `T` companion.
pub(super) const EMBEDDED: &str = "(embedded)";

/// What the neutral model leaves out: body groups, skins, controllers, hitboxes and activities.
pub(crate) struct GoldSrcLeftovers {
    /// Its bones are the neutral model's first nodes, and its attachments the next. Its textures are
    /// the first materials. Its sequences have lost their clips.
    pub file: Model,
    /// For each mesh of the neutral model.
    pub variants: Vec<MeshVariant>,
    /// The index of the sequence that each animation was made from.
    pub sequences: Vec<usize>,
}

pub(super) async fn import<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let mut file = goldsrc::load(import.search.files, import.search.path, bytes).await?;
    for missing in &file.missing {
        let role = match missing.part {
            MissingPart::Textures => FileRole::Texture,
            MissingPart::SequenceGroup(_) => FileRole::Animations,
        };
        import.warn_missing(role, files::split(&missing.path).1);
    }
    if let Some(outline) = &mut import.model.outline {
        describe(outline, &file);
    }
    import.model.axes = axes::facing_x(import.options);
    skeleton::add(import, &file);
    let mut variants = Vec::new();
    if import.wants(Scope::Geometry) {
        surfaces::add(import, &file)?;
        variants = meshes::add(import, &file);
    }
    let sequences = sequences::add(&mut import.model, &mut file)?;
    Ok(Some(Leftovers::GoldSrc(Box::new(GoldSrcLeftovers {
        file,
        variants,
        sequences,
    }))))
}

fn describe(outline: &mut Outline, file: &Model) {
    let bones = file.bones.iter().map(|bone| OutlineNode {
        name: bone.name.clone(),
        kind: "bone",
        parent: bone.parent,
    });
    let attachments = file.attachments.iter().map(|attachment| OutlineNode {
        name: attachment.name.clone(),
        kind: "attachment",
        parent: Some(attachment.bone),
    });
    let textures = (file.textures.iter()).map(|it| Named::new(&it.name, Some(EMBEDDED.into())));
    let animations = file.sequences.iter().map(|sequence| OutlineAnimation {
        name: sequence.name.clone(),
        length: sequence.length(),
        events: Vec::from_iter(sequence.events.iter().map(|event| {
            format!("{} {}", event.code, event.options)
                .trim_end()
                .to_owned()
        })),
    });
    let missing = file.missing.iter().map(|file| match file.part {
        MissingPart::Textures => ("texture file", file.path.clone()),
        MissingPart::SequenceGroup(_) => ("sequence file", file.path.clone()),
    });
    outline.name.clone_from(&file.name);
    outline.nodes = bones.chain(attachments).collect();
    outline.textures = textures.collect();
    outline.animations = animations.collect();
    outline.missing = missing.collect();
}
