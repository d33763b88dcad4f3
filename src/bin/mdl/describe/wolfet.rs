//! Summing up an Enemy Territory mesh, character, skeleton or animation group.

use std::collections::HashSet;

use bevy_mdl::format::{
    Cause, FormatError,
    wolfet::{Animations, Body, MdxCache, Search, Warning},
};

use crate::{
    input::Input,
    summary::{Animation, Mesh, Missing, Node, Resource, Summary},
};

pub async fn describe_animations(input: &Input<'_>) -> Result<Summary, FormatError> {
    let (search, cache) = (Search::default(), MdxCache::default());
    let animations = Animations::load(&input.files, &input.path, &input.bytes, &search, &cache);
    Ok(sum_up(&animations.await?))
}

pub async fn describe_body(input: &Input<'_>) -> Result<Summary, FormatError> {
    let (search, cache) = (Search::default(), MdxCache::default());
    let body = Body::load(&input.files, &input.path, &input.bytes, &search, &cache).await?;
    let mut summary = sum_up(&body.animations);
    summary.name = body.mesh.name.clone();
    summary.nodes.extend(body.mesh.tags.iter().map(|tag| Node {
        name: tag.name.clone(),
        kind: "tag",
        parent: Some(tag.bone),
    }));
    let mut seen = HashSet::new();
    for (surface, file) in body.mesh.surfaces.iter().zip(&body.textures) {
        let listed = body
            .skin
            .as_ref()
            .and_then(|skin| skin.shader(&surface.name));
        let shader = Some(listed.unwrap_or(&surface.shader)).filter(|name| !name.is_empty());
        if let Some(shader) = shader.filter(|shader| seen.insert(*shader)) {
            summary.textures.push(Resource::new(shader, file.clone()));
        }
        summary.meshes.push(Mesh {
            name: surface.name.clone(),
            vertices: surface.vertices.len(),
            triangles: surface.triangles.len(),
            textures: shader.into_iter().map(str::to_owned).collect(),
            drawn: true,
        });
    }
    add_warnings(&mut summary, &body.warnings);
    Ok(summary)
}

fn sum_up(animations: &Animations) -> Summary {
    let skeleton = animations.skeleton();
    let bones = skeleton.bones.iter().map(|bone| Node {
        name: bone.name.clone(),
        kind: "bone",
        parent: bone.parent,
    });
    let clips = animations.clips().map(|(clip, _)| Animation {
        name: clip.name.clone(),
        length: clip.length(),
        events: 0,
    });
    let mut summary = Summary {
        name: skeleton.name.clone(),
        nodes: bones.collect(),
        animations: clips.collect(),
        ..Summary::default()
    };
    add_warnings(&mut summary, &animations.warnings);
    summary
}

fn add_warnings(summary: &mut Summary, warnings: &[Warning]) {
    for warning in warnings {
        match warning.fault.cause() {
            // The list of textures tells of these.
            Cause::MissingCompanion {
                what: "a texture", ..
            } => {}
            Cause::MissingCompanion { tried, .. } if !tried.is_empty() => {
                summary.missing.push(Missing {
                    kind: "companion",
                    name: tried[0].clone(),
                })
            }
            _ => summary.warnings.push(warning.to_string()),
        }
    }
}
