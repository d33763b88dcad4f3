//! Reading a mesh of any kind.

use bytemuck::Zeroable;

use super::{
    super::{
        Game,
        records::{
            Array, DanglyHeader, Face, K2MeshFields, MeshFooter, MeshHeader, MeshSwitches,
            NodeFlags, SaberHeader,
        },
    },
    agreement, skin,
    source::{Source, Wanted, finite_vector, position, resource, unexpected},
    vertices::{self, Rows},
    walkmesh,
};
use crate::format::{
    FormatError,
    bytes::index_below,
    keys::finite,
    kotor::{
        Dangly, Dirt, Mesh, MeshKind, UvAnimation, geometry,
        stored::{Measures, Outline, Shading, StoredFaces},
    },
};

const HEADER: &str = "a mesh header";

pub fn read(
    source: &mut Source,
    start: usize,
    name: &str,
    flags: NodeFlags,
    node_count: usize,
) -> Result<Box<Mesh>, FormatError> {
    let mut at = start;
    let header: MeshHeader = source.next(&mut at, HEADER)?;
    let switches: MeshSwitches = source.next(&mut at, HEADER)?;
    let k2 = match source.variant.game {
        Game::K1 => K2MeshFields::zeroed(),
        Game::K2 => source.next(&mut at, HEADER)?,
    };
    let _padding: u16 = source.next(&mut at, HEADER)?;
    let footer: MeshFooter = source.next(&mut at, HEADER)?;
    let position_copy: Option<u32> = match source.is_xbox() {
        true => None,
        false => Some(source.next(&mut at, HEADER)?),
    };

    let mut mesh = Box::new(surface(&header, switches, k2));
    if source.wanted == Wanted::Motion {
        return Ok(mesh);
    }
    let vertex_count = header.vertex_count.into();
    let (mut rows, mut shading) = (Rows::none(start), Shading::default());
    let mut unread_copy = None;
    if flags.contains(NodeFlags::SABER) {
        read_saber(source, at, vertex_count, &mut mesh)?;
    } else if vertices::are_in_mdx(flags, &header) {
        rows = Rows::locate(source, start, &header, footer.first_row)?;
        vertices::read(source, &header, &rows, &mut mesh)?;
        if source.is_for_writing() {
            shading.tangent_spaces = vertices::read_tangent_spaces(source, &header, &rows);
        }
        unread_copy = position_copy.filter(|_| !mesh.positions.is_empty());
    }
    if mesh.positions.len() != vertex_count {
        let copy = position_copy.ok_or_else(|| unexpected(start, "vertex positions", "none"))?;
        mesh.positions = source.numbers(copy, vertex_count, "a mesh's positions")?;
    }
    if mesh.kind != MeshKind::Saber && vertex_count > 0 {
        read_faces(source, header.faces, &mut mesh)?;
    }
    if let Some(copy) = unread_copy {
        agreement::check_positions(source, &mesh, name, copy, header.bounds)?;
    }
    shading.unrepaired_normals = geometry::repair_normals(&mut mesh);
    if source.is_for_writing() {
        let measures = Measures {
            bounds: header.bounds,
            mean: header.mean,
            area: footer.area,
        };
        let faces = stored_faces(source, header.faces, mesh.triangles.len())?;
        mesh.store(Some(Outline { measures, faces }), shading);
    }

    if flags.contains(NodeFlags::SABER) {
        return Ok(mesh);
    } else if flags.contains(NodeFlags::SKIN) {
        mesh.kind = MeshKind::Skin(skin::read(source, at, &rows, vertex_count, node_count)?);
    } else if flags.contains(NodeFlags::DANGLY) {
        mesh.kind = MeshKind::Dangly(read_dangly(source, at, vertex_count)?);
    } else if flags.contains(NodeFlags::AABB) {
        let (walkmesh, split_axes) = walkmesh::read(source, at, mesh.triangles.len())?;
        mesh.kind = MeshKind::Walkmesh(walkmesh);
        if source.is_for_writing() {
            mesh.store_tree(split_axes);
        }
    }
    Ok(mesh)
}

/// A mesh with everything that its header holds, and no geometry yet.
#[inline]
fn surface(header: &MeshHeader, switches: MeshSwitches, k2: K2MeshFields) -> Mesh {
    Mesh {
        texture: resource(&header.texture),
        lightmap: resource(&header.lightmap),
        extra_textures: header.extra_textures.map(|field| resource(&field)),
        diffuse: finite_vector(header.diffuse),
        ambient: finite_vector(header.ambient),
        transparency_hint: header.transparency_hint,
        uv_animation: (header.animate_uv == 1).then(|| UvAnimation {
            direction: header.uv_direction.map(finite),
            jitter: finite(header.uv_jitter),
            jitter_speed: finite(header.uv_jitter_speed),
        }),
        render: switches.render != 0,
        shadow: header.shadow != 0,
        lightmapped: header.lightmapped != 0,
        rotate_texture: header.rotate_texture != 0,
        background_geometry: header.background_geometry != 0,
        beaming: switches.beaming != 0,
        dirt: Dirt {
            enabled: k2.dirt_enabled != 0,
            texture: k2.dirt_texture,
            coordinate_space: k2.dirt_coordinate_space,
        },
        hide_in_hologram: k2.hide_in_hologram != 0,
        ..Mesh::default()
    }
}

fn read_faces(source: &mut Source, array: Array, mesh: &mut Mesh) -> Result<(), FormatError> {
    let at = position(array.offset);
    let faces = source.array::<Face>(array, "a mesh's faces")?;
    source.spend::<([u32; 3], u32)>(at, faces.len())?;
    mesh.triangles = faces
        .clone()
        .map(|face| face.vertices.map(u32::from))
        .collect();
    mesh.face_materials = faces.map(|face| face.material).collect();

    let (indices, count) = (mesh.triangles.as_flattened(), mesh.positions.len());
    // Without an early exit the loop vectorises.
    if indices
        .iter()
        .fold(false, |wild, &index| wild | (index >= count as u32))
    {
        for (corner, &index) in indices.iter().enumerate() {
            index_below(index, count, at + corner / 3 * size_of::<Face>(), "vertex")?;
        }
    }
    Ok(())
}

/// The faces as they are stored. Those of a blade have not been checked, and may be missing.
fn stored_faces(
    source: &mut Source,
    array: Array,
    count: usize,
) -> Result<StoredFaces, FormatError> {
    let faces = source.peek::<{ size_of::<Face>() }>(array.offset, count);
    let Some(faces) = faces.filter(|_| array.count as usize == count) else {
        return Ok(StoredFaces::Exceptions(Vec::new()));
    };
    source.spend::<Face>(position(array.offset), count)?;
    let faces = faces.iter().map(|&face| bytemuck::cast(face));
    Ok(StoredFaces::All(faces.collect()))
}

fn read_dangly(source: &mut Source, at: usize, vertex_count: usize) -> Result<Dangly, FormatError> {
    let header: DanglyHeader = source.record(at, "a dangly header")?;
    let Array { offset, count, .. } = header.constraints;
    let mut constraints = source.numbers(offset, count as usize, "dangly constraints")?;
    if constraints.len() != vertex_count {
        source.warn(unexpected(
            at,
            "one dangly constraint for each vertex",
            count,
        ));
        source.spend::<f32>(at, vertex_count)?;
        constraints.resize(vertex_count, 0.0);
    }
    Ok(Dangly {
        constraints,
        displacement: finite(header.displacement),
        tightness: finite(header.tightness),
        period: finite(header.period),
    })
}

/// Reads a blade. One of another layout stays a rigid mesh, with the faces that it stores.
fn read_saber(
    source: &mut Source,
    at: usize,
    count: usize,
    mesh: &mut Mesh,
) -> Result<(), FormatError> {
    let header: SaberHeader = source.record(at, "a saber header")?;
    mesh.positions = source.numbers(header.positions, count, "a blade's positions")?;
    mesh.uvs = source.numbers(header.uvs, count, "a blade's UVs")?;
    mesh.normals = source.numbers(header.normals, count, "a blade's normals")?;
    if count == Mesh::SABER_VERTICES {
        mesh.kind = MeshKind::Saber;
        mesh.triangles = Mesh::SABER_TRIANGLES.into();
        mesh.face_materials = vec![0; mesh.triangles.len()];
    } else {
        source.warn(unexpected(at, "a blade of 176 vertices", count));
    }
    Ok(())
}
