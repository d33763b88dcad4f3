//! Decoding an animation, however and wherever it is stored.

use glam::{EulerRot, Quat, Vec3};

use super::{
    Bone, Model,
    packed::{self, Unpack},
    reader::{Reader, Result},
};
use crate::format::{
    Cause, FormatError,
    bytes::{fault_at, index_below},
    keys::finite,
    limits::{Budget, FRAMES},
};

const DELTA: i32 = 0x4;
const EMPTY: i32 = 0x20;
const BY_FRAME: i32 = 0x40;
/// In place of a bone, it ends a chain of records.
const NO_BONE: u8 = 255;

/// The frames of one animation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frames {
    /// For each of the model's bones.
    pub bones: Vec<BoneFrames>,
}

/// One bone's values, relative to its parent, from the first frame on. Each list has at least one,
/// and its last holds to the end. In a delta they are changes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BoneFrames {
    /// Its positions.
    pub positions: Vec<Vec3>,
    /// Its rotations.
    pub rotations: Vec<Quat>,
}

impl Model {
    /// Decodes the animation of an index. `mdl` is the file that this model was read from.
    ///
    /// # Errors
    ///
    /// [`Cause::MissingCompanion`] if the frames are in the ANI file, and `ani` is `None`.
    pub fn frames(
        &self,
        index: usize,
        mdl: &[u8],
        ani: Option<&[u8]>,
    ) -> std::result::Result<Frames, FormatError> {
        self.frames_within(index, mdl, ani, &mut Budget::default())
    }

    pub(crate) fn frames_within(
        &self,
        index: usize,
        mdl: &[u8],
        ani: Option<&[u8]>,
        budget: &mut Budget,
    ) -> Result<Frames> {
        let animation =
            &self.animations[index_below(index as i64, self.animations.len(), 180, "animation")?];
        let (own, other, at, count) = (
            &Reader::new(mdl),
            ani.map(Reader::new),
            animation.at,
            animation.frame_count,
        );
        let flags = own.int(at + 12)?;
        let mut frames = Frames {
            bones: vec![BoneFrames::default(); self.bones.len()],
        };
        for (place, start, count) in pieces(own, at, count)? {
            budget.spend::<[f32; 8]>(self.bones.len() + 1)?;
            let mut piece = Piece {
                model: self,
                count,
                is_delta: flags & DELTA != 0,
                bones: vec![BoneFrames::default(); self.bones.len()],
            };
            let read = |piece: &mut Piece, reader, at| {
                if flags & BY_FRAME == 0 {
                    piece.by_bone(reader, at)
                } else {
                    piece.by_frame(reader, at)
                }
            };
            match own.int(place)? {
                block if block < 0 || flags & EMPTY != 0 => {}
                0 => read(&mut piece, own, own.offset(at, place + 4 - at)?)?,
                _ => {
                    let missing = || Cause::MissingCompanion {
                        what: "the animation file",
                        tried: vec![self.animation_file.clone()],
                    };
                    let block = self.blocks[own.index(place, self.blocks.len(), "block")?];
                    let at = block
                        .saturating_add_signed(own.int(place + 4)? as isize)
                        .min(isize::MAX as usize);
                    read(&mut piece, other.as_ref().ok_or_else(missing)?, at)
                        .map_err(|it| it.in_companion(&self.animation_file))?;
                }
            }
            for ((whole, part), bone) in frames.bones.iter_mut().zip(&piece.bones).zip(&self.bones)
            {
                let (position, rotation) = if piece.is_delta {
                    Default::default()
                } else {
                    (bone.position, bone.rotation)
                };
                append(
                    &mut whole.positions,
                    start,
                    &part.positions,
                    position,
                    budget,
                )?;
                append(
                    &mut whole.rotations,
                    start,
                    &part.rotations,
                    rotation,
                    budget,
                )?;
            }
        }
        Ok(frames)
    }
}

/// For each stretch of frames that is stored apart: where its block and offset are, its first frame, and its length.
fn pieces(reader: &Reader, at: usize, count: usize) -> Result<Vec<(usize, usize, usize)>> {
    let size = reader.count(at + 84, FRAMES)?;
    if size == 0 {
        return Ok(vec![(at + 52, 0, count)]);
    }
    let table = reader.offset(at, 80)?.max(at);
    // The last frame has a section of its own.
    let most = if count > size { count - 1 } else { count };
    let sections = (0..most)
        .step_by(size)
        .map(|start| (table + 8 * (start / size), start, size.min(most - start)));
    Ok(sections
        .chain((most < count).then_some((table + 8 * (count / size + 1), most, 1)))
        .collect())
}

/// Adds the values from the frame `start` on, or `otherwise` if there are none.
fn append<T: Copy + PartialEq>(
    list: &mut Vec<T>,
    start: usize,
    values: &[T],
    otherwise: T,
    budget: &mut Budget,
) -> Result<()> {
    let values = if values.is_empty() {
        &[otherwise]
    } else {
        values
    };
    if let Some(&last) = list.last() {
        if values == [last] {
            return Ok(());
        }
        budget.spend::<T>(start.saturating_sub(list.len()))?;
        list.resize(start, last);
    }
    budget.spend::<T>(values.len())?;
    list.extend_from_slice(values);
    Ok(())
}

/// Frames that are stored together. A list is empty, holds one value for them all, or one for each.
struct Piece<'a> {
    model: &'a Model,
    count: usize,
    is_delta: bool,
    bones: Vec<BoneFrames>,
}

impl Piece<'_> {
    fn by_bone(&mut self, reader: &Reader, mut at: usize) -> Result<()> {
        const POSITION: u8 = 0x01;
        const ROTATION_48: u8 = 0x02;
        const POSITION_TRACKS: u8 = 0x04;
        const ANGLE_TRACKS: u8 = 0x08;
        const IS_DELTA: u8 = 0x10;
        const ROTATION_64: u8 = 0x20;
        // No bone has two records, which also ends a chain that leads in a circle.
        for _ in 0..self.bones.len() {
            let [index, flags] = reader.file.read::<[u8; 2]>(at, "a bone's record")?;
            if index == NO_BONE {
                break;
            }
            let index = index_below(index, self.bones.len(), at, "bone")?;
            let (
                Bone {
                    position,
                    angles,
                    scales,
                    ..
                },
                mut cursor,
            ) = (&self.model.bones[index], at + 4);
            let (base, own) = (f32::from(flags & IS_DELTA == 0), &mut self.bones[index]);
            if flags & (ROTATION_48 | ROTATION_64) != 0 {
                let unpack: Unpack<Quat> = if flags & ROTATION_48 != 0 {
                    packed::quaternion48
                } else {
                    packed::quaternion64
                };
                own.rotations = vec![take(reader, &mut cursor, unpack)?];
            } else if flags & ANGLE_TRACKS != 0 {
                let turn =
                    |angles: Vec3| Quat::from_euler(EulerRot::ZYX, angles.z, angles.y, angles.x);
                own.rotations = tracks(reader, &mut cursor, self.count, angles * base, scales[1])?
                    .into_iter()
                    .map(turn)
                    .collect();
            }
            if flags & POSITION != 0 {
                own.positions = vec![take(reader, &mut cursor, packed::vector48)?];
            } else if flags & POSITION_TRACKS != 0 {
                own.positions =
                    tracks(reader, &mut cursor, self.count, position * base, scales[0])?;
            }
            match reader.file.read::<i16>(at + 2, "a bone's record")? {
                0 => break,
                step => at = at.saturating_add_signed(step.into()),
            }
        }
        Ok(())
    }

    fn by_frame(&mut self, reader: &Reader, at: usize) -> Result<()> {
        // For each packing, the flag of a constant and that of a value in each frame.
        const ROTATIONS: [([u8; 2], Unpack<Quat>); 2] = [
            ([0x40, 0x80], packed::quaternion48s),
            ([0x02, 0x08], packed::quaternion48),
        ];
        const POSITIONS: [([u8; 2], Unpack<Vec3>); 2] = [
            ([0x01, 0x04], packed::vector48),
            ([0x20, 0x10], packed::vector96),
        ];
        let flags = reader
            .file
            .slice(at + 24, self.bones.len(), "the flags of an animation")?;
        let stride = reader.int(at + 8)? as u32 as usize;
        let frames = (0..self.count).map(|frame| {
            Ok((
                1,
                reader
                    .offset(at, 4)?
                    .saturating_add(frame.saturating_mul(stride)),
            ))
        });
        for pass in [reader.offset(at, 0).map(|at| (0, at))]
            .into_iter()
            .chain(frames)
        {
            let (kind, mut cursor) = pass?;
            for (own, flags) in self.bones.iter_mut().zip(flags) {
                if let Some(&(_, unpack)) = ROTATIONS.iter().find(|it| flags & it.0[kind] != 0) {
                    own.rotations.truncate(self.count - 1);
                    own.rotations.push(take(reader, &mut cursor, unpack)?);
                }
                if let Some(&(_, unpack)) = POSITIONS.iter().find(|it| flags & it.0[kind] != 0) {
                    own.positions.truncate(self.count - 1);
                    own.positions.push(take(reader, &mut cursor, unpack)?);
                }
            }
            // Without bytes of their own, all frames are the same.
            if kind == 1 && stride == 0 {
                break;
            }
            reader.spend::<[f32; 8]>(at, self.bones.len())?;
        }
        Ok(())
    }
}

fn take<T>(reader: &Reader, cursor: &mut usize, unpack: Unpack<T>) -> Result<T> {
    let (value, size) = unpack(reader, *cursor)?;
    *cursor += size;
    Ok(value)
}

/// `base + scale * value` for each frame of three run-length coded tracks.
fn tracks(
    reader: &Reader,
    cursor: &mut usize,
    count: usize,
    base: Vec3,
    scale: Vec3,
) -> Result<Vec<Vec3>> {
    reader.spend::<[f32; 8]>(*cursor, count)?;
    let mut values = vec![base; count];
    for (axis, offset) in reader
        .file
        .read::<[i16; 3]>(*cursor, "the offsets of tracks")?
        .into_iter()
        .enumerate()
    {
        let (mut at, mut frame) = (cursor.saturating_add_signed(offset.into()), 0);
        while offset != 0 && frame < count {
            let [stored, covered] = reader
                .file
                .read::<[u8; 2]>(at, "a run of a track")?
                .map(usize::from);
            if covered == 0 {
                return Err(fault_at(
                    at,
                    Cause::Unexpected {
                        expected: "a run of at least one frame",
                        found: "0".into(),
                    },
                ));
            }
            let (mut steps, mut step) = (
                reader.file.records::<i16>(
                    at + 2,
                    stored.min(count - frame),
                    "a run of a track",
                )?,
                0,
            );
            for value in values[frame..].iter_mut().take(covered) {
                step = steps.next().unwrap_or(step);
                value[axis] = finite(base[axis] + scale[axis] * f32::from(step));
            }
            (at, frame) = (at + 2 + 2 * stored, frame + covered);
        }
    }
    *cursor += 6;
    Ok(values)
}
