//! MDX: a skeleton and its frames.

use std::{fmt, mem::offset_of, slice::ChunksExact};

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use glam::Vec3;

use super::fields::{self, Name, number, unexpected, unsigned, vector};
use crate::format::{
    Cause, FormatError,
    bytes::{self, Bytes, fault_at, index_below},
    limits::{self, Limit},
};

const MAGIC: [u8; 4] = *b"MDXW";
const VERSION: i32 = 2;
/// The game's own limit is 128.
const BONES: Limit = Limit::new("bones", 1_024);

/// A skeleton and its frames. It has at least one bone and one frame.
#[derive(Clone, PartialEq)]
pub struct Mdx {
    /// The path that the exporter wrote, which need not be the file's.
    pub name: String,
    /// The bones, in the order by which an [`Mdm`](super::Mdm) refers to them.
    pub bones: Vec<Bone>,
    /// The bone about which the torso twists.
    pub torso_parent: usize,
    /// What each frame holds besides its [`keys`](Self::keys).
    pub frames: Vec<Frame>,
    keys: Vec<BoneKey>,
    parents_first: Vec<usize>,
}

/// Leaves out the frames, which run to megabytes.
impl fmt::Debug for Mdx {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mdx")
            .field("name", &self.name)
            .field("bones", &self.bones)
            .finish_non_exhaustive()
    }
}

/// A bone of an [`Mdx`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bone {
    /// Such as `Bip01 L Hand`.
    pub name: String,
    /// The bone that it hangs from.
    pub parent: Option<usize>,
    /// How far it follows the torso's clip (1) rather than the legs' (0).
    pub torso_weight: f32,
    /// Its distance from its parent, and 0 if it has none.
    pub distance: f32,
    /// Unused by the game.
    pub flags: u32,
}

/// The part of a frame that is not about one bone.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Frame {
    /// The corners of a box, unchecked: the game's own files hold nonsense here.
    pub bounds: [Vec3; 2],
    /// The centre of a bounding sphere, unchecked.
    pub centre: Vec3,
    /// The radius of that sphere, unchecked.
    pub radius: f32,
    /// The position of the root bone.
    pub root: Vec3,
}

/// One bone in one frame. Angles are in model space, and 65,536 make a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct BoneKey {
    /// The pitch, yaw and roll of the bone.
    pub angles: [i16; 3],
    /// Junk.
    pub padding: i16,
    /// The pitch and yaw of the line from its parent to the bone.
    pub direction: [i16; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    signature: [u8; 8],
    name: Name,
    frame_count: i32,
    bone_count: i32,
    frames: i32,
    bones: i32,
    torso_parent: i32,
    file_size: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BoneRecord {
    name: Name,
    parent: i32,
    torso_weight: f32,
    distance: f32,
    flags: u32,
}

/// Everything but the frames, which are nearly all of a file.
struct Outline<'a> {
    name: String,
    bones: Vec<Bone>,
    bones_at: usize,
    torso_parent: usize,
    frames: ChunksExact<'a, u8>,
    frames_at: usize,
}

impl Mdx {
    /// Reads an MDX file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        limits::FILE_BYTES.check(bytes.len())?;
        let outline = Outline::read(Bytes(bytes))?;
        let mut frames = Vec::with_capacity(outline.frames.len());
        let mut keys: Vec<BoneKey> =
            bytemuck::zeroed_vec(outline.frames.len() * outline.bones.len());
        let mut at = outline.frames_at;
        for (record, keys) in outline.frames.zip(keys.chunks_mut(outline.bones.len())) {
            let (head, tail) = record.split_at(size_of::<Frame>());
            let frame: Frame = bytemuck::pod_read_unaligned(head);
            vector(frame.root, at + offset_of!(Frame, root))?;
            frames.push(frame);
            bytemuck::cast_slice_mut(keys).copy_from_slice(tail);
            at += record.len();
        }
        Ok(Self {
            parents_first: sort_parents_first(&outline.bones, outline.bones_at)?,
            name: outline.name,
            bones: outline.bones,
            torso_parent: outline.torso_parent,
            frames,
            keys,
        })
    }

    /// The key of each bone in one frame.
    ///
    /// # Panics
    /// If there is no such frame.
    #[inline]
    pub fn keys(&self, frame: usize) -> &[BoneKey] {
        let count = self.parents_first.len();
        &self.keys[frame * count..][..count]
    }

    /// The index of every bone, each after that of its parent.
    pub(crate) fn parents_first(&self) -> &[usize] {
        &self.parents_first
    }

    /// Whether parsing `bytes` would give this again.
    pub(super) fn is_held_by(&self, bytes: &[u8]) -> bool {
        Outline::read(Bytes(bytes)).is_ok_and(|file| {
            (
                &file.name,
                &file.bones,
                file.torso_parent,
                file.frames.len(),
            ) == (
                &self.name,
                &self.bones,
                self.torso_parent,
                self.frames.len(),
            ) && file.frames.enumerate().all(|(index, record)| {
                record.split_at(size_of::<Frame>())
                    == (bytes_of(&self.frames[index]), cast_slice(self.keys(index)))
            })
        })
    }
}

impl<'a> Outline<'a> {
    fn read(file: Bytes<'a>) -> Result<Self, FormatError> {
        fields::signature(file, MAGIC, VERSION, "an MDX file (MDXW, version 2)")?;
        let header: Header = file.read(0, "the header")?;
        let at_least_one = |count: i32, at, expected| match count {
            1.. => Ok(count as usize),
            _ => Err(unexpected(at, expected, count)),
        };
        let at = offset_of!(Header, frame_count);
        let frame_count = at_least_one(header.frame_count, at, "at least one frame")?;
        let at = offset_of!(Header, bone_count);
        let bone_count = at_least_one(header.bone_count, at, "at least one bone")?;
        BONES
            .check(bone_count)
            .map_err(|cause| fault_at(at, cause))?;

        let frames_at = unsigned(header.frames, offset_of!(Header, frames))?;
        let stride = size_of::<Frame>() + bone_count * size_of::<BoneKey>();
        let frames = file.slice(frames_at, frame_count.saturating_mul(stride), "the frames")?;

        let bones_at = unsigned(header.bones, offset_of!(Header, bones))?;
        let bones = file
            .records(bones_at, bone_count, "the bones")?
            .enumerate()
            .map(|(index, record)| read_bone(record, bone_offset(bones_at, index), bone_count))
            .collect::<Result<_, _>>()?;
        // A skeleton with no torso may say so with -1.
        let at = offset_of!(Header, torso_parent);
        let torso_parent = match header.torso_parent {
            -1 => 0,
            bone => index_below(bone, bone_count, at, "bone")?,
        };
        Ok(Self {
            name: bytes::name(&header.name),
            bones,
            bones_at,
            torso_parent,
            frames: frames.chunks_exact(stride),
            frames_at,
        })
    }
}

fn bone_offset(bones_at: usize, index: usize) -> usize {
    bones_at + index * size_of::<BoneRecord>()
}

fn read_bone(record: BoneRecord, at: usize, count: usize) -> Result<Bone, FormatError> {
    let (parent, distance) = match record.parent {
        -1 => (None, 0.0),
        parent => {
            let parent = index_below(parent, count, at + offset_of!(BoneRecord, parent), "bone")?;
            let distance = number(record.distance, at + offset_of!(BoneRecord, distance))?;
            (Some(parent), distance)
        }
    };
    let torso_weight = number(
        record.torso_weight,
        at + offset_of!(BoneRecord, torso_weight),
    )?;
    Ok(Bone {
        name: bytes::name(&record.name),
        parent,
        torso_weight: torso_weight.clamp(0.0, 1.0),
        distance,
        flags: record.flags,
    })
}

/// Keeps the file's order where that already has parents first.
fn sort_parents_first(bones: &[Bone], bones_at: usize) -> Result<Vec<usize>, FormatError> {
    let mut order = Vec::with_capacity(bones.len());
    let mut depths = vec![0; bones.len()];
    let mut chain = Vec::new();
    for first in 0..bones.len() {
        let fault = |cause| {
            let at = bone_offset(bones_at, first) + offset_of!(BoneRecord, parent);
            fault_at(at, cause)
        };
        let mut next = Some(first);
        while let Some(bone) = next.filter(|&bone| depths[bone] == 0) {
            if chain.len() == bones.len() {
                return Err(fault(Cause::Cycle { what: "the bone" }));
            }
            chain.push(bone);
            next = bones[bone].parent;
        }
        while let Some(bone) = chain.pop() {
            let depth = bones[bone].parent.map_or(0, |parent| depths[parent]) + 1;
            depths[bone] = limits::DEPTH.check(depth).map_err(fault)?;
            order.push(bone);
        }
    }
    Ok(order)
}
