//! Summing up a KotOR model.

use std::collections::HashSet;

use bevy_mdl::format::{
    FormatError,
    kotor::{self, Mesh, NodeKind},
    limits,
};

use crate::{
    input::{Input, Surroundings},
    summary::{self, Resource, Summary},
};

pub async fn describe(input: &Input<'_>) -> Result<Summary, FormatError> {
    let files = &input.files;
    let model = kotor::load(files, &input.path, &input.bytes).await?;
    let chain = files.chain(&input.path, &model).await;
    let kinds = || model.nodes.iter().map(|node| &node.kind);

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
            kinds().flat_map(textures_shown),
            kotor::TEXTURE_SUFFIXES,
        )
        .await,
        animations: animations.collect(),
        supermodels: chain.links,
        references: find_each(
            files,
            (0..model.nodes.len()).filter_map(|index| model_shown(&model, index)),
            kotor::MODEL_SUFFIXES,
        )
        .await,
        warnings: model
            .warnings
            .iter()
            .map(ToString::to_string)
            .chain(chain.fault)
            .collect(),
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

fn textures_shown(kind: &NodeKind) -> Vec<&String> {
    match kind {
        NodeKind::Mesh(mesh) if mesh.is_visible() => mesh_textures(mesh).collect(),
        NodeKind::Emitter(emitter) if emitter.chunk.is_none() => emitter.texture.iter().collect(),
        NodeKind::Light(light) => light
            .flares
            .iter()
            .flat_map(|flare| &flare.texture)
            .collect(),
        _ => Vec::new(),
    }
}

fn model_shown(model: &kotor::Model, index: usize) -> Option<&String> {
    match &model.nodes[index].kind {
        NodeKind::Emitter(emitter) => emitter.chunk.as_ref(),
        _ => model.referenced_model(index),
    }
}
