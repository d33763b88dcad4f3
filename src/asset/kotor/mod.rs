//! The importer for KotOR models, binary or text.

mod clips;
mod dangly;
mod emitter;
mod geometry;
pub(super) mod layout;
mod light;
mod nodes;
mod playback;
mod saber;
mod supermodel;
mod surface;
mod tangents;
mod texture;
pub(super) mod texture_loader;

use super::{
    FileRole, Finder, Found, Import, MdlLoaderSettings, MdlWarning, axes, loader::compute,
};
use crate::format::{
    FormatError,
    kotor::{self, Model, NodeKind},
};

pub(super) async fn import(import: &mut Import<'_, '_>, bytes: Vec<u8>) -> Result<(), FormatError> {
    let mut model = read(import.finder, bytes, import.settings).await?;
    for fault in model.warnings.drain(..) {
        import.warn(MdlWarning::Repaired(fault.to_string()));
    }
    import_motion(import, &mut model)?;
    if let Some(name) = &model.supermodel {
        supermodel::import(import, name).await;
    }
    for index in 0..model.nodes.len() {
        import_node_content(import, &model, index).await;
    }
    emitter::import(import, &model).await;
    geometry::import(import, model).await;
    Ok(())
}

/// All that an heir needs of a model.
fn import_motion(import: &mut Import, model: &mut Model) -> Result<(), FormatError> {
    nodes::check_paths(model)?;
    import.model.axes = axes::facing_y();
    import.model.animation_scale = model.animation_scale;
    import.model.follows_host = model.inheritance_root != 0;
    nodes::import(import, model);
    clips::import(import, model);
    Ok(())
}

async fn import_node_content(import: &mut Import<'_, '_>, model: &Model, index: usize) {
    if let NodeKind::Light(source) = &model.nodes[index].kind {
        light::import(import, index, source).await;
    }
    if let Some(name) = model.referenced_model(index) {
        match find_model(import.finder, name).await {
            Some(found) => import.model.nodes[index].reference = Some(found.asset_path()),
            None => import.warn_missing(FileRole::Model, name),
        }
    }
}

/// Finds a model that another names, as a binary or as text.
pub(crate) async fn find_model<'a>(finder: &'a Finder, name: &str) -> Option<Found<'a>> {
    finder.find(name, kotor::MODEL_SUFFIXES).await
}

async fn read(
    finder: &Finder,
    mdl: Vec<u8>,
    settings: &MdlLoaderSettings,
) -> Result<Model, FormatError> {
    if !kotor::is_binary(&mdl) {
        let options = settings.text.unwrap_or_default();
        return compute(move || kotor::parse_text(&mdl, &options)).await;
    }
    let mut name = kotor::mdx_path(&finder.path);
    let mut mdx = None;
    if kotor::needs_mdx(&mdl)
        && let Some(found) = finder.find_companion(&name).await
    {
        mdx = found.read().await;
        name = found.path;
    }
    compute(move || kotor::parse_with_mdx_name(&mdl, mdx.as_deref(), &name)).await
}
