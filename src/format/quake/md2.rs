//! Quake 2's MD2.

use foldhash::HashMap;
use glam::Vec2;

use super::{
    Frame, Model, Surface,
    mdl::unpack,
    model::{FrameVertex, Reader, SKINS, TRIANGLES, TriangleWork, VERTICES},
};
use crate::format::{
    FormatError,
    bytes::{fault_at, index_below, name},
    limits::FRAMES,
};

/// The scale, the origin and the name that come before a frame's vertices.
const FRAME_HEADER_BYTES: usize = 40;

pub(super) fn read(reader: &mut Reader) -> Result<Model, FormatError> {
    let file = reader.file;
    let [width, height, frame_bytes] = file.read::<[u32; 3]>(8, "the header")?;
    let size = Vec2::new(width as f32, height as f32).max(Vec2::ONE);
    let (vertex_count, uv_count) = (reader.count(24, VERTICES)?, reader.count(28, VERTICES)?);
    let skins =
        file.records::<[u8; 64]>(reader.offset(0, 44)?, reader.count(20, SKINS)?, "the skins")?;
    let texels =
        Vec::from_iter(file.records::<[i16; 2]>(reader.offset(0, 48)?, uv_count, "the UVs")?);
    let mut surface = Surface {
        shaders: skins.map(|it| name(&it)).collect(),
        ..Surface::default()
    };

    let (start, mut sources, mut known) = (reader.offset(0, 52)?, Vec::new(), HashMap::default());
    let triangles =
        file.records::<[u16; 6]>(start, reader.count(32, TRIANGLES)?, "the triangles")?;
    for (at, triangle) in (start..).step_by(12).zip(triangles) {
        let mut corner = |slot: usize| -> Result<u32, FormatError> {
            let source = index_below(triangle[slot], vertex_count, at, "vertex")?;
            // A model that was never textured has no UVs at all.
            let [s, t] = match uv_count {
                0 => [0; 2],
                _ => texels[index_below(triangle[slot + 3], uv_count, at, "UV")?],
            };
            Ok(*known.entry((source, s, t)).or_insert_with(|| {
                surface
                    .uvs
                    .push((Vec2::new(s.into(), t.into()) + 0.5) / size);
                sources.push(source);
                sources.len() as u32 - 1
            }))
        };
        let triangle = [corner(0)?, corner(2)?, corner(1)?];
        surface.triangles.push(triangle);
    }
    VERTICES
        .check(sources.len())
        .map_err(|cause| fault_at(32, cause))?;

    let (count, mut at) = (
        reader.some(40, FRAMES, "at least one frame")?,
        reader.offset(0, 56)?,
    );
    reader.spend::<FrameVertex>(40, count.saturating_mul(sources.len()))?;
    reader.spend::<TriangleWork>(40, count.saturating_mul(surface.triangles.len()))?;
    surface.vertices.reserve_exact(count * sources.len());
    let mut frames = Vec::new();
    for _ in 0..count {
        let frame = file.slice(at, FRAME_HEADER_BYTES + 4 * vertex_count, "a frame")?;
        let (header, packed) = frame.split_at(FRAME_HEADER_BYTES);
        let (scale, origin) = (
            reader.vector(at, "a frame")?,
            reader.vector(at + 12, "a frame")?,
        );
        surface
            .vertices
            .extend(unpack(packed, &sources, scale, origin));
        frames.push(Frame {
            name: name(&header[24..]),
            group: None,
        });
        at = at.saturating_add(frame_bytes as usize);
    }
    Ok(Model {
        frames,
        surfaces: vec![surface],
        ..Model::default()
    })
}
