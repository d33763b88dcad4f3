//! Turning each part's [`MdlFrame`] into the weights of its meshes' morph targets.

use bevy_ecs::prelude::*;
use bevy_mesh::{Mesh3d, morph::MeshMorphWeights};

use crate::{
    MdlFrame, MdlInstance, PartOf,
    asset::{FrameMeshes, Page},
};

pub(super) fn show_frames(
    mut meshes: Query<(
        Ref<FrameMeshes>,
        &PartOf,
        &mut Mesh3d,
        &mut MeshMorphWeights,
    )>,
    instances: Query<&MdlInstance>,
    frames: Query<Ref<MdlFrame>>,
) {
    for (own, part, mut mesh, mut weights) in &mut meshes {
        let node = instances
            .get(part.root)
            .ok()
            .and_then(|it| it.nodes.get(own.part));
        let frame = node.and_then(|&node| frames.get(node).ok());
        let Some(frame) = frame.filter(|it| it.is_changed() || own.is_changed()) else {
            continue;
        };
        let level = &own.levels[own.level];
        let target = |frame: u32| level.targets[(frame as usize).min(level.targets.len() - 1)];
        let shares = frame
            .weights()
            .map(|(frame, weight)| (target(frame), weight));
        let held = |page: &Page| {
            let held = shares
                .clone()
                .filter(|(target, _)| target.is_none_or(|it| page.targets.contains(&it)));
            held.map(|(_, weight)| weight).sum::<f32>()
        };
        // Where no page holds the whole mix, the frames that the best one lacks are left out.
        // In a tie the mesh stays, since changing it costs more than changing weights.
        let rank = |page: &Page| (held(page), page.mesh == mesh.0);
        let best = |a, b| if rank(b) > rank(a) { b } else { a };
        let page = level.pages.iter().fold(&level.pages[0], best);
        if mesh.0 != page.mesh {
            // A mesh that the user has put in its place stays.
            if !own
                .levels
                .iter()
                .flat_map(|it| &it.pages)
                .any(|it| it.mesh == mesh.0)
            {
                continue;
            }
            mesh.0 = page.mesh.clone();
        }
        if let MeshMorphWeights::Value { weights } = &mut *weights {
            weights.clear();
            weights.resize(page.targets.len(), 0.0);
            let total = held(page);
            for (target, weight) in shares {
                if let Some(target) = target.filter(|it| page.targets.contains(it)) {
                    weights[target - page.targets.start] += weight / total;
                }
            }
        }
    }
}
