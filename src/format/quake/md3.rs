//! Quake 3's MD3, and Wolfenstein's MDC, which packs the same content more tightly.

use std::f32::consts::TAU;

use glam::{Affine3A, EulerRot, Mat3, Vec2, Vec3};

use super::{
    Frame, Model, Surface, Tag, Vertex,
    model::{FrameVertex, Reader, SKINS, SURFACES, TAGS, TRIANGLES, TriangleWork, VERTICES},
    normals,
};
use crate::format::{
    FormatError,
    bytes::{index_below, name},
    keys::finite,
    limits::FRAMES,
};

/// The size of a step in a stored position.
const STEP: f32 = 1.0 / 64.0;
/// The same in an MDC's moves, which are stored with this added.
const MOVE_STEP: f32 = 0.05;
const NO_MOVE: f32 = 127.0;
/// The steps of an MDC's angles in a whole turn.
const TURN: f32 = 32_700.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Md3,
    Mdc,
}

pub(super) fn read(reader: &mut Reader, kind: Kind) -> Result<Model, FormatError> {
    let count = reader.some(76, FRAMES, "at least one frame")?;
    let frames = reader
        .file
        .records::<[[u8; 8]; 7]>(reader.offset(0, 92)?, count, "the frames")?;
    let frames = frames.map(|it| Frame {
        name: name(it[5..].as_flattened()),
        group: None,
    });
    let (frames, tags) = (frames.collect(), read_tags(reader, kind, count)?);
    let mut at = reader.offset(0, if kind == Kind::Md3 { 100 } else { 104 })?;
    let mut surfaces = Vec::new();
    for _ in 0..reader.count(84, SURFACES)? {
        surfaces.push(read_surface(reader, kind, at, count)?);
        at = reader.offset(at, at + if kind == Kind::Md3 { 104 } else { 120 })?;
    }
    Ok(Model {
        frames,
        surfaces,
        tags,
        ..Model::default()
    })
}

fn read_tags(reader: &mut Reader, kind: Kind, frames: usize) -> Result<Vec<Tag>, FormatError> {
    const MD3_BYTES: usize = 112;
    let (file, count, first) = (reader.file, reader.count(80, TAGS)?, reader.offset(0, 96)?);
    reader.spend::<[Affine3A; 2]>(80, count * frames)?;
    let (stride, poses): (_, Vec<_>) = match kind {
        Kind::Md3 => {
            let stored = file.records::<[[f32; 4]; 7]>(first, count * frames, "the tags")?;
            let pose = |record: [[f32; 4]; 7]| {
                let vectors: &[Vec3] = bytemuck::cast_slice(&record[4..]);
                let axis = |index: usize| vectors[index + 1].normalize_or(Vec3::AXES[index]);
                Affine3A::from_mat3_translation(
                    Mat3::from_cols(axis(0), axis(1), axis(2)),
                    vectors[0].map(finite),
                )
            };
            (MD3_BYTES, stored.map(pose).collect())
        }
        Kind::Mdc => {
            let stored =
                file.records::<[[i16; 3]; 2]>(reader.offset(0, 100)?, count * frames, "the tags")?;
            let pose = |[origin, angles]: [[i16; 3]; 2]| {
                let [pitch, yaw, roll] = angles.map(|it| f32::from(it) * TAU / TURN);
                Affine3A::from_mat3_translation(
                    Mat3::from_euler(EulerRot::ZYX, yaw, pitch, roll),
                    position(origin),
                )
            };
            (64, stored.map(pose).collect())
        }
    };
    let tag = |index: usize| {
        Ok(Tag {
            name: name(file.slice(first.saturating_add(index * stride), 64, "a tag's name")?),
            poses: poses[index..].iter().step_by(count).copied().collect(),
        })
    };
    (0..count).map(tag).collect()
}

fn position(stored: [i16; 3]) -> Vec3 {
    Vec3::from(stored.map(f32::from)) * STEP
}

fn read_surface(
    reader: &mut Reader,
    kind: Kind,
    at: usize,
    frames: usize,
) -> Result<Surface, FormatError> {
    let file = reader.file;
    let header = file.slice(at, if kind == Kind::Md3 { 108 } else { 124 }, "a surface")?;
    // An MDC has one more count before these.
    let fields = at + if kind == Kind::Md3 { 76 } else { 80 };
    let shader_count = reader.count(fields, SKINS)?;
    let (count, triangle_count) = (
        reader.count(fields + 4, VERTICES)?,
        reader.count(fields + 8, TRIANGLES)?,
    );
    let [triangles, shaders, uvs, vertices] =
        [12, 16, 20, 24].map(|it| reader.offset(at, fields + it));
    let (first_triangle, first_vertex) = (triangles?, vertices?);
    // Surfaces can share their bytes.
    reader.spend::<FrameVertex>(
        at,
        (count + 1)
            .saturating_mul(frames)
            .saturating_add(triangle_count + shader_count),
    )?;
    reader.spend::<TriangleWork>(at, triangle_count.saturating_mul(frames))?;

    let triangles = file.records::<[i32; 3]>(first_triangle, triangle_count, "the triangles")?;
    let triangles = triangles.enumerate().map(|(index, [a, b, c])| {
        let corner =
            |it| index_below(it, count, first_triangle + 12 * index, "vertex").map(|it| it as u32);
        Ok([corner(a)?, corner(c)?, corner(b)?])
    });
    let shaders = file.records::<[[u8; 4]; 17]>(shaders?, shader_count, "the shaders")?;
    let mut surface = Surface {
        name: name(&header[4..68]),
        shaders: shaders.map(|it| name(it[..16].as_flattened())).collect(),
        uvs: file
            .records::<Vec2>(uvs?, count, "the UVs")?
            .map(|it| it.map(finite))
            .collect(),
        triangles: triangles.collect::<Result<_, FormatError>>()?,
        vertices: Vec::with_capacity(count * frames),
    };
    for frame in (0..frames).filter(|_| count > 0) {
        let (base, moves) = match kind {
            Kind::Md3 => (frame, None),
            Kind::Mdc => sources_of(reader, at, frame)?,
        };
        let start = first_vertex.saturating_add(base.saturating_mul(8 * count));
        let stored = file.records::<[i16; 4]>(start, count, "the vertices")?;
        surface
            .vertices
            .extend(stored.map(|[x, y, z, normal]| Vertex {
                position: position([x, y, z]),
                normal: normals::from_angles(normal as u16),
            }));
        if let Some(moves) = moves {
            let start = reader
                .offset(at, at + 108)?
                .saturating_add(moves.saturating_mul(4 * count));
            let moves = file.records::<[u8; 4]>(start, count, "a compressed frame")?;
            for (vertex, [x, y, z, normal]) in
                surface.vertices[frame * count..].iter_mut().zip(moves)
            {
                vertex.position += (Vec3::new(x.into(), y.into(), z.into()) - NO_MOVE) * MOVE_STEP;
                vertex.normal = normals::from_rings(normal);
            }
        }
    }
    Ok(surface)
}

/// The base frame that a frame of the MDC surface at `at` starts from, and the moves that it adds.
fn sources_of(
    reader: &Reader,
    at: usize,
    frame: usize,
) -> Result<(usize, Option<usize>), FormatError> {
    let (move_count, base_count) = (
        reader.count(at + 72, FRAMES)?,
        reader.count(at + 76, FRAMES)?,
    );
    let entry = |field| {
        let at = reader.offset(at, at + field)?.saturating_add(2 * frame);
        reader
            .file
            .read::<i16>(at, "a map of frames")
            .map(|index| (at, index))
    };
    let (place, base) = entry(112)?;
    let moves = (move_count > 0)
        .then(|| entry(116))
        .transpose()?
        .filter(|it| it.1 >= 0);
    let moves =
        moves.map(|(place, index)| index_below(index, move_count, place, "compressed frame"));
    Ok((
        index_below(base, base_count, place, "base frame")?,
        moves.transpose()?,
    ))
}
