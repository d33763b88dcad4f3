//! Quake's MDL. Its parts follow one another, with no offsets.

use foldhash::HashMap;
use glam::{Vec2, Vec3};

use super::{
    Frame, GroupTime, IndexedSkin, Model, Surface, Vertex,
    model::{FrameVertex, Reader, SKINS, TRIANGLES, TriangleWork, VERTICES},
    normals,
};
use crate::format::{
    FormatError,
    bytes::{fault_at, index_below, name},
    limits::{FRAMES, TEXTURE_SIDE},
    picture,
};

const HEADER_BYTES: usize = 84;
/// The bounds and the name that come before a pose's vertices.
const POSE_HEADER_BYTES: usize = 24;
/// The seconds of a frame in a group whose own times are of no use.
const USUAL_STEP: f32 = 0.1;

pub(super) fn read(reader: &mut Reader) -> Result<Model, FormatError> {
    let (file, flags) = (reader.file, reader.file.read(76, "the header")?);
    let (scale, origin) = (
        reader.vector(8, "the scale")?,
        reader.vector(20, "the origin")?,
    );
    let size = [
        reader.count(52, TEXTURE_SIDE)?,
        reader.count(56, TEXTURE_SIDE)?,
    ];
    let vertex_count = reader.count(60, VERTICES)?;
    let mut at = HEADER_BYTES;
    let mut skins = Vec::new();
    for _ in 0..reader.count(48, SKINS)? {
        skins.extend(read_skin(reader, &mut at, size)?);
    }
    let (mut surface, sources) = read_triangles(reader, &mut at, vertex_count, size)?;

    // A group counts as one here, and its frames are paid for as they come.
    let stated = reader.some(68, FRAMES, "at least one frame")?;
    reader.spend::<FrameVertex>(68, stated.saturating_mul(sources.len()))?;
    surface.vertices.reserve_exact(stated * sources.len());
    let mut frames = Vec::new();
    for _ in 0..stated {
        let is_group = file.read::<u32>(at, "a frame")? != 0;
        at += 4;
        let mut times = vec![None];
        if is_group {
            let count = reader.some(at, FRAMES, "at least one frame")?;
            times = group_times(reader, at + 12, count)?
                .into_iter()
                .map(Some)
                .collect();
            reader.spend::<FrameVertex>(at, (count - 1).saturating_mul(sources.len()))?;
            at += 12 + 4 * count;
        }
        for group in times {
            let packed = file.slice(at, POSE_HEADER_BYTES + 4 * vertex_count, "a frame")?;
            let (header, packed) = packed.split_at(POSE_HEADER_BYTES);
            reader.spend::<TriangleWork>(at, surface.triangles.len())?;
            surface
                .vertices
                .extend(unpack(packed, &sources, scale, origin));
            frames.push(Frame {
                name: name(&header[8..]),
                group,
            });
            FRAMES
                .check(frames.len())
                .map_err(|cause| fault_at(at, cause))?;
            at += POSE_HEADER_BYTES + packed.len();
        }
    }
    Ok(Model {
        frames,
        surfaces: vec![surface],
        skins,
        flags,
        ..Model::default()
    })
}

/// The vertices of one frame of an MDL or MD2. `sources` are indices into the packed ones.
pub(super) fn unpack(
    packed: &[u8],
    sources: &[usize],
    scale: Vec3,
    origin: Vec3,
) -> impl Iterator<Item = Vertex> {
    sources.iter().map(move |&source| {
        let [x, y, z, normal] = packed.as_chunks().0[source];
        Vertex {
            position: scale * Vec3::new(x.into(), y.into(), z.into()) + origin,
            normal: normals::from_index(normal),
        }
    })
}

/// `None` for a skin without pixels.
fn read_skin(
    reader: &mut Reader,
    at: &mut usize,
    [width, height]: [usize; 2],
) -> Result<Option<IndexedSkin>, FormatError> {
    let (mut count, mut period) = (1, USUAL_STEP);
    let is_group = reader.file.read::<u32>(*at, "a skin")? != 0;
    *at += 4;
    if is_group {
        count = reader.some(*at, picture::FRAMES, "at least one picture")?;
        period = group_times(reader, *at + 4, count)?[count - 1].end;
        *at += 4 + 4 * count;
    }
    let pixels = reader
        .file
        .slice(*at, (width * height).saturating_mul(count), "a skin")?;
    // Each becomes two pictures with mip levels.
    reader.spend::<[u8; 12]>(*at, pixels.len())?;
    *at += pixels.len();
    Ok((!pixels.is_empty()).then(|| IndexedSkin {
        width: width as u32,
        height: height as u32,
        pictures: pixels.chunks(width * height).map(<[u8]>::to_vec).collect(),
        period,
    }))
}

/// The file has the moment at which each ends. Where those do not rise, each takes as long as the first.
fn group_times(reader: &Reader, at: usize, count: usize) -> Result<Vec<GroupTime>, FormatError> {
    let is_usable = |time: &f32| (1e-4..1e6).contains(time);
    let mut ends = Vec::from_iter(
        reader
            .file
            .records::<f32>(at, count, "the times of a group")?,
    );
    if !ends.iter().all(is_usable) || !ends.is_sorted_by(|a, b| a < b) {
        let step = Some(ends[0]).filter(is_usable).unwrap_or(USUAL_STEP);
        ends = Vec::from_iter((1..=count).map(|number| step * number as f32));
    }
    let starts = [0.0].into_iter().chain(ends.iter().copied());
    Ok(starts
        .zip(&ends)
        .map(|(start, &end)| GroupTime { start, end })
        .collect())
}

/// Also gives the file's vertex for each of the surface's, since one on the seam can become two.
fn read_triangles(
    reader: &Reader,
    at: &mut usize,
    vertex_count: usize,
    [width, height]: [usize; 2],
) -> Result<(Surface, Vec<usize>), FormatError> {
    let texels = Vec::from_iter(
        reader
            .file
            .records::<[i32; 3]>(*at, vertex_count, "the UVs")?,
    );
    *at += 12 * vertex_count;
    let size = Vec2::new(width as f32, height as f32).max(Vec2::ONE);
    let (mut surface, mut sources, mut known) =
        (Surface::default(), Vec::new(), HashMap::default());
    for [faces_front, a, b, c] in
        reader
            .file
            .records::<[i32; 4]>(*at, reader.count(64, TRIANGLES)?, "the triangles")?
    {
        let mut corner = |index: i32| -> Result<u32, FormatError> {
            let source = index_below(index, vertex_count, *at, "vertex")?;
            let [on_seam, s, t] = texels[source];
            let shift = if on_seam != 0 && faces_front == 0 {
                width / 2
            } else {
                0
            };
            Ok(*known.entry((source, shift)).or_insert_with(|| {
                surface
                    .uvs
                    .push((Vec2::new(s as f32 + shift as f32, t as f32) + 0.5) / size);
                sources.push(source);
                sources.len() as u32 - 1
            }))
        };
        let triangle = [corner(a)?, corner(c)?, corner(b)?];
        surface.triangles.push(triangle);
        *at += 16;
    }
    VERTICES
        .check(sources.len())
        .map_err(|cause| fault_at(*at, cause))?;
    Ok((surface, sources))
}
