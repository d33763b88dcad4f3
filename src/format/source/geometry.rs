//! Vertices from the VVD, and triangles from the VTX.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::{
    Model,
    reader::{Reader, Result},
};
use crate::format::{
    Cause, FormatError,
    bytes::{fault_at, index_below},
    keys::finite,
    limits::{Limit, MESHES},
};

const VERTICES: Limit = Limit::new("vertices", 1 << 21);
const INDICES: Limit = Limit::new("indices", 1 << 24);
const LEVELS: Limit = Limit::new("levels of detail", 8);
/// The sizes of a strip group. Nothing says which a file has.
const GROUP_BYTES: [usize; 2] = [25, 33];

/// Triangles of one material.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The index of its body part.
    pub part: usize,
    /// The index of its submodel in that.
    pub submodel: usize,
    /// Which material of a skin family it has. A family may have no such slot.
    pub skin_slot: usize,
    /// The finest first. One that is only for shadows is left out.
    pub levels: Vec<MeshLevel>,
}

/// A mesh at one level of detail. It may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshLevel {
    /// It grows with the distance from which this level is drawn.
    pub switch_point: f32,
    /// Those that it uses.
    pub vertices: Vec<Vertex>,
    /// Counter-clockwise, unlike those in the file.
    pub triangles: Vec<[u32; 3]>,
}

/// A vertex in the bind pose.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// They sum to 1.
    pub weights: [f32; 3],
    /// The bone of each weight.
    pub bones: [u8; 3],
    /// How many of those the file uses.
    pub bone_count: u8,
    /// In the model's space.
    pub position: Vec3,
    /// Of unit length.
    pub normal: Vec3,
    /// V counts from the top of a picture.
    pub uv: Vec2,
}

impl Model {
    /// Joins the model with its VVD and its VTX, each given as a path for errors and its content.
    ///
    /// # Errors
    ///
    /// [`Cause::WrongCompanion`] if either was compiled with another MDL.
    pub fn meshes(
        &self,
        (vvd_path, vvd): (&str, &[u8]),
        (vtx_path, vtx): (&str, &[u8]),
    ) -> std::result::Result<Vec<Mesh>, FormatError> {
        let vertices = self
            .vertices(&Reader::new(vvd))
            .map_err(|it| it.in_companion(vvd_path))?;
        let read = |size| self.read_meshes(&Reader::new(vtx), &vertices, size);
        let meshes = self
            .check_header(&Reader::new(vtx), &[7, 0, 0, 0], 16)
            .and_then(|()| {
                let [likely, other] = if has_long_groups(&Reader::new(vtx))? {
                    [1, 0]
                } else {
                    [0, 1]
                };
                read(GROUP_BYTES[likely])
                    .or_else(|error| read(GROUP_BYTES[other]).map_err(|_| error))
            });
        meshes.map_err(|it| it.in_companion(vtx_path))
    }

    fn check_header(&self, reader: &Reader, opening: &[u8], checksum_at: usize) -> Result<()> {
        let found = reader.file.slice(0, opening.len(), "the header")?;
        if found != opening {
            return Err(fault_at(
                0,
                Cause::Unexpected {
                    expected: "a VVD of version 4 or a VTX of version 7",
                    found: found.escape_ascii().to_string(),
                },
            ));
        }
        let checksum = reader.int(checksum_at)?;
        if checksum != self.checksum {
            let what = format!(
                "its checksum is {checksum:#x}, and the model's is {:#x}",
                self.checksum
            );
            return Err(fault_at(
                checksum_at,
                Cause::WrongCompanion {
                    what,
                    advice: "use the file that was compiled with this MDL",
                },
            ));
        }
        Ok(())
    }

    fn vertices(&self, reader: &Reader) -> Result<Vec<Vertex>> {
        self.check_header(reader, b"IDSV\x04\0\0\0", 8)?;
        let (count, start) = (reader.count(16, VERTICES)?, reader.offset(0, 56)?);
        let run = |at| {
            Ok((
                reader.count(at + 4, VERTICES)?,
                reader.count(at + 8, VERTICES)?,
            ))
        };
        let mut runs = reader
            .list(0, 48, 12, VERTICES)?
            .map(run)
            .collect::<Result<Vec<_>>>()?;
        if runs.is_empty() {
            runs.push((0, count));
        }
        let mut vertices = Vec::new();
        for (first, count) in runs {
            let at = start + first * size_of::<Vertex>();
            reader.spend::<Vertex>(at, count)?;
            vertices.reserve(count);
            for (index, vertex) in reader
                .file
                .records::<Vertex>(at, count, "the vertices")?
                .enumerate()
            {
                vertices.push(self.mend(vertex, at + index * size_of::<Vertex>())?);
            }
        }
        Ok(vertices)
    }

    fn mend(&self, vertex: Vertex, at: usize) -> Result<Vertex> {
        let weights = Vec3::from(std::array::from_fn(|slot| {
            if slot < vertex.bone_count.into() {
                finite(vertex.weights[slot]).max(0.0)
            } else {
                0.0
            }
        }));
        let weights = Some(weights / weights.element_sum())
            .filter(|it| it.is_finite())
            .unwrap_or(Vec3::X);
        let bones: [u8; 3] = std::array::from_fn(|slot| {
            if weights[slot] > 0.0 {
                vertex.bones[slot]
            } else {
                vertex.bones[0]
            }
        });
        for bone in bones {
            index_below(bone, self.bones.len(), at + 12, "bone")?;
        }
        Ok(Vertex {
            weights: weights.into(),
            bones,
            position: vertex.position.map(finite),
            normal: vertex.normal.normalize_or(Vec3::Z),
            uv: vertex.uv.map(finite),
            ..vertex
        })
    }

    fn read_meshes(
        &self,
        reader: &Reader,
        vertices: &[Vertex],
        group_bytes: usize,
    ) -> Result<Vec<Mesh>> {
        let mut all = Vec::new();
        let mut places = vec![None; vertices.len().min(1 << 16)];
        for (part, (own, at)) in self
            .body_parts
            .iter()
            .zip(reader.list(0, 28, 8, MESHES)?)
            .enumerate()
        {
            for (submodel, (own, at)) in own
                .submodels
                .iter()
                .zip(reader.list(at, 0, 8, MESHES)?)
                .enumerate()
            {
                let mut meshes = Vec::from_iter(own.meshes.iter().map(|&(skin_slot, _)| Mesh {
                    part,
                    submodel,
                    skin_slot,
                    levels: Vec::new(),
                }));
                for at in reader.list(at, 0, 12, LEVELS)? {
                    let switch_point = reader.float(at + 8)?;
                    for ((mesh, &(_, first)), at) in meshes
                        .iter_mut()
                        .zip(&own.meshes)
                        .zip(reader.list(at, 0, 9, MESHES)?)
                    {
                        if switch_point >= 0.0 || mesh.levels.is_empty() {
                            let level = level(
                                reader,
                                at,
                                group_bytes,
                                vertices.get(first..).unwrap_or_default(),
                                &mut places,
                            )?;
                            mesh.levels.push(MeshLevel {
                                switch_point,
                                ..level
                            });
                        }
                    }
                }
                all.extend(meshes.into_iter().filter(|it| !it.levels.is_empty()));
            }
        }
        Ok(all)
    }
}

/// The strips follow all the groups at once, which tells how long a group is.
fn has_long_groups(reader: &Reader) -> Result<bool> {
    let (mut count, mut first) = (0, None);
    for part in reader.list(0, 28, 8, MESHES)? {
        for submodel in reader.list(part, 0, 8, MESHES)? {
            for level in reader.list(submodel, 0, 12, LEVELS)? {
                for mesh in reader.list(level, 0, 9, MESHES)? {
                    let mut groups = reader.list(mesh, 0, GROUP_BYTES[0], MESHES)?;
                    count += groups.len();
                    first = first.or(groups.next());
                }
            }
        }
    }
    first.map_or(Ok(false), |at| {
        Ok(reader.int(at + 20)? as usize == count * GROUP_BYTES[1])
    })
}

/// `source` starts at the mesh's first vertex.
/// `places` has room to note where each vertex of `source` has gone, and is left as empty as it came.
fn level(
    reader: &Reader,
    at: usize,
    group_bytes: usize,
    source: &[Vertex],
    places: &mut [Option<u32>],
) -> Result<MeshLevel> {
    let (mut level, mut placed) = (MeshLevel::default(), Vec::new());
    for group in reader.list(at, 0, group_bytes, MESHES)? {
        let (count, index_count) = (
            reader.count(group, VERTICES)?,
            reader.count(group + 8, INDICES)?,
        );
        if index_count == 0 {
            continue;
        }
        let (table, start) = (reader.offset(group, 4)?, reader.offset(group, 12)?);
        reader.spend::<u32>(group, index_count)?;
        level.triangles.reserve(index_count / 3);
        for [a, b, c] in reader
            .file
            .records::<[u16; 3]>(start, index_count / 3, "the triangles")?
        {
            let mut corner = |index: u16| -> Result<u32> {
                let at =
                    table + 9 * index_below(index, count, start, "vertex of a strip group")? + 4;
                let vertex = index_below(
                    reader.file.read::<u16>(at, "a vertex")?,
                    source.len(),
                    at,
                    "vertex",
                )?;
                if let Some(place) = places[vertex] {
                    return Ok(place);
                }
                reader.spend::<[Vertex; 2]>(at, 1)?;
                placed.push(vertex);
                level.vertices.push(source[vertex]);
                Ok(*places[vertex].insert(level.vertices.len() as u32 - 1))
            };
            let triangle = [corner(a)?, corner(c)?, corner(b)?];
            level.triangles.push(triangle);
        }
    }
    placed.into_iter().for_each(|vertex| places[vertex] = None);
    Ok(level)
}
