//! Frames of vertices to morph targets, on as many meshes as they need.

use std::ops::Range;

use bevy_asset::Handle;
use bevy_camera::{primitives::Aabb, visibility::NoAutoAabb};
use bevy_math::Vec3;
use bevy_mesh::{
    Mesh,
    morph::{MAX_MORPH_WEIGHTS, MeshMorphWeights, MorphAttributes},
};

use super::Store;
use crate::{
    asset::{Extras, FrameLevel, FrameMeshes, MdlAssetLabel, Page},
    model::{self, Geometry, Level, Target},
};

/// Neighbouring pages share at least this many targets, so a loop that is no longer fits in one.
const OVERLAP: usize = 64;

/// Stores the meshes of the model's mesh number `index`, and gives the first.
pub(super) fn store(
    source: model::Mesh,
    (index, part): (usize, usize),
    extras: &mut Extras,
    store: &mut Store,
    mut convert: impl FnMut(Geometry) -> Mesh,
) -> Handle<Mesh> {
    extras.insert(bounds(&source.geometry)).insert(NoAutoAabb);
    let full = Level {
        distance: 0.0,
        geometry: source.geometry,
    };
    let levels = [full].into_iter().chain(source.levels).enumerate().map(
        |(
            level,
            Level {
                distance,
                mut geometry,
            },
        )| {
            let mut shapes = std::mem::take(&mut geometry.shapes);
            // An entity with weights needs a mesh with targets.
            if shapes.targets.is_empty() {
                let still = vec![[0.0; 3]; geometry.positions.len()];
                shapes.targets.push(Target {
                    positions: still.clone(),
                    normals: still,
                });
            }
            let base = convert(geometry);
            let pages = pages(shapes.targets.len())
                .enumerate()
                .map(|(page, targets)| {
                    let mesh = base
                        .clone()
                        .with_morph_targets(attributes(&shapes.targets[targets.clone()]));
                    let mesh = match (level, page) {
                        (0, 0) => store.add(MdlAssetLabel::Mesh(index), mesh),
                        _ => store.add(format_args!("Mesh{index}/Detail{level}/Page{page}"), mesh),
                    };
                    Page { mesh, targets }
                });
            FrameLevel {
                distance,
                pages: pages.collect(),
                targets: shapes.of_frame,
            }
        },
    );
    let meshes = FrameMeshes {
        part,
        levels: levels.collect(),
        level: 0,
    };
    let Page { mesh, targets } = &meshes.levels[0].pages[0];
    let (mesh, weights) = (mesh.clone(), vec![0.0; targets.len()]);
    extras
        .insert(MeshMorphWeights::Value { weights })
        .insert(meshes);
    mesh
}

/// The targets on each page.
fn pages(count: usize) -> impl Iterator<Item = Range<usize>> {
    let beyond = count.saturating_sub(MAX_MORPH_WEIGHTS);
    let steps = beyond.div_ceil(MAX_MORPH_WEIGHTS - OVERLAP);
    let starts = (0..=steps).map(move |step| beyond * step / steps.max(1));
    starts.map(move |start| start..start + count - beyond)
}

fn attributes(targets: &[Target]) -> Vec<MorphAttributes> {
    let vertices = targets
        .iter()
        .flat_map(|it| it.positions.iter().zip(&it.normals));
    vertices
        .map(|(&position, &normal)| {
            MorphAttributes::new(position.into(), normal.into(), Vec3::ZERO)
        })
        .collect()
}

/// The box round every frame. Bevy's own would ignore the targets.
fn bounds(geometry: &Geometry) -> Aabb {
    let own = geometry.positions.iter().map(|&it| Vec3::from(it));
    let moved = geometry.shapes.targets.iter().flat_map(|it| {
        own.clone()
            .zip(&it.positions)
            .map(|(own, &step)| own + Vec3::from(step))
    });
    Aabb::enclosing(own.clone().chain(moved)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    #[test]
    fn pages_cover_every_target_and_overlap() {
        let pages = |count| Vec::from_iter(super::pages(count).map(|it| (it.start, it.end)));
        assert_eq!(pages(3), [(0, 3)]);
        assert_eq!(pages(256), [(0, 256)]);
        assert_eq!(pages(400), [(0, 256), (144, 400)]);
        assert_eq!(pages(450), [(0, 256), (97, 353), (194, 450)]);
    }
}
