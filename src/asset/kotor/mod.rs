//! The importer for KotOR models, binary or text.

mod clips;
mod dangly;
mod emitter;
mod geometry;
pub(super) mod layout;
mod light;
mod motion;
mod nodes;
mod playback;
mod saber;
mod supermodel;
mod surface;
mod tangents;
mod texture;
pub(super) mod texture_loader;

use self::motion::Motion;
use super::{FileRole, Finder, Found, Import, MdlWarning, loader::compute};
use crate::format::{
    FormatError,
    kotor::{self, Model, NodeKind},
};

pub(super) async fn import(import: &mut Import<'_, '_>, bytes: Vec<u8>) -> Result<(), FormatError> {
    let (mdx, mdx_name) = read_mdx(import.finder, &bytes).await;
    let (options, lender) = (import.settings.text, import.model.lender);
    let parse = move || {
        let mut model = kotor::parse_for_drawing(&bytes, mdx.as_deref(), &mdx_name, options)?;
        Motion::take(&mut model, lender).map(|motion| (model, motion))
    };
    let (mut model, motion) = compute(parse).await?;
    for fault in model.warnings.drain(..) {
        import.warn(MdlWarning::Repaired(fault.to_string()));
    }
    motion.import(import, &model);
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

/// The model's MDX, if it needs one and has one, and what to call that in errors.
async fn read_mdx(finder: &Finder, mdl: &[u8]) -> (Option<Vec<u8>>, String) {
    let wanted = kotor::mdx_path(&finder.path);
    if kotor::needs_mdx(mdl)
        && let Some(found) = finder.find_companion(&wanted).await
    {
        return (found.read().await, found.path);
    }
    (None, wanted)
}
