//! Mesh nodes to meshes.

use std::{collections::HashMap, mem::take};

use glam::Mat4;

use super::{surface::Surfaces, texture::Textures};
use crate::{
    format::kotor::{self, MeshKind},
    import::{Import, textures::Inspector},
    model::{Deform, Geometry, Indices, Joint, MAX_JOINTS, MdlWarning, Mesh, OutlineMesh},
    vfs::Tree,
};

/// How many corners may meet at the point of an average corner, for a mesh to get tangents. The time
/// that they take grows with the square of this.
const MOST_NEIGHBOURS: u64 = 256;

/// Moves the vertices of `source` into a mesh, if it is drawn.
pub(super) async fn add<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    textures: &mut Textures,
    surfaces: &Surfaces,
    node: usize,
    source: &mut kotor::Mesh,
) {
    let (is_drawn, index) = (surfaces.draws(source), import.model.meshes.len());
    if let Some(outline) = &mut import.model.outline {
        let lightmap = source.lightmap.iter().filter(|_| source.lightmapped);
        outline.meshes.push(OutlineMesh {
            name: import.model.nodes[node].name.clone(),
            vertices: source.positions.len(),
            triangles: source.triangles.len(),
            textures: source.texture.iter().chain(lightmap).cloned().collect(),
            became: index..index + usize::from(is_drawn),
        });
    }
    if !is_drawn {
        return;
    }
    let material = surfaces.describe(import, textures, node, source).await;
    let mut needs_tangents = source.tangent_space && !source.uvs.is_empty();
    if needs_tangents && is_crowded(source) {
        needs_tangents = false;
        let name = &import.model.nodes[node].name;
        import.warn(MdlWarning::Repaired(format!(
            "the bump-mapped mesh {name:?} is drawn without tangents: \
             too many of its faces meet at one point"
        )));
    }
    let mut geometry = match source.kind {
        // A blade's trail is made from its vertices too.
        MeshKind::Saber => take_geometry(&mut source.clone()),
        _ => take_geometry(source),
    };
    geometry.needs_tangents = needs_tangents;
    let deform = match &mut source.kind {
        MeshKind::Skin(skin) if skin.bones.len() >= MAX_JOINTS => {
            let (name, most) = (&import.model.nodes[node].name, MAX_JOINTS - 1);
            import.warn(MdlWarning::Repaired(format!(
                "the skin {name:?} has more than {most} bones, so it is drawn rigid"
            )));
            Deform::None
        }
        MeshKind::Skin(skin) => take_skin(node, skin, &mut geometry),
        _ => Deform::None,
    };
    let material = import.add_material(material);
    import.model.meshes.push(Mesh {
        node,
        geometry,
        material,
        deform,
        is_drawn,
        levels: Vec::new(),
    });
}

fn take_geometry(source: &mut kotor::Mesh) -> Geometry {
    // Pictures are stored top row first, and the files count v from the bottom.
    for [_, v] in source.uvs.iter_mut().chain(&mut source.lightmap_uvs) {
        *v = 1.0 - *v;
    }
    // A texture may still be set later, and shaders expect this set before the second.
    source.uvs.resize(source.positions.len(), [0.0; 2]);
    Geometry {
        positions: take(&mut source.positions),
        normals: take(&mut source.normals),
        uvs: take(&mut source.uvs),
        lightmap_uvs: take(&mut source.lightmap_uvs),
        colors: take(&mut source.colors),
        indices: Indices::U32(take(&mut source.triangles).into_flattened()),
        ..Geometry::default()
    }
}

fn take_skin(node: usize, skin: &mut kotor::Skin, geometry: &mut Geometry) -> Deform {
    let mut joints = Vec::from_iter(skin.bones.iter().map(|bone| Joint {
        node: bone.node,
        inverse_bind: Mat4::from(bone.inverse_bind()),
    }));
    // A vertex without weights follows the skin's own node.
    let (own_joint, inverse_bind) = (joints.len(), Mat4::IDENTITY);
    for (indices, weights) in skin.joints.iter_mut().zip(&mut skin.weights) {
        if *weights == [0.0; 4] {
            joints.resize(own_joint + 1, Joint { node, inverse_bind });
            (indices[0], weights[0]) = (own_joint as u16, 1.0);
        }
    }
    (geometry.joints, geometry.weights) = (take(&mut skin.joints), take(&mut skin.weights));
    Deform::Skin(joints)
}

fn is_crowded(mesh: &kotor::Mesh) -> bool {
    let corners = mesh.triangles.as_flattened();
    let mut meeting = HashMap::<_, u64>::new();
    for &corner in corners {
        // Adding 0 turns -0 into 0.
        let point = mesh.positions[corner as usize].map(|number| (number + 0.0).to_bits());
        *meeting.entry(point).or_default() += 1;
    }
    let pairs: u64 = meeting.values().map(|count| count.pow(2)).sum();
    pairs > MOST_NEIGHBOURS * corners.len() as u64
}
