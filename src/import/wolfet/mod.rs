//! The importer for Enemy Territory.
//!
//! An animation group or an MDX becomes a model of bones and clips. A mesh has the same bones, and
//! that model as its supermodel.

mod clips;
mod geometry;
mod nodes;
mod skinning;

use std::sync::Arc;

use super::{
    Import, Leftovers, Scope, axes,
    quake::{Shading, add_head_and_accessories},
    textures::Inspector,
};
use crate::{
    format::{
        Cause, Format, FormatError,
        wolfet::{Animations, Body, Clip, Mdx, Search, TEXTURE, Warning},
    },
    model::{FileRole, MdlWarning, Outline, OutlineAnimation, OutlineNode, Supermodel},
    vfs::Tree,
};

/// What the neutral model leaves out: the torso, the accessories, and each clip's row.
pub(crate) struct WolfEtLeftovers {
    pub skeleton: Arc<Mdx>,
    /// The node of each bone. They are the model's first.
    pub bones: Vec<usize>,
    /// The files of a mesh or a character.
    pub body: Option<Body>,
    /// For each of the model's own animations.
    pub rows: Vec<Clip>,
}

/// Imports an MDM or a `.char`.
pub(super) async fn import_body<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let (files, path) = (import.search.files, import.search.path);
    let mut body = Body::load(
        files,
        path,
        bytes,
        &search(import),
        &import.caches.skeletons,
    )
    .await?;
    if let Some(outline) = &mut import.model.outline {
        describe(outline, &body.animations);
        outline.name.clone_from(&body.mesh.name);
        outline
            .nodes
            .extend(body.mesh.tags.iter().map(|tag| OutlineNode {
                name: tag.name.clone(),
                kind: "tag",
                parent: Some(tag.bone),
            }));
        pass_on(import, &body.animations.warnings, FileRole::Animations);
    }
    let mut shading = Shading::new(import);
    forget_scripted_textures(import, &mut shading, &mut body).await;
    // Warnings about the animations are otherwise given when the supermodel is imported.
    pass_on(import, &body.warnings, FileRole::Texture);

    import.model.axes = axes::facing_x(import.options);
    import.model.supermodel = Some(Supermodel::Found(body.animations_path.clone()));
    let skeleton = body.animations.skeleton().clone();
    let bones = nodes::add_bones(import, &skeleton);
    nodes::add_tags(import, &body.mesh.tags, &bones);
    if import.wants(Scope::Geometry) {
        geometry::add_surfaces(import, &mut shading, &body, &bones).await;
        if let Some(character) = body
            .character
            .as_ref()
            .filter(|_| import.model.format == Format::WolfEtCharacter)
        {
            add_head_and_accessories(import, &mut shading, &body, character).await?;
        }
    }
    Ok(Some(Leftovers::WolfEt(Box::new(WolfEtLeftovers {
        skeleton,
        bones,
        body: Some(body),
        rows: Vec::new(),
    }))))
}

/// A name that a shader script defines needs no picture of its own.
async fn forget_scripted_textures<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &mut Shading<'_, F>,
    body: &mut Body,
) {
    for warning in std::mem::take(&mut body.warnings) {
        let is_scripted = match warning.fault.cause() {
            Cause::MissingCompanion {
                what: TEXTURE,
                tried,
            } => shading.shader(import, &tried[0]).await.is_some(),
            _ => false,
        };
        body.warnings.extend((!is_scripted).then_some(warning));
    }
}

/// Imports an `.anim` or an MDX.
pub(super) async fn import_animations<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let (files, path, search) = (import.search.files, import.search.path, search(import));
    let animations =
        Animations::load(files, path, bytes, &search, &import.caches.skeletons).await?;
    if let Some(outline) = &mut import.model.outline {
        describe(outline, &animations);
    }
    pass_on(import, &animations.warnings, FileRole::Animations);

    import.model.axes = axes::facing_x(import.options);
    let skeleton = animations.skeleton().clone();
    let bones = nodes::add_bones(import, &skeleton);
    clips::add_clips(&mut import.model, &animations, &bones)?;
    Ok(Some(Leftovers::WolfEt(Box::new(WolfEtLeftovers {
        skeleton,
        bones,
        body: None,
        rows: animations.clips().map(|(row, _)| row.clone()).collect(),
    }))))
}

pub(super) fn search<F, I>(import: &Import<'_, F, I>) -> Search {
    let mut search = import.options.wolfet.clone();
    search.folders = import.search.search_folders.to_vec();
    search
}

fn describe(outline: &mut Outline, animations: &Animations) {
    let skeleton = animations.skeleton();
    outline.name.clone_from(&skeleton.name);
    outline.nodes = Vec::from_iter(skeleton.bones.iter().map(|bone| OutlineNode {
        name: bone.name.clone(),
        kind: "bone",
        parent: bone.parent,
    }));
    outline.animations = Vec::from_iter(animations.clips().map(|(clip, _)| OutlineAnimation {
        name: clip.name.clone(),
        length: clip.length(),
        events: Vec::new(),
    }));
}

/// `role` is that of any file that the warnings say is missing.
fn pass_on<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    warnings: &[Warning],
    role: FileRole,
) {
    for warning in warnings {
        match warning.fault.cause() {
            Cause::MissingCompanion { what, tried } if let Some(name) = tried.first() => {
                // The outline's list of textures tells of those.
                if let Some(outline) = import.model.outline.as_mut().filter(|_| *what != TEXTURE) {
                    outline.missing.push(("companion", name.clone()));
                }
                if role != FileRole::Texture || import.wants(Scope::Everything) {
                    import.warn_missing(role, name);
                }
            }
            _ => import.warn(MdlWarning::Repaired(warning.to_string())),
        }
    }
}
