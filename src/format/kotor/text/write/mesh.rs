//! The statements and lists of a mesh.

use std::fmt;

use super::{
    labels::Labels,
    notes,
    writer::{Writer, spaced},
};
use crate::format::kotor::{
    AabbContent, Mesh, MeshKind, Skin, Walkmesh,
    text::{fields::UV_LISTS, saber},
};

pub(super) fn write(mesh: &Mesh, masks: &[u32], labels: &Labels, out: &mut Writer) {
    out.fields(mesh);
    // MDLOps switches tangents on whatever the value is.
    if mesh.tangent_space {
        out.value("tangentspace", &true);
    }
    out.value("animateuv", &mesh.uv_animation.is_some());
    if let Some(animation) = &mesh.uv_animation {
        out.fields(animation);
    }
    let short = short_blade(mesh);
    let (listed, masks) = match &short {
        Some(short) => (short, &[1; saber::SHORT_TRIANGLES.len()][..]),
        None => (mesh, masks),
    };
    notes::write_mesh(mesh, listed, masks, out);
    write_lists(listed, masks, out);
    match &mesh.kind {
        MeshKind::Rigid | MeshKind::Saber => {}
        MeshKind::Skin(skin) => write_weights(skin, labels, out),
        MeshKind::Dangly(dangly) => {
            out.fields(dangly);
            out.list(
                "constraints",
                dangly.constraints.iter().map(|&c| spaced([c])),
            );
        }
        MeshKind::Walkmesh(walkmesh) => write_walkmesh(mesh, walkmesh, out),
    }
}

fn write_lists(mesh: &Mesh, masks: &[u32], out: &mut Writer) {
    out.list("verts", mesh.positions.iter().map(spaced));
    let faces = mesh.triangles.iter().zip(masks).enumerate();
    let faces = faces.map(|(face, (&[a, b, c], &mask))| {
        let material = mesh.face_materials.get(face).copied().unwrap_or_default();
        spaced([a, b, c, mask, a, b, c, material])
    });
    out.list("faces", faces);

    let [third, fourth] = &mesh.extra_uvs;
    let sets = [&mesh.uvs, &mesh.lightmap_uvs, third, fourth];
    for (set, (uvs, (keyword, index_keyword))) in sets.into_iter().zip(UV_LISTS).enumerate() {
        out.list(keyword, uvs.iter().map(spaced));
        if set > 0 && !uvs.is_empty() {
            out.list(index_keyword, mesh.triangles.iter().map(spaced));
        }
    }
    if !mesh.colors.is_empty() {
        out.list("colors", mesh.colors.iter().map(spaced));
        out.list("colorindices", mesh.triangles.iter().map(spaced));
    }
}

/// The lists of a blade in the 16 vertices that other tools expect, if that loses nothing.
fn short_blade(mesh: &Mesh) -> Option<Mesh> {
    fn shorten<T: Copy + PartialEq>(long: &[T]) -> Option<Vec<T>> {
        let short = Vec::from_iter(saber::short_form().filter_map(|v| long.get(v).copied()));
        let repeats = |(vertex, value)| short.get(saber::short_index(vertex)) == Some(value);
        long.iter().enumerate().all(repeats).then_some(short)
    }

    if mesh.kind != MeshKind::Saber {
        return None;
    }
    let [third, fourth] = &mesh.extra_uvs;
    Some(Mesh {
        positions: shorten(&mesh.positions)?,
        uvs: shorten(&mesh.uvs)?,
        lightmap_uvs: shorten(&mesh.lightmap_uvs)?,
        extra_uvs: [shorten(third)?, shorten(fourth)?],
        colors: shorten(&mesh.colors)?,
        triangles: saber::SHORT_TRIANGLES.into(),
        ..Mesh::default()
    })
}

fn write_weights(skin: &Skin, labels: &Labels, out: &mut Writer) {
    let rows = skin
        .joints
        .iter()
        .zip(&skin.weights)
        .map(|(joints, weights)| {
            fmt::from_fn(move |f| {
                let mut separator = "";
                for (&joint, weight) in joints.iter().zip(weights).filter(|(_, w)| **w > 0.0) {
                    let bone = labels.of(skin.bones[usize::from(joint)].node);
                    write!(f, "{separator}{bone} {weight:?}")?;
                    separator = " ";
                }
                f.write_str(if separator.is_empty() { "root 0.0" } else { "" })
            })
        });
    out.list("weights", rows);
}

fn write_walkmesh(mesh: &Mesh, walkmesh: &Walkmesh, out: &mut Writer) {
    let (tree, _) = walkmesh.current_tree(mesh);
    let mut pending = vec![0];
    let parents_first = std::iter::from_fn(|| {
        let node = tree.get(pending.pop()? as usize)?;
        let face = match node.content {
            AabbContent::Triangle(face) => i64::from(face),
            AabbContent::Children([first, second]) => {
                pending.extend([second, first]);
                -1
            }
        };
        let (min, max) = (spaced(node.min.to_array()), spaced(node.max.to_array()));
        Some(format!("{min} {max} {face}"))
    });
    if !tree.is_empty() {
        out.rows("aabb", parents_first.take(tree.len()));
    }
    let links = walkmesh.room_links.iter();
    out.list(
        "roomlinks",
        links.map(|link| spaced([link.edge, link.room])),
    );
}
