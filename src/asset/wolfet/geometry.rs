//! Surfaces to skinned meshes, with their levels of detail.

use std::ops::Range;

use bevy_asset::RenderAssetUsages;
use bevy_math::Affine3A;
use bevy_mesh::{Indices, Mesh, PrimitiveTopology, VertexAttributeValues};
use bevy_platform::collections::HashMap;
use bevy_transform::components::Transform;

use super::{
    nodes::REST_FRAME,
    skinning::{BoundVertex, Palette},
};
use crate::{
    asset::{self, DetailLevels, Found, Import, MAX_JOINTS},
    format::wolfet::{Body, Collapse, Surface},
};

/// The share of its vertices that a surface keeps at each lesser level, where it may go so low.
/// Each takes over at the distance where the game would keep that share.
const SHARES: [f32; 5] = [0.85, 0.7, 0.55, 0.4, 0.25];

/// Adds a node for each surface. `bones` has the node of each bone.
pub(super) async fn add_surfaces(import: &mut Import<'_, '_>, body: &Body, bones: &[usize]) {
    let skeleton = body.animations.skeleton();
    let pose = skeleton.pose(REST_FRAME).transforms(skeleton);
    let mut textures = HashMap::new();
    for (surface, path) in body.mesh.surfaces.iter().zip(&body.textures) {
        let node = import.add_node(&surface.name, None, Transform::IDENTITY);
        let mut look = asset::Surface::default();
        if let Some(path) = path {
            if !textures.contains_key(path) {
                let file = Found {
                    place: &import.finder.places[0],
                    path: path.clone(),
                };
                textures.insert(path, import.texture_file(file).await.unwrap_or_default());
            }
            look.texture = textures[path].clone();
        }
        let bind = |vertex| BoundVertex::new(vertex, skeleton, &pose);
        let geometry = Geometry {
            surface,
            vertices: surface.vertices.iter().map(bind).collect(),
            levels: levels(import, surface),
        };
        for mesh in add_meshes(import, node, &geometry, &pose, bones) {
            import.set_surface(mesh, look.clone());
        }
    }
}

fn add_meshes(
    import: &mut Import,
    node: usize,
    geometry: &Geometry,
    pose: &[Affine3A],
    bones: &[usize],
) -> Range<usize> {
    let first = import.model.meshes.len();
    for (palette, triangles) in geometry.parts() {
        let Some(mesh) = geometry.mesh(triangles.iter().copied(), &palette) else {
            continue;
        };
        let joints = palette.joints.iter();
        let skin =
            import.add_skin(joints.map(|joint| (bones[joint.bone], joint.inverse_bind(pose))));
        let index = import.add_mesh(node, mesh, Some(skin));

        let mut levels = vec![(0.0, import.model.meshes[index].mesh.clone())];
        for level in &geometry.levels {
            let collapsed = triangles
                .iter()
                .filter_map(|&triangle| level.collapse.triangle(triangle));
            if let Some(mut mesh) = geometry.mesh(collapsed, &palette)
                && mesh.generate_skinned_mesh_bounds().is_ok()
            {
                let label = format!("Mesh{index}/Detail{}", levels.len());
                levels.push((level.distance, import.add_labeled(label, mesh)));
            }
        }
        if levels.len() > 1 {
            let extras = &mut import.model.meshes[index].extras;
            extras.insert(DetailLevels(levels.into()));
        }
    }
    first..import.model.meshes.len()
}

/// A lesser level of detail.
struct Level {
    /// In the model's units.
    distance: f32,
    collapse: Collapse,
}

fn levels(import: &Import, surface: &Surface) -> Vec<Level> {
    let metres = import.settings.full_detail_distance;
    let Some(metres) = metres.filter(|metres| metres.is_finite() && *metres > 0.0) else {
        return Vec::new();
    };
    let mut previous = surface.vertices.len();
    let level = |share| {
        let metres = metres * surface.falloff.distance_of(share)?;
        let kept = surface.vertices_at(share);
        (kept < std::mem::replace(&mut previous, kept)).then(|| Level {
            distance: metres / import.model.axes.scale.x,
            collapse: surface.collapse_to(kept),
        })
    };
    SHARES.into_iter().filter_map(level).collect()
}

struct Geometry<'a> {
    surface: &'a Surface,
    vertices: Vec<BoundVertex>,
    levels: Vec<Level>,
}

impl Geometry<'_> {
    /// Runs of triangles whose joints, at every level, fit in one skin.
    ///
    /// Real surfaces are one run. Splitting one that is not costs a draw, and stays exact.
    fn parts(&self) -> Vec<(Palette, &[[u32; 3]])> {
        let triangles = &self.surface.triangles;
        let (mut parts, mut palette, mut start) = (Vec::new(), Palette::default(), 0);
        for (index, &triangle) in triangles.iter().enumerate() {
            let lesser = self
                .levels
                .iter()
                .filter_map(|level| level.collapse.triangle(triangle));
            let joints = std::iter::once(triangle)
                .chain(lesser)
                .flatten()
                .flat_map(|corner| &self.vertices[corner as usize].joints)
                .map(|&(joint, _)| joint);
            if !palette.add_all(joints.clone(), MAX_JOINTS) {
                parts.push((std::mem::take(&mut palette), &triangles[start..index]));
                start = index;
                palette.add_all(joints, MAX_JOINTS);
            }
        }
        parts.push((palette, &triangles[start..]));
        parts
    }

    /// A mesh of only the vertices that these triangles use, unless there are none.
    fn mesh(&self, triangles: impl Iterator<Item = [u32; 3]>, palette: &Palette) -> Option<Mesh> {
        let (mut used, mut renumbered) = (Vec::new(), HashMap::new());
        let mut indices = Indices::U16(Vec::new());
        // The file's triangles are clockwise.
        indices.extend(triangles.flat_map(|[a, b, c]| [a, c, b]).map(|corner| {
            *renumbered.entry(corner).or_insert_with(|| {
                used.push(corner as usize);
                used.len() as u32 - 1
            })
        }));
        if used.is_empty() {
            return None;
        }
        let vertices = used.iter().map(|&index| &self.vertices[index]);
        let (positions, normals): (Vec<_>, Vec<_>) = vertices
            .clone()
            .map(|vertex| (vertex.position, vertex.normal))
            .unzip();
        let (joints, weights): (Vec<_>, Vec<_>) =
            vertices.map(|vertex| palette.attributes(vertex)).unzip();
        let uvs: Vec<_> = used
            .iter()
            .map(|&index| self.surface.vertices[index].uv)
            .collect();
        let mesh = Mesh::new(
            PrimitiveTopology::TriangleList,
            RenderAssetUsages::default(),
        )
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, normals)
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
        .with_inserted_attribute(
            Mesh::ATTRIBUTE_JOINT_INDEX,
            VertexAttributeValues::Uint16x4(joints),
        )
        .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, weights)
        .with_inserted_indices(indices);
        Some(mesh)
    }
}
