//! Writing a mesh of any kind.

use std::borrow::Cow;

use bytemuck::{Zeroable, bytes_of};

use super::{
    super::{
        Game,
        records::{
            AabbRecord, DanglyHeader, K2MeshFields, MeshFooter, MeshHeader, MeshSwitches,
            NodeFlags, SaberHeader, SkinHeader,
        },
    },
    Writer,
    sink::{Fitted, Sink, resource_field},
    vertices::{self, Layout},
};
use crate::format::kotor::aabb::split_axis;
use crate::format::kotor::{
    AabbContent, AabbNode, Dangly, Mesh, MeshKind, Walkmesh, derived,
    stored::{Kept, Measures, StoredFaces},
};

impl Writer<'_> {
    /// Adds the headers and the data of the mesh at a node, and tells which headers those are.
    pub(super) fn write_mesh(&mut self, node: usize, mesh: &Mesh) -> Fitted<NodeFlags> {
        let count = mesh.positions.len();
        let vertex_count = u16::try_from(count)
            .map_err(|_| format!("the mesh has {count} vertices, and 65535 fit"))?;
        let kept = mesh.kept();
        let measures = (kept.outline).map_or_else(|| derived::measures(mesh), |it| it.measures);
        let header_at = self.mdl.reserve::<MeshHeader>();
        let tail_at = self.mdl.add(&self.header_tail(mesh, 0.0, 0, 0));
        let layout = match mesh.kind {
            MeshKind::Saber => Layout::NONE,
            _ => vertices::write(&mut self.mdx, mesh, kept),
        };
        let (flags, functions) = self.write_kind(node, mesh, kept, &layout)?;

        let mut header = MeshHeader {
            functions,
            vertex_count,
            row_size: layout.row_size,
            attribute_bits: layout.attribute_bits,
            attribute_offsets: layout.attribute_offsets,
            ..surface(mesh, measures)?
        };
        self.write_faces(mesh, kept.outline.map(|it| &it.faces), &mut header);
        let position_copy = self.mdl.add(&mesh.positions);
        self.mdl.fill(header_at, &[header]);
        self.mdl.fill(
            tail_at,
            &self.header_tail(mesh, measures.area, layout.first_row, position_copy),
        );
        Ok(flags | NodeFlags::MESH)
    }

    /// Adds the header that follows the mesh's own, with its data.
    fn write_kind(
        &mut self,
        node: usize,
        mesh: &Mesh,
        kept: Kept,
        layout: &Layout,
    ) -> Fitted<(NodeFlags, [u32; 2])> {
        Ok(match &mesh.kind {
            MeshKind::Rigid => (NodeFlags::empty(), self.functions.mesh),
            MeshKind::Skin(skin) => {
                let header_at = self.mdl.reserve::<SkinHeader>();
                let header = self.write_skin(node, skin, layout)?;
                self.mdl.fill(header_at, &[header]);
                (NodeFlags::SKIN, self.functions.skin)
            }
            MeshKind::Dangly(dangly) => {
                write_dangly(&mut self.mdl, mesh, dangly);
                (NodeFlags::DANGLY, self.functions.dangly)
            }
            MeshKind::Walkmesh(walkmesh) => {
                write_walkmesh(&mut self.mdl, mesh, walkmesh);
                (NodeFlags::AABB, self.functions.mesh)
            }
            MeshKind::Saber => {
                let counters = [self.next_counter(), self.next_counter()];
                write_saber(&mut self.mdl, mesh, kept, counters);
                (NodeFlags::SABER, self.functions.mesh)
            }
        })
    }

    fn write_faces(&mut self, mesh: &Mesh, stored: Option<&StoredFaces>, header: &mut MeshHeader) {
        if mesh.kind == MeshKind::Saber {
            // The games make a blade's triangles themselves, and their files hold these.
            let placeholders =
                Vec::from_iter((0..12).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)));
            header.faces = match stored {
                Some(StoredFaces::All(faces)) => self.mdl.array(faces),
                _ => self.mdl.array(&derived::faces(mesh, &placeholders)),
            };
            return;
        }
        let faces = match stored {
            Some(stored) => derived::restored_faces(mesh, stored),
            None => derived::faces(mesh, &mesh.triangles),
        };
        let indices = Vec::from_iter(faces.iter().flat_map(|face| face.vertices));
        let counter = self.next_counter();
        header.faces = self.mdl.array(&faces);
        header.index_count = self.mdl.array(&[indices.len() as u32]);
        header.index_offset = self.mdl.array(&[0u32]);
        header.counter = self.mdl.array(&[counter]);
        let indices_at = self.mdl.add(&indices);
        self.mdl.fill(header.index_offset.offset, &[indices_at]);
    }

    /// The part of the header whose layout depends on the game.
    fn header_tail(&self, mesh: &Mesh, area: f32, first_row: u32, position_copy: u32) -> Vec<u8> {
        let switches = MeshSwitches {
            beaming: mesh.beaming.into(),
            render: mesh.render.into(),
        };
        let k2 = K2MeshFields {
            dirt_enabled: mesh.dirt.enabled.into(),
            dirt_texture: mesh.dirt.texture,
            dirt_coordinate_space: mesh.dirt.coordinate_space,
            hide_in_hologram: mesh.hide_in_hologram.into(),
            ..Zeroable::zeroed()
        };
        let k2 = match self.options.game {
            Game::K1 => &[],
            Game::K2 => bytes_of(&k2),
        };
        let footer = MeshFooter {
            area,
            unused: 0,
            first_row,
        };
        [
            bytes_of(&switches),
            k2,
            &[0; 2],
            bytes_of(&footer),
            bytes_of(&position_copy),
        ]
        .concat()
    }

    /// The games' compiler numbers meshes 98, 97 and so on down to 0, and then goes on from 100.
    fn next_counter(&mut self) -> u32 {
        self.mesh_count += 1;
        match self.mesh_count {
            count @ ..100 => 99 - count,
            count => count,
        }
    }
}

/// A header with everything that does not depend on where the data goes.
fn surface(mesh: &Mesh, Measures { bounds, mean, .. }: Measures) -> Fitted<MeshHeader> {
    let [third, fourth] = &mesh.extra_textures;
    let uv_sets = [&mesh.uvs, &mesh.lightmap_uvs]
        .into_iter()
        .chain(&mesh.extra_uvs);
    let uv_animation = mesh.uv_animation.unwrap_or_default();
    Ok(MeshHeader {
        bounds,
        mean,
        diffuse: mesh.diffuse,
        ambient: mesh.ambient,
        transparency_hint: mesh.transparency_hint,
        texture: resource_field(&mesh.texture, "NULL")?,
        lightmap: resource_field(&mesh.lightmap, "")?,
        extra_textures: [resource_field(third, "")?, resource_field(fourth, "")?],
        constants: [-1, -1, 0, 3, 0],
        animate_uv: mesh.uv_animation.is_some().into(),
        uv_direction: uv_animation.direction,
        uv_jitter: uv_animation.jitter,
        uv_jitter_speed: uv_animation.jitter_speed,
        texture_count: uv_sets.filter(|uvs| !uvs.is_empty()).count() as u16,
        lightmapped: mesh.lightmapped.into(),
        rotate_texture: mesh.rotate_texture.into(),
        background_geometry: mesh.background_geometry.into(),
        shadow: mesh.shadow.into(),
        ..Zeroable::zeroed()
    })
}

fn write_dangly(mdl: &mut Sink, mesh: &Mesh, dangly: &Dangly) {
    let header_at = mdl.reserve::<DanglyHeader>();
    let header = DanglyHeader {
        constraints: mdl.array(&dangly.constraints),
        displacement: dangly.displacement,
        tightness: dangly.tightness,
        period: dangly.period,
        rest_positions: mdl.add(&mesh.positions),
    };
    mdl.fill(header_at, &[header]);
}

fn write_saber(mdl: &mut Sink, mesh: &Mesh, kept: Kept, counters: [u32; 2]) {
    let header_at = mdl.reserve::<SaberHeader>();
    let mut uvs = mesh.uvs.clone();
    uvs.resize(mesh.positions.len(), [0.0; 2]);
    let header = SaberHeader {
        positions: mdl.add(&mesh.positions),
        normals: match kept.normals {
            [] => mdl.add(&derived::normals(mesh)),
            normals => mdl.add(normals),
        },
        uvs: mdl.add(&uvs),
        counters,
    };
    mdl.fill(header_at, &[header]);
}

fn write_walkmesh(mdl: &mut Sink, mesh: &Mesh, walkmesh: &Walkmesh) {
    let (mut tree, split_axes) = walkmesh.current_tree(mesh);
    if tree.is_empty() {
        tree = Cow::Owned(Walkmesh::build_tree(&mesh.positions, &mesh.triangles));
    }
    let root = mdl.offset() + 4;
    mdl.add(&[if tree.is_empty() { 0 } else { root }]);
    for (index, &AabbNode { min, max, content }) in tree.iter().enumerate() {
        let (children, face, split_axis) = match content {
            AabbContent::Triangle(triangle) => ([0; 2], triangle as i32, 0),
            AabbContent::Children(children) => {
                let offsets = children.map(|child| root + child * size_of::<AabbRecord>() as u32);
                (
                    offsets,
                    -1,
                    split_axis(max - min, children.map(|child| &tree[child as usize])),
                )
            }
        };
        mdl.add(&[AabbRecord {
            min,
            max,
            children,
            face,
            split_axis: split_axes.get(index).copied().unwrap_or(split_axis),
        }]);
    }
}
