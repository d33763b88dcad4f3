//! What the four formats have in common.

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec2, Vec3};

use super::{md2, md3, mdl};
use crate::format::{
    Cause, FormatError,
    bytes::{Bytes, fault_at},
    keys::finite,
    limits::{self, Budget, Limit},
};

pub(super) const VERTICES: Limit = Limit::new("vertices in a surface", 1 << 18);
pub(super) const TRIANGLES: Limit = Limit::new("triangles in a surface", 1 << 19);
pub(super) const SURFACES: Limit = Limit::new("surfaces", 1_024);
pub(super) const TAGS: Limit = Limit::new("tags", 1_024);
pub(super) const SKINS: Limit = Limit::new("skins", 256);

/// Stands for the memory that one vertex of one frame takes, here and as a morph target.
pub(super) type FrameVertex = [u8; 72];
/// Stands for the work on one triangle of one frame, whose normals may have to be derived.
pub(super) type TriangleWork = [u8; 8];

/// A model in any of the four formats. Every number is finite, and every index is in range.
///
/// ```
/// # use bevy_mdl::format::quake::Model;
/// let model = Model::parse(&std::fs::read("assets/quake/progs/imp.mdl")?)?;
/// assert_eq!(model.frames[0].name, "hop1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// At least one.
    pub frames: Vec<Frame>,
    /// An MDL or MD2 has exactly one.
    pub surfaces: Vec<Surface>,
    /// Only an MD3 or MDC has any.
    pub tags: Vec<Tag>,
    /// Only an MDL has any. The other formats name their pictures in [`Surface::shaders`].
    pub skins: Vec<IndexedSkin>,
    /// The effects that an MDL asks of the game, such as 1 for a rocket's trail and 8 for spinning.
    pub flags: u32,
}

/// One pose of a whole model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// Such as `run3`.
    pub name: String,
    /// Its place in a group of an MDL, which plays by itself.
    pub group: Option<GroupTime>,
}

/// When a frame of a group shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroupTime {
    /// In seconds. Only the group's first frame starts at 0.
    pub start: f32,
    /// When the next frame takes over.
    pub end: f32,
}

/// Triangles that share a picture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// It is empty in an MDL or MD2.
    pub name: String,
    /// The names of pictures or of [shaders](super::shader), which are alternatives.
    pub shaders: Vec<String>,
    /// One for each vertex. V counts from the top of a picture.
    pub uvs: Vec<Vec2>,
    /// Counter-clockwise, unlike those in the file.
    pub triangles: Vec<[u32; 3]>,
    /// Frame after frame.
    pub vertices: Vec<Vertex>,
}

impl Surface {
    /// The vertices in one frame, or none if there is no such frame.
    pub fn frame(&self, frame: usize) -> &[Vertex] {
        self.vertices
            .chunks(self.uvs.len().max(1))
            .nth(frame)
            .unwrap_or_default()
    }
}

/// A vertex in one frame.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// In the model's space.
    pub position: Vec3,
    /// Of unit length. Some exporters write nonsense here.
    pub normal: Vec3,
}

/// A place that another model can be attached to.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tag {
    /// Such as `tag_weapon`.
    pub name: String,
    /// For each frame, from the tag's space to the model's. Its axes are of unit length, and may be mirrored.
    pub poses: Vec<Affine3A>,
}

/// A picture inside an MDL, or several that take turns.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct IndexedSkin {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// At least one, as indices into a [`Palette`](super::Palette), top row first.
    pub pictures: Vec<Vec<u8>>,
    /// The seconds that all its pictures take together.
    pub period: f32,
}

impl Model {
    /// In [`flags`](Self::flags): the last colour of the palette is a hole.
    pub const HOLES: u32 = 0x4000;

    /// Reads an MDL, MD2, MD3 or MDC file, which is told by its content.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        limits::FILE_BYTES.check(bytes.len())?;
        let mut reader = Reader {
            file: Bytes(bytes),
            budget: Budget::default(),
        };
        let (magic, version): ([u8; 4], i32) = (
            reader.file.read(0, "the magic")?,
            reader.file.read(4, "the version")?,
        );
        let wrong = |at, expected, found| Err(fault_at(at, Cause::Unexpected { expected, found }));
        match (&magic, version) {
            (b"IDPO", 6) => mdl::read(&mut reader),
            (b"IDP2", 8) => md2::read(&mut reader),
            (b"IDP3", 15) => md3::read(&mut reader, md3::Kind::Md3),
            (b"IDPC", 2) => md3::read(&mut reader, md3::Kind::Mdc),
            (b"IDPO", _) => wrong(4, "version 6", version.to_string()),
            (b"IDP2", _) => wrong(4, "version 8", version.to_string()),
            (b"IDP3", _) => wrong(4, "version 15", version.to_string()),
            (b"IDPC", _) => wrong(4, "version 2", version.to_string()),
            _ => wrong(
                0,
                "`IDPO`, `IDP2`, `IDP3` or `IDPC`",
                magic.escape_ascii().to_string(),
            ),
        }
    }
}

pub(super) struct Reader<'a> {
    pub file: Bytes<'a>,
    budget: Budget,
}

impl Reader<'_> {
    pub fn count(&self, at: usize, limit: Limit) -> Result<usize, FormatError> {
        let count: u32 = self.file.read(at, "a count")?;
        limit
            .check(count as usize)
            .map_err(|cause| fault_at(at, cause))
    }

    /// The same, for something that a model cannot do without.
    pub fn some(
        &self,
        at: usize,
        limit: Limit,
        expected: &'static str,
    ) -> Result<usize, FormatError> {
        match self.count(at, limit)? {
            0 => Err(fault_at(
                at,
                Cause::Unexpected {
                    expected,
                    found: "0".into(),
                },
            )),
            count => Ok(count),
        }
    }

    /// The offset at `at`, which counts from `base`.
    pub fn offset(&self, base: usize, at: usize) -> Result<usize, FormatError> {
        Ok(base.saturating_add(self.file.read::<u32>(at, "an offset")? as usize))
    }

    pub fn vector(&self, at: usize, what: &'static str) -> Result<Vec3, FormatError> {
        Ok(self.file.read::<Vec3>(at, what)?.map(finite))
    }

    /// Call before allocating `count` values of `T` for what the file says at `at`.
    pub fn spend<T>(&mut self, at: usize, count: usize) -> Result<(), FormatError> {
        self.budget
            .spend::<T>(count)
            .map_err(|cause| fault_at(at, cause))
    }
}
