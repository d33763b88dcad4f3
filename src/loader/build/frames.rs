//! Frames of vertices to morph targets, on as many meshes as they need.

use std::ops::Range;

use bevy_asset::Handle;
use bevy_camera::{primitives::Aabb, visibility::NoAutoAabb};
use bevy_math::{Vec3, Vec3A};
use bevy_mesh::{
    Mesh,
    morph::{MAX_MORPH_WEIGHTS, MeshMorphWeights, MorphAttributes},
};

use super::Store;
use crate::{
    asset::{Extras, FrameLevel, FrameMeshes, MdlAssetLabel, Page},
    model::{self, Geometry, Level, Shapes},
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
            let (shapes, count) = (
                std::mem::take(&mut geometry.shapes),
                geometry.positions.len(),
            );
            let base = convert(geometry);
            // An entity with weights needs a mesh with targets.
            let pages = pages(shapes.targets.len().max(1))
                .enumerate()
                .map(|(page, targets)| {
                    let mesh = base.clone().with_morph_targets(attributes(
                        &shapes,
                        targets.clone(),
                        count,
                    ));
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

/// A target that the shapes lack changes none of the `vertices`.
fn attributes(shapes: &Shapes, targets: Range<usize>, vertices: usize) -> Vec<MorphAttributes> {
    let mut all = Vec::with_capacity(targets.len() * vertices);
    for target in targets.clone().take(shapes.targets.len()) {
        let steps = shapes.steps(target);
        all.extend(
            steps.map(|(position, normal)| MorphAttributes::new(position, normal, Vec3::ZERO)),
        );
    }
    all.resize(targets.len() * vertices, MorphAttributes::default());
    all
}

/// The box round every frame. Bevy's own would ignore the targets.
fn bounds(geometry: &Geometry) -> Aabb {
    let all = geometry
        .shapes
        .vertices
        .iter()
        .map(|it| Vec3A::from(it.position));
    let (min, max) = all.fold((Vec3A::MAX, Vec3A::MIN), |(min, max), it| {
        (min.min(it), max.max(it))
    });
    Aabb::from_min_max(min.into(), max.into())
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
