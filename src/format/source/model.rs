//! The MDL itself: the skeleton, and the names of all else.

use glam::{Affine3A, Mat4, Quat, Vec3};

use super::{
    Animation, Hitbox, Sequence,
    reader::{Reader, Result},
};
use crate::format::{
    Cause, FormatError,
    bytes::{fault_at, index_below},
    keys::finite,
    limits::{self, ANIMATIONS, Limit, MESHES, SKIN_FAMILIES, SKIN_SLOTS},
};

const HEADER_BYTES: usize = 408;
const BONES: Limit = Limit::new("bones", 256);
const ATTACHMENTS: Limit = Limit::new("attachments", 4_096);
const HITBOXES: Limit = Limit::new("hitboxes", 4_096);
const PARAMETERS: Limit = Limit::new("pose parameters", 4_096);
const BODY_PARTS: Limit = Limit::new("body parts", 4_096);
const FOLDERS: Limit = Limit::new("material folders", 64);
const INCLUDES: Limit = Limit::new("included models", 256);
const STATIC_PROP: i32 = 0x10;
const NO_SHADOW: i32 = 0x2_0000;

/// A Source MDL. Every number is finite, and every index is in range.
///
/// ```
/// # use bevy_mdl::format::source::Model;
/// let model = Model::parse(&std::fs::read("assets/source/models/sign.mdl")?)?;
/// assert_eq!(model.sequences[0].name, "idle");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// From 44 to 49.
    pub version: i32,
    /// Its VVD and VTX repeat this.
    pub checksum: i32,
    /// Its path when it was compiled.
    pub name: String,
    /// It never moves, and needs no skin.
    pub is_static_prop: bool,
    /// Whether it casts a shadow.
    pub casts_shadow: bool,
    /// Parents come before their children.
    pub bones: Vec<Bone>,
    /// Named points on bones.
    pub attachments: Vec<Attachment>,
    /// Those of the first set.
    /// A capsule is given as the box round it.
    pub hitboxes: Vec<Hitbox>,
    /// Each shows one of its submodels.
    pub body_parts: Vec<BodyPart>,
    /// The names of VMT files.
    pub materials: Vec<String>,
    /// The folders below `materials/` that they may be in.
    pub material_folders: Vec<String>,
    /// For each skin, the index of the material in each slot.
    pub skin_families: Vec<Vec<usize>>,
    /// What a game plays by name.
    pub sequences: Vec<Sequence>,
    /// What those are made of.
    pub animations: Vec<Animation>,
    /// What blends are steered by.
    pub pose_parameters: Vec<PoseParameter>,
    /// The paths, from the game's folder, of the models that lend it their sequences.
    pub includes: Vec<String>,
    /// The path of its ANI file, or nothing.
    pub animation_file: String,
    /// Where each block starts in that file.
    pub(super) blocks: Vec<usize>,
}

/// A bone in its bind pose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bone {
    /// Included models know it by this alone.
    pub name: String,
    /// An earlier bone.
    pub parent: Option<usize>,
    /// Relative to the parent.
    pub position: Vec3,
    /// Relative to the parent.
    pub rotation: Quat,
    /// From the model's space to the bone's.
    pub inverse_bind: Affine3A,
    /// The rotation as angles, and what one step of a track adds to the position and to those.
    pub(super) angles: Vec3,
    pub(super) scales: [Vec3; 2],
}

/// A named point on a bone, such as a muzzle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attachment {
    /// Its name.
    pub name: String,
    /// Its bone.
    pub bone: usize,
    /// In the bone's space.
    pub transform: Affine3A,
}

/// A part of the body with its alternatives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyPart {
    /// Its name.
    pub name: String,
    /// The first shows by default.
    pub submodels: Vec<Submodel>,
}

/// One alternative of a [`BodyPart`]. It may draw nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Submodel {
    /// Its name.
    pub name: String,
    /// The skin slot of each mesh, and its first vertex in the VVD.
    pub(super) meshes: Vec<(usize, usize)>,
}

/// A number that a game sets, such as `aim_yaw`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PoseParameter {
    /// Its name.
    pub name: String,
    /// One end of its range.
    pub start: f32,
    /// The other.
    pub end: f32,
    /// 360 for an angle that wraps, and otherwise 0.
    pub period: f32,
}

impl Model {
    /// Reads an MDL, without its vertices or its frames.
    pub fn parse(bytes: &[u8]) -> std::result::Result<Self, FormatError> {
        Self::read(&open(bytes)?)
    }

    /// The same, with roughly the memory that its records take.
    pub(crate) fn parse_with_size(bytes: &[u8]) -> Result<(Self, usize)> {
        let reader = open(bytes)?;
        Ok((Self::read(&reader)?, reader.spent()))
    }

    fn read(reader: &Reader) -> Result<Self> {
        let bones = reader
            .list(0, 156, 216, BONES)?
            .enumerate()
            .map(|(index, at)| bone(reader, index, at));
        let bones = bones.collect::<Result<Vec<_>>>()?;
        let names = |field, size| {
            reader
                .list(0, field, size, SKIN_SLOTS)?
                .map(|at| reader.name(at, 0))
                .collect::<Result<Vec<_>>>()
        };
        let materials = names(204, 64)?;
        let parameter = |at| {
            Ok(PoseParameter {
                name: reader.name(at, 0)?,
                start: reader.float(at + 8)?,
                end: reader.float(at + 12)?,
                period: reader.float(at + 16)?,
            })
        };
        let pose_parameters = reader
            .list(0, 300, 20, PARAMETERS)?
            .map(parameter)
            .collect::<Result<Vec<_>>>()?;
        let animations = reader
            .list(0, 180, 100, ANIMATIONS)?
            .map(|at| Animation::read(reader, at))
            .collect::<Result<Vec<_>>>()?;
        let sequence = |at| {
            Sequence::read(
                reader,
                at,
                bones.len(),
                animations.len(),
                pose_parameters.len(),
            )
        };
        let attachment = |at| {
            Ok(Attachment {
                name: reader.name(at, 0)?,
                bone: reader.index(at + 8, bones.len(), "bone")?,
                transform: matrix(reader, at + 12)?,
            })
        };
        let hitboxes = match reader.list(0, 172, 12, HITBOXES)?.next() {
            Some(set) => reader
                .list(set, 4, 68, HITBOXES)?
                .map(|at| hitbox(reader, at, bones.len()))
                .collect::<Result<_>>()?,
            None => Vec::new(),
        };
        let flags = reader.int(152)?;
        Ok(Self {
            version: reader.int(4)?,
            checksum: reader.int(8)?,
            name: reader.text(12, 64)?,
            is_static_prop: flags & STATIC_PROP != 0,
            casts_shadow: flags & NO_SHADOW == 0,
            attachments: reader
                .list(0, 240, 92, ATTACHMENTS)?
                .map(attachment)
                .collect::<Result<_>>()?,
            hitboxes,
            body_parts: body_parts(reader)?,
            material_folders: reader
                .list(0, 212, 4, FOLDERS)?
                .map(|at| reader.name(0, at))
                .collect::<Result<_>>()?,
            skin_families: skin_families(reader, materials.len())?,
            sequences: reader
                .list(0, 188, 212, ANIMATIONS)?
                .map(sequence)
                .collect::<Result<_>>()?,
            includes: includes(reader)?,
            animation_file: reader.name(0, 348)?,
            blocks: reader
                .list(0, 352, 8, ANIMATIONS)?
                .map(|at| Ok(reader.int(at)? as u32 as usize))
                .collect::<Result<_>>()?,
            bones,
            materials,
            animations,
            pose_parameters,
        })
    }

    /// Whether it needs a VVD and a VTX.
    pub fn has_meshes(&self) -> bool {
        self.body_parts
            .iter()
            .flat_map(|it| &it.submodels)
            .any(|it| !it.meshes.is_empty())
    }
}

fn open(bytes: &[u8]) -> Result<Reader<'_>> {
    limits::FILE_BYTES.check(bytes.len())?;
    let reader = Reader::new(bytes);
    let header = reader.file.slice(0, HEADER_BYTES, "the header")?;
    if !header.starts_with(b"IDST") || !(44..=49).contains(&reader.int(4)?) {
        let (expected, found) = (
            "`IDST` and a version from 44 to 49",
            header[..8].escape_ascii().to_string(),
        );
        return Err(fault_at(0, Cause::Unexpected { expected, found }));
    }
    Ok(reader)
}

fn includes(reader: &Reader) -> Result<Vec<String>> {
    reader
        .list(0, 336, 8, INCLUDES)?
        .map(|at| reader.name(at, 4))
        .collect()
}

fn matrix(reader: &Reader, at: usize) -> Result<Affine3A> {
    let [x, y, z] = reader
        .file
        .read::<[[f32; 4]; 3]>(at, "a matrix")?
        .map(|row| row.map(finite));
    Ok(Affine3A::from_mat4(
        Mat4::from_cols_array_2d(&[x, y, z, [0.0, 0.0, 0.0, 1.0]]).transpose(),
    ))
}

fn bone(reader: &Reader, index: usize, at: usize) -> Result<Bone> {
    Ok(Bone {
        name: reader.name(at, 0)?,
        parent: (reader.int(at + 4)? != -1)
            .then(|| reader.index(at + 4, index, "earlier bone"))
            .transpose()?,
        position: reader.vector(at + 32)?,
        rotation: reader.rotation(at + 44)?,
        angles: reader.vector(at + 60)?,
        scales: [reader.vector(at + 72)?, reader.vector(at + 84)?],
        inverse_bind: matrix(reader, at + 96)?,
    })
}

fn hitbox(reader: &Reader, at: usize, bone_count: usize) -> Result<Hitbox> {
    let (a, b, radius) = (
        reader.vector(at + 8)?,
        reader.vector(at + 20)?,
        reader.float(at + 48)?.max(0.0),
    );
    Ok(Hitbox {
        bone: reader.index(at, bone_count, "bone")?,
        group: reader.int(at + 4)?,
        min: a.min(b) - radius,
        max: a.max(b) + radius,
    })
}

fn body_parts(reader: &Reader) -> Result<Vec<BodyPart>> {
    const VERTEX_BYTES: usize = 48;
    let mut total = 0;
    let mut submodel = |at| {
        let first = reader.int(at + 84)? as u32 as usize / VERTEX_BYTES;
        let mesh = |at| {
            Ok((
                reader.count(at, SKIN_SLOTS)?,
                first.saturating_add(reader.int(at + 12)? as u32 as usize),
            ))
        };
        let meshes = reader
            .list(at, 72, 116, MESHES)?
            .map(mesh)
            .collect::<Result<Vec<_>>>()?;
        total = MESHES
            .check(total + 1 + meshes.len())
            .map_err(|cause| fault_at(at, cause))?;
        Ok(Submodel {
            name: reader.text(at, 64)?,
            meshes,
        })
    };
    let part = |at| {
        Ok(BodyPart {
            name: reader.name(at, 0)?,
            submodels: reader
                .list_apart(at, [4, 12], 148, MESHES)?
                .map(&mut submodel)
                .collect::<Result<_>>()?,
        })
    };
    reader.list(0, 232, 16, BODY_PARTS)?.map(part).collect()
}

fn skin_families(reader: &Reader, material_count: usize) -> Result<Vec<Vec<usize>>> {
    let slots = reader.count(220, SKIN_SLOTS)?;
    let family = |at| {
        let row = reader.file.records::<i16>(at, slots, "a skin")?;
        row.map(|it| index_below(it, material_count, at, "material"))
            .collect()
    };
    reader
        .list(0, 224, 2 * slots, SKIN_FAMILIES)?
        .map(family)
        .collect()
}
