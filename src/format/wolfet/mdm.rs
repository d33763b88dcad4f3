//! MDM: skinned surfaces and tags, with no bones of their own.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec2, Vec3};

use super::{
    Mdx,
    detail::Falloff,
    fields::{self, Name, is_usable, number, unexpected, unsigned, vector},
};
use crate::format::{
    FormatError,
    bytes::{self, Bytes, fault_at, index_below},
    limits::{self, Budget, Limit},
};

const MAGIC: [u8; 4] = *b"MDMW";
const VERSION: i32 = 3;
// The game's own limits are 32 surfaces, 128 tags, 6,000 vertices and 8,192 triangles.
const SURFACES: Limit = Limit::new("surfaces", 1_024);
const TAGS: Limit = Limit::new("tags", 4_096);
const VERTICES: Limit = Limit::new("vertices", 1 << 18);
const TRIANGLES: Limit = Limit::new("triangles", 1 << 18);

/// A mesh. It has no shape until a [`Pose`](super::Pose) of some [`Mdx`] gives it one.
#[derive(Clone, Debug, PartialEq)]
pub struct Mdm {
    /// The path that the exporter wrote, which need not be the file's.
    pub name: String,
    /// See [`detail`](Self::detail).
    pub lod_scale: f32,
    /// See [`detail`](Self::detail).
    pub lod_bias: f32,
    /// The parts that each take one texture.
    pub surfaces: Vec<Surface>,
    /// The places to attach other models.
    pub tags: Vec<Tag>,
    /// The highest bone index, and its offset.
    last_bone: (usize, usize),
}

/// A part of an [`Mdm`] with one texture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The key into a [`Skin`](super::Skin).
    pub name: String,
    /// The texture to use when there is no skin. Usually empty.
    pub shader: String,
    /// The vertices. The last is the first to be collapsed.
    pub vertices: Vec<Vertex>,
    /// Indices into `vertices`, clockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The fewest vertices that the surface may be collapsed to.
    pub min_vertices: usize,
    /// The earlier vertex that each collapses onto. Empty if the file has no usable map.
    pub collapse: Vec<u32>,
    /// The same for every surface of a file.
    pub(crate) falloff: Falloff,
}

/// A vertex of a [`Surface`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// In the space of the first weight's bone. Zero where the file's is not a number.
    pub normal: Vec3,
    /// With `v = 0` at the top of the image.
    pub uv: Vec2,
    /// The vertex lies at the weighted sum of these points.
    pub weights: Vec<Weight>,
}

/// A point fixed to a bone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weight {
    /// An index into [`Mdx::bones`].
    pub bone: usize,
    /// The point's share in the vertex.
    pub weight: f32,
    /// The point, in the bone's space.
    pub offset: Vec3,
}

/// A fixed child of a bone, on which another model puts its origin and axes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tag {
    /// Such as `tag_head`.
    pub name: String,
    /// An index into [`Mdx::bones`].
    pub bone: usize,
    /// Its rotation, in the bone's space.
    pub axes: Mat3,
    /// Its position, in the bone's space.
    pub offset: Vec3,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    signature: [u8; 8],
    name: Name,
    lod_scale: f32,
    lod_bias: f32,
    surfaces: Array,
    tags: Array,
    file_size: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Array {
    count: i32,
    offset: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SurfaceRecord {
    kind: i32,
    name: Name,
    shader: Name,
    scratch: i32,
    min_vertices: i32,
    header: i32,
    vertices: Array,
    triangles: Array,
    collapse: i32,
    bone_references: Array,
    next: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct VertexRecord {
    normal: Vec3,
    uv: Vec2,
    weight_count: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct WeightRecord {
    bone: i32,
    weight: f32,
    offset: Vec3,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TagRecord {
    name: Name,
    axes: [Vec3; 3],
    bone: i32,
    offset: Vec3,
    bone_references: Array,
    next: i32,
}

impl Mdm {
    /// Reads an MDM file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        limits::FILE_BYTES.check(bytes.len())?;
        let file = Bytes(bytes);
        fields::signature(file, MAGIC, VERSION, "an MDM file (MDMW, version 3)")?;
        let header: Header = file.read(0, "the header")?;
        let falloff = Falloff {
            scale: number(header.lod_scale, offset_of!(Header, lod_scale))?,
            bias: number(header.lod_bias, offset_of!(Header, lod_bias))?,
        };
        let mut reader = Reader {
            file,
            falloff,
            budget: Budget::default(),
            vertices: 0,
            triangles: 0,
            last_bone: (0, 0),
        };
        let at = offset_of!(Header, surfaces);
        let surfaces = reader.chain(header.surfaces, at, SURFACES, Reader::surface)?;
        let tags = reader.chain(header.tags, offset_of!(Header, tags), TAGS, Reader::tag)?;
        Ok(Self {
            name: bytes::name(&header.name),
            lod_scale: falloff.scale,
            lod_bias: falloff.bias,
            surfaces,
            tags,
            last_bone: reader.last_bone,
        })
    }

    /// Checks that a skeleton has every bone that the file refers to.
    pub fn check_fit(&self, skeleton: &Mdx) -> Result<(), FormatError> {
        let (bone, at) = self.last_bone;
        index_below(bone as i64, skeleton.bones.len(), at, "the skeleton's bone").map(drop)
    }
}

impl Array {
    /// The count and the offset in the file, of an array described at `at` and placed from `base`.
    fn locate(self, at: usize, base: usize) -> Result<(usize, usize), FormatError> {
        match unsigned(self.count, at)? {
            0 => Ok((0, 0)),
            count => Ok((count, base + unsigned(self.offset, at + 4)?)),
        }
    }
}

struct Reader<'a> {
    file: Bytes<'a>,
    falloff: Falloff,
    budget: Budget,
    vertices: usize,
    triangles: usize,
    last_bone: (usize, usize),
}

/// How far on the next record of a chain is, and the offset of the field that says so.
type Link = (i32, usize);

impl Reader<'_> {
    /// Reads records that each say where the next one is.
    fn chain<T>(
        &mut self,
        array: Array,
        array_at: usize,
        limit: Limit,
        read: fn(&mut Self, usize) -> Result<(T, Link), FormatError>,
    ) -> Result<Vec<T>, FormatError> {
        let (count, mut at) = array.locate(array_at, 0)?;
        limit
            .check(count)
            .map_err(|cause| fault_at(array_at, cause))?;
        let mut items = Vec::with_capacity(count);
        for remaining in (0..count).rev() {
            let (item, (step, step_at)) = read(self, at)?;
            items.push(item);
            match step {
                _ if remaining == 0 => {}
                1.. => at += step as usize,
                _ => {
                    return Err(unexpected(
                        step_at,
                        "a step forward to the next record",
                        step,
                    ));
                }
            }
        }
        Ok(items)
    }

    fn surface(&mut self, at: usize) -> Result<(Surface, Link), FormatError> {
        let record: SurfaceRecord = self.file.read(at, "a surface")?;
        let vertices = self.vertices(record.vertices, at)?;
        let surface = Surface {
            name: bytes::name(&record.name),
            shader: bytes::name(&record.shader),
            triangles: self.triangles(record.triangles, at, vertices.len())?,
            min_vertices: (record.min_vertices.max(0) as usize).min(vertices.len()),
            collapse: self.collapse(record.collapse, at, vertices.len())?,
            falloff: self.falloff,
            vertices,
        };
        Ok((surface, (record.next, at + offset_of!(SurfaceRecord, next))))
    }

    fn vertices(&mut self, array: Array, surface: usize) -> Result<Vec<Vertex>, FormatError> {
        let array_at = surface + offset_of!(SurfaceRecord, vertices);
        let (count, mut at) = array.locate(array_at, surface)?;
        self.vertices = VERTICES
            .check(self.vertices + count)
            .map_err(|cause| fault_at(array_at, cause))?;
        (0..count).map(|_| self.vertex(&mut at)).collect()
    }

    fn vertex(&mut self, at: &mut usize) -> Result<Vertex, FormatError> {
        let record: VertexRecord = self.file.read(*at, "a vertex")?;
        let uv_at = *at + offset_of!(VertexRecord, uv);
        let uv = Vec2::new(number(record.uv.x, uv_at)?, number(record.uv.y, uv_at + 4)?);
        let count_at = *at + offset_of!(VertexRecord, weight_count);
        let count = unsigned(record.weight_count, count_at)?;
        *at += size_of::<VertexRecord>();
        let records = self
            .file
            .records::<WeightRecord>(*at, count, "the weights")?;
        self.budget
            .spend::<Weight>(count)
            .map_err(|cause| fault_at(count_at, cause))?;
        let mut weights = Vec::with_capacity(count);
        for record in records {
            weights.push(Weight {
                bone: self.bone(record.bone, *at)?,
                weight: number(record.weight, *at + offset_of!(WeightRecord, weight))?,
                offset: vector(record.offset, *at + offset_of!(WeightRecord, offset))?,
            });
            *at += size_of::<WeightRecord>();
        }
        // Exporters divide by zero on degenerate triangles, and the game draws the mesh anyway.
        let has_normal = record.normal.to_array().into_iter().all(is_usable);
        Ok(Vertex {
            normal: if has_normal {
                record.normal
            } else {
                Vec3::ZERO
            },
            uv,
            weights,
        })
    }

    fn triangles(
        &mut self,
        array: Array,
        surface: usize,
        vertex_count: usize,
    ) -> Result<Vec<[u32; 3]>, FormatError> {
        let array_at = surface + offset_of!(SurfaceRecord, triangles);
        let (count, at) = array.locate(array_at, surface)?;
        self.triangles = TRIANGLES
            .check(self.triangles + count)
            .map_err(|cause| fault_at(array_at, cause))?;
        let triangles: Vec<[u32; 3]> = self.file.records(at, count, "the triangles")?.collect();
        for (corner, &index) in triangles.as_flattened().iter().enumerate() {
            index_below(index.cast_signed(), vertex_count, at + 4 * corner, "vertex")?;
        }
        Ok(triangles)
    }

    /// Full detail needs no map, so one that an exporter left unfilled is dropped, not refused.
    fn collapse(&self, offset: i32, surface: usize, count: usize) -> Result<Vec<u32>, FormatError> {
        if offset == 0 {
            return Ok(Vec::new());
        }
        let at = surface + unsigned(offset, surface + offset_of!(SurfaceRecord, collapse))?;
        let map: Vec<u32> = self.file.records(at, count, "the collapse map")?.collect();
        let descends = (0..).zip(&map).skip(1).all(|(vertex, &onto)| onto < vertex);
        Ok(if descends { map } else { Vec::new() })
    }

    fn tag(&mut self, at: usize) -> Result<(Tag, Link), FormatError> {
        let record: TagRecord = self.file.read(at, "a tag")?;
        let axis = |i: usize| vector(record.axes[i], at + offset_of!(TagRecord, axes) + 12 * i);
        let tag = Tag {
            name: bytes::name(&record.name),
            axes: Mat3::from_cols(axis(0)?, axis(1)?, axis(2)?),
            bone: self.bone(record.bone, at + offset_of!(TagRecord, bone))?,
            offset: vector(record.offset, at + offset_of!(TagRecord, offset))?,
        };
        Ok((tag, (record.next, at + offset_of!(TagRecord, next))))
    }

    fn bone(&mut self, index: i32, at: usize) -> Result<usize, FormatError> {
        let bone = unsigned(index, at)?;
        if bone > self.last_bone.0 {
            self.last_bone = (bone, at);
        }
        Ok(bone)
    }
}
