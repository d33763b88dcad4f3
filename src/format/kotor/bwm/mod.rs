//! Binary walkmeshes: a room's WOK, a placeable's PWK and a door's DWK. See [`Bwm`].

mod build;
mod write;

use glam::Vec3;

use super::faults::{check_signature, count_at, unexpected};
use crate::format::{
    FormatError, Place,
    bytes::{Bytes, index_below},
    limits::Limit,
};

const VERTICES: Limit = Limit::new("vertices in a walkmesh", 1 << 20);
const OUTLINES: Limit = Limit::new("outlines in a walkmesh", 1 << 20);
const FACES: Limit = Limit::new("faces in a walkmesh", 1 << 20);

/// Where characters can walk and what stands in their way. Z is up, in metres.
///
/// Every number is finite, and every index but a room's is in range. The stored normals and tree
/// of boxes are not read, because they are faulty in many real files.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bwm {
    /// What it belongs to.
    pub kind: BwmKind,
    /// As stored. [`offset`](Self::offset) says when it applies.
    pub position: Vec3,
    /// Where a character stands to use a door or placeable, in the model's space.
    pub use_points: [Option<Vec3>; 2],
    /// As stored. Add [`offset`](Self::offset) to each.
    pub vertices: Vec<Vec3>,
    /// A room's walkable faces come first.
    pub faces: Vec<Face>,
    /// For each walkable face of a room, the walkable face's edge that meets each of its own.
    pub neighbours: Vec<[Option<Edge>; 3]>,
    /// The closed borders of a room's walkable faces, with the floor on their left.
    pub outlines: Vec<Vec<Border>>,
}

/// What a walkmesh belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BwmKind {
    /// A room. Its vertices are in the area's space.
    Room,
    /// A door or placeable. Its vertices move with the model.
    #[default]
    Object,
}

/// A triangle of a walkmesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Face {
    /// Indices into [`Bwm::vertices`], counter-clockwise.
    pub corners: [u32; 3],
    /// A row of `surfacemat.2da`.
    pub material: u32,
}

/// The side of a face that runs from one corner to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An index into [`Bwm::faces`].
    pub face: u32,
    /// The corner that it starts at: 0, 1 or 2.
    pub corner: u8,
}

/// An edge at which a room's floor ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Border {
    /// The edge.
    pub edge: Edge,
    /// The room beyond it, by its place in the layout, or `None` at a wall. Cutscenes reuse rooms
    /// under other numbers, so the layout may have no such room.
    pub room: Option<u32>,
}

/// Where the header holds each table's count, which its offset follows.
mod header {
    pub const VERTICES: usize = 72;
    pub const FACES: usize = 80;
    /// These three are only offsets.
    pub const MATERIALS: usize = 88;
    pub const NORMALS: usize = 92;
    pub const PLANES: usize = 96;
    pub const TREE: usize = 100;
    pub const NEIGHBOURS: usize = 112;
    pub const BORDERS: usize = 120;
    pub const OUTLINE_ENDS: usize = 128;
    pub const SIZE: usize = 136;
}

impl Bwm {
    /// Reads a WOK, PWK or DWK file. It may have no faces.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let file = Bytes(bytes);
        check_signature(file, 0, b"BWM V1.0", "`BWM V1.0`")?;
        file.slice(0, header::SIZE, "the walkmesh's header")?;
        let position = finite(60, file.read(60, "the position")?)?;
        let use_points = file.read::<[Vec3; 2]>(12, "the use points")?.map(|point| {
            Some(point + position).filter(|sum| point != Vec3::ZERO && sum.is_finite())
        });
        let vertices = table(file, header::VERTICES, VERTICES, "the vertices", finite)?;
        let mut walkmesh = Self {
            position,
            use_points,
            faces: faces(file, vertices.len())?,
            vertices,
            ..Self::default()
        };
        if file.read::<u32>(8, "the kind")? == 1 {
            walkmesh.kind = BwmKind::Room;
            walkmesh.neighbours = neighbours(file, walkmesh.faces.len())?;
            walkmesh.outlines = outlines(file, walkmesh.faces.len())?;
        }
        Ok(walkmesh)
    }

    /// What takes a vertex to the model's space, or for a room to the area's.
    pub fn offset(&self) -> Vec3 {
        match self.kind {
            BwmKind::Room => Vec3::ZERO,
            BwmKind::Object => self.position,
        }
    }
}

fn faces(file: Bytes, vertex_count: usize) -> Result<Vec<Face>, FormatError> {
    let triangles = table(
        file,
        header::FACES,
        FACES,
        "the faces",
        |at, corners: [u32; 3]| {
            for (at, corner) in (at..).step_by(4).zip(corners) {
                index_below(corner, vertex_count, at, "vertex")?;
            }
            Ok(corners)
        },
    )?;
    let offset = file.read::<u32>(header::MATERIALS, "an offset")? as usize;
    let materials = file.records(offset, triangles.len(), "the materials")?;
    let pairs = triangles.into_iter().zip(materials);
    Ok(pairs
        .map(|(corners, material)| Face { corners, material })
        .collect())
}

fn neighbours(file: Bytes, face_count: usize) -> Result<Vec<[Option<Edge>; 3]>, FormatError> {
    let limit = Limit::new("walkable faces", face_count);
    table(
        file,
        header::NEIGHBOURS,
        limit,
        "the neighbours",
        |at, row: [i32; 3]| {
            let side = |k: usize| {
                (row[k] != -1)
                    .then(|| edge(at + 4 * k, row[k], face_count))
                    .transpose()
            };
            Ok([side(0)?, side(1)?, side(2)?])
        },
    )
}

fn outlines(file: Bytes, face_count: usize) -> Result<Vec<Vec<Border>>, FormatError> {
    let limit = Limit::new("border edges", 3 * face_count);
    let borders = table(
        file,
        header::BORDERS,
        limit,
        "the borders",
        |at, [index, room]: [i32; 2]| {
            let (edge, room) = (edge(at, index, face_count)?, room.try_into().ok());
            Ok(Border { edge, room })
        },
    )?;
    let mut start = 0;
    let mut outlines = table(
        file,
        header::OUTLINE_ENDS,
        OUTLINES,
        "the outlines",
        |at, end: u32| {
            let expected = "an outline's end, in order and within the borders";
            let outline = borders.get(start..end as usize);
            start = end as usize;
            Ok(outline
                .ok_or_else(|| unexpected(Place::Offset(at), expected, end))?
                .to_vec())
        },
    )?;
    // Borders past the last end still lead to other rooms.
    outlines.push(borders[start..].to_vec());
    outlines.retain(|outline| !outline.is_empty());
    Ok(outlines)
}

fn edge(at: usize, index: i32, face_count: usize) -> Result<Edge, FormatError> {
    let index = index_below(index, 3 * face_count, at, "edge")?;
    Ok(Edge {
        face: (index / 3) as u32,
        corner: (index % 3) as u8,
    })
}

fn finite(at: usize, point: Vec3) -> Result<Vec3, FormatError> {
    (point.is_finite().then_some(point))
        .ok_or_else(|| unexpected(Place::Offset(at), "a finite point", point))
}

/// Converts the records of the table whose count is at `entry`. `convert` is told each one's offset.
fn table<Record: bytemuck::Pod, T>(
    file: Bytes,
    entry: usize,
    limit: Limit,
    what: &'static str,
    mut convert: impl FnMut(usize, Record) -> Result<T, FormatError>,
) -> Result<Vec<T>, FormatError> {
    let count = count_at(file, entry, limit)?;
    let offset = file.read::<u32>(entry + 4, "an offset")? as usize;
    let records = file.records(offset, count, what)?;
    let mut all = Vec::with_capacity(count);
    for (index, record) in records.enumerate() {
        all.push(convert(offset + index * size_of::<Record>(), record)?);
    }
    Ok(all)
}
