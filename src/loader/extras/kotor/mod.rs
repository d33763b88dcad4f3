//! KotOR's lights, emitters, walkmeshes, dangly meshes and blades.

mod emitter;
mod light;
mod saber;

use bevy_math::Vec2;

use crate::{
    animation::FollowsHost,
    asset::{Frames, Prototype},
    effects::{Dangly, GroundLight},
    format::kotor::{Mesh, MeshKind, NodeKind},
    import::{KotorLeftovers, grass_lightmap, is_room},
    material::Scenery,
    walkmesh::{SurfaceMaterial, Walkmesh},
};

pub(super) fn add(
    prototype: &mut Prototype,
    leftovers: &KotorLeftovers,
    frames: &[Frames],
    is_whole: bool,
) {
    let file = &leftovers.file;
    if file.inheritance_root != 0 {
        prototype.extras.insert(FollowsHost);
    }
    if !is_whole {
        return;
    }
    if is_room(file) {
        prototype.extras.insert(Scenery);
    }
    let frames = |name: &str| Some(&frames[leftovers.sprites.get(&name.to_ascii_lowercase())?.0]);
    let sprite = |name: &Option<String>| frames(name.as_ref()?)?.first().cloned();
    for (node, source) in prototype.nodes.iter_mut().zip(&file.nodes) {
        if let NodeKind::Light(source) = &source.kind {
            light::add(&mut node.extras, source, sprite);
        } else if let Some(mesh) = source.mesh()
            && let Some(walkmesh) = walkmesh(mesh)
        {
            if let Some(image) = grass_lightmap(mesh).and_then(|name| frames(name)?.first()) {
                // The files count v from the bottom.
                let uvs = mesh
                    .lightmap_uvs
                    .iter()
                    .map(|&[u, v]| Vec2::new(u, 1.0 - v));
                if let Some(light) =
                    GroundLight::new(walkmesh.clone(), uvs.collect(), image.clone())
                {
                    node.extras.insert(light);
                }
            }
            node.extras.insert(walkmesh);
        }
    }
    emitter::add(prototype, leftovers, frames);

    let mut blades = saber::blades(file);
    for mesh in &mut prototype.meshes {
        if let Some(blade) = blades.remove(&mesh.node) {
            mesh.extras.insert(blade);
        }
        if let Some(MeshKind::Dangly(springs)) = file.nodes[mesh.node].mesh().map(|it| &it.kind) {
            mesh.reshaped_vertices = springs.constraints.len();
            mesh.extras.insert(Dangly {
                displacement: springs.displacement,
                tightness: springs.tightness,
                period: springs.period,
                constraints: springs.constraints.as_slice().into(),
            });
        }
    }
}

fn walkmesh(source: &Mesh) -> Option<Walkmesh> {
    if !matches!(source.kind, MeshKind::Walkmesh(_)) || source.triangles.is_empty() {
        return None;
    }
    let material = |face| SurfaceMaterial(source.face_materials.get(face).copied().unwrap_or(0));
    Walkmesh::new(
        source.positions.iter().copied().map(Into::into).collect(),
        source.triangles.clone(),
        (0..source.triangles.len()).map(material).collect(),
    )
}
