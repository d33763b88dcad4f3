//! The importer for Source engine models.

mod includes;
mod materials;
mod meshes;
mod sequences;

use std::sync::Arc;

use glam::Quat;

pub(crate) use self::sequences::place_among;
use super::{Import, Leftovers, MeshVariant, Scope, axes, textures::Inspector, wolfet::search};
use crate::{
    format::{FormatError, source::Model, wolfet::search::Roots},
    model::{Binding, OutlineNode, Transform},
    vfs::Tree,
};

/// What the neutral model leaves out: body groups, skins, hitboxes, activities and pose parameters.
pub(crate) struct SourceLeftovers {
    /// Its bones are the neutral model's first nodes, and its attachments the next.
    pub file: Arc<Model>,
    /// For each mesh of the neutral model. Each has a slot of its own.
    pub variants: Vec<MeshVariant>,
    /// For each skin, the material of each mesh.
    pub skins: Vec<Vec<usize>>,
    /// The index of the sequence that each animation was made from.
    pub sequences: Vec<usize>,
}

pub(super) async fn import<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let file = Arc::new(Model::parse(bytes)?);
    let roots = Roots::of(import.search.files, import.search.path, &search(import));
    import.model.axes = axes::facing_x(import.options);
    add_skeleton(import, &file);
    let sequences = sequences::add(import, &roots, &file, bytes).await?;
    let (mut variants, mut skins) = (Vec::new(), Vec::new());
    if import.wants(Scope::Geometry) {
        includes::add(import, &roots, &file).await;
        (variants, skins) = meshes::add(import, &roots, &file).await?;
    }
    Ok(Some(Leftovers::Source(Box::new(SourceLeftovers {
        file,
        variants,
        skins,
        sequences,
    }))))
}

fn add_skeleton<F: Tree, I: Inspector>(import: &mut Import<'_, F, I>, file: &Model) {
    for bone in &file.bones {
        add_node(
            import,
            &bone.name,
            "bone",
            bone.parent,
            Transform::new(bone.position, bone.rotation),
        );
    }
    for attachment in &file.attachments {
        let rotation = Quat::from_mat3a(&attachment.transform.matrix3).normalize();
        add_node(
            import,
            &attachment.name,
            "attachment",
            Some(attachment.bone),
            Transform::new(attachment.transform.translation.into(), rotation),
        );
    }
    if let Some(outline) = &mut import.model.outline {
        outline.name.clone_from(&file.name);
        outline.variant = Some(format!("version {}", file.version));
    }
}

/// Included models know a bone by its name alone, so each is bound as if it had no parent.
fn add_node<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    name: &str,
    kind: &'static str,
    parent: Option<usize>,
    rest: Transform,
) -> usize {
    let root = import.bindings.id(Binding::Root);
    let known = import.bindings.len();
    let mut binding = import.bindings.child(root, name);
    if kind != "bone" || binding.0 < known {
        binding = import
            .bindings
            .id(Binding::Private(binding, import.model.nodes.len()));
    }
    if let Some(outline) = &mut import.model.outline {
        outline.nodes.push(OutlineNode {
            name: name.into(),
            kind,
            parent,
        });
    }
    import.add_bound_node(name, parent, rest, binding)
}
