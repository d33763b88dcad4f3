//! Summing up a KotOR model.

use std::collections::HashSet;

use bevy_mdl::format::{
    FormatError,
    kotor::{self, Mesh, NodeKind},
    limits,
};

use super::drawing::Drawing;
use crate::{
    input::{Input, Surroundings},
    summary::{self, Resource, Summary},
};

pub async fn describe(input: &Input<'_>) -> Result<Summary, FormatError> {
    let files = &input.files;
    let model = kotor::load(files, &input.path, &input.bytes).await?;
    let chain = files.chain(&input.path, &model).await;
    let drawing = Drawing::of(&model);
    let shown = (0..model.nodes.len()).filter_map(|index| model_shown(&model, index));
    let references = find_each(files, shown, kotor::MODEL_SUFFIXES).await;
    let lost_models = references.iter().filter(|model| model.file.is_none());
    let lost_models = lost_models.map(|model| model.name.to_lowercase()).collect();

    let nodes = model.nodes.iter().map(|node| summary::Node {
        name: node.name.to_string(),
        kind: node.kind.keyword(),
        parent: node.parent,
    });
    let meshes = model.nodes.iter().filter_map(|node| {
        let mesh = node.mesh()?;
        Some(summary::Mesh {
            name: node.name.to_string(),
            vertices: mesh.positions.len(),
            triangles: mesh.triangles.len(),
            textures: mesh_textures(mesh).cloned().collect(),
            drawn: mesh.is_visible(),
        })
    });
    let animations = model.animations.iter().map(|animation| summary::Animation {
        name: animation.name.clone(),
        length: animation.length,
        events: animation.events.len(),
    });
    Ok(Summary {
        name: model.name.clone(),
        nodes: nodes.collect(),
        meshes: meshes.collect(),
        textures: find_each(
            files,
            drawing.textures(&lost_models),
            kotor::TEXTURE_SUFFIXES,
        )
        .await,
        animations: animations.collect(),
        supermodels: chain.links,
        references,
        warnings: model
            .warnings
            .iter()
            .map(ToString::to_string)
            .chain(chain.fault)
            .chain(drawing.shortfalls())
            .collect(),
        surface_textures: (drawing.surface_textures().map(|name| name.to_lowercase())).collect(),
        ..Summary::default()
    })
}

/// Looks for each name once.
pub async fn find_each(
    files: &Surroundings<'_>,
    names: impl Iterator<Item = &String>,
    suffixes: &[&str],
) -> Vec<Resource> {
    let (mut seen, mut resources) = (HashSet::new(), Vec::new());
    // Flares can name more textures than is worth looking for.
    for name in names.take(limits::NODES.max) {
        if seen.insert(name.to_lowercase()) {
            resources.push(files.resource(name, suffixes).await);
        }
    }
    resources
}

fn mesh_textures(mesh: &Mesh) -> impl Iterator<Item = &String> {
    let lightmap = mesh.lightmap.iter().filter(|_| mesh.lightmapped);
    mesh.texture.iter().chain(lightmap)
}

fn model_shown(model: &kotor::Model, index: usize) -> Option<&String> {
    match &model.nodes[index].kind {
        NodeKind::Emitter(emitter) => emitter.chunk.as_ref(),
        _ => model.referenced_model(index),
    }
}
