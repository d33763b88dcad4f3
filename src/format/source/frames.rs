//! Decoding an animation, however and wherever it is stored.

use glam::{EulerRot, Quat, Vec3};

use super::{
    Model,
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
const RUN: &str = "a run of a track";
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
        let mut bones = vec![BoneFrames::default(); self.bones.len()];
        let budget = &mut Budget::default();
        self.read_pieces(index, mdl, ani, Reading::Values, |piece| {
            budget.spend::<[f32; 8]>(self.bones.len() + 1)?;
            for ((whole, part), bone) in bones.iter_mut().zip(&piece.bones).zip(&self.bones) {
                let (position, rotation) = match piece.is_delta {
                    true => Default::default(),
                    false => (bone.position, bone.rotation),
                };
                append(
                    &mut whole.positions,
                    piece.start,
                    &part.positions,
                    position,
                    budget,
                )?;
                append(
                    &mut whole.rotations,
                    piece.start,
                    &part.rotations,
                    rotation,
                    budget,
                )?;
            }
            Ok(())
        })?;
        Ok(Frames { bones })
    }

    /// Finds the faults that [`frames`](Self::frames) would, and charges the most memory that its
    /// result can take. It unpacks nothing, and so is many times faster.
    pub(crate) fn check_frames(
        &self,
        index: usize,
        mdl: &[u8],
        ani: Option<&[u8]>,
        budget: &mut Budget,
    ) -> Result<()> {
        let mut lengths = vec![[0; 2]; self.bones.len()];
        self.read_pieces(index, mdl, ani, Reading::Lengths, |piece| {
            budget.spend::<[f32; 8]>(self.bones.len() + 1)?;
            let pairs = lengths
                .as_flattened_mut()
                .iter_mut()
                .zip(piece.lengths.as_flattened());
            for (whole, &part) in pairs.filter(|(whole, part)| **whole > 0 || **part > 0) {
                *whole = piece.start + part.max(1);
            }
            Ok(())
        })?;
        budget.spend::<Vec3>(lengths.iter().map(|it| it[0].max(1)).sum())?;
        Ok(budget.spend::<Quat>(lengths.iter().map(|it| it[1].max(1)).sum())?)
    }

    fn read_pieces(
        &self,
        index: usize,
        mdl: &[u8],
        ani: Option<&[u8]>,
        reading: Reading,
        mut take: impl FnMut(&Piece) -> Result<()>,
    ) -> Result<()> {
        let animation =
            &self.animations[index_below(index as i64, self.animations.len(), 180, "animation")?];
        let (own, other, at) = (&Reader::new(mdl), ani.map(Reader::new), animation.at);
        let flags = own.int(at + 12)?;
        let list_of = |wanted| {
            if reading == wanted {
                self.bones.len()
            } else {
                0
            }
        };
        for (place, start, count) in pieces(own, at, animation.frame_count)? {
            let mut piece = Piece {
                model: self,
                start,
                count,
                is_delta: flags & DELTA != 0,
                reading,
                bones: vec![BoneFrames::default(); list_of(Reading::Values)],
                lengths: vec![[0; 2]; list_of(Reading::Lengths)],
            };
            let mut read = |reader, at| match flags & BY_FRAME {
                0 => piece.by_bone(reader, at),
                _ => piece.by_frame(reader, at),
            };
            match own.int(place)? {
                block if block < 0 || flags & EMPTY != 0 => {}
                0 => read(own, own.offset(at, place + 4 - at)?)?,
                _ => {
                    let missing = || Cause::MissingCompanion {
                        what: "the animation file",
                        tried: vec![self.animation_file.clone()],
                    };
                    let block = self.blocks[own.index(place, self.blocks.len(), "block")?];
                    let at = block
                        .saturating_add_signed(own.int(place + 4)? as isize)
                        .min(isize::MAX as usize);
                    read(other.as_ref().ok_or_else(missing)?, at)
                        .map_err(|it| it.in_companion(&self.animation_file))?;
                }
            }
            take(&piece)?;
        }
        Ok(())
    }
}

/// What is wanted of an animation's frames.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Values,
    /// Only how many values there are, and whether they can be read.
    Lengths,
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
    /// The number of its first frame.
    start: usize,
    count: usize,
    is_delta: bool,
    /// It says which of the next two lists is filled.
    reading: Reading,
    bones: Vec<BoneFrames>,
    /// For each bone, of its positions and of its rotations.
    lengths: Vec<[usize; 2]>,
}

impl Piece<'_> {
    fn by_bone(&mut self, reader: &Reader, mut at: usize) -> Result<()> {
        const POSITION: u8 = 0x01;
        const ROTATION_48: u8 = 0x02;
        const POSITION_TRACKS: u8 = 0x04;
        const ANGLE_TRACKS: u8 = 0x08;
        const IS_DELTA: u8 = 0x10;
        const ROTATION_64: u8 = 0x20;
        let mut seen = [false; NO_BONE as usize];
        for _ in 0..self.model.bones.len() {
            let [index, flags] = reader.file.read::<[u8; 2]>(at, "a bone's record")?;
            // No bone has two records, which also ends a chain that leads in a circle.
            if index == NO_BONE || std::mem::replace(&mut seen[usize::from(index)], true) {
                break;
            }
            let index = index_below(index, self.model.bones.len(), at, "bone")?;
            let (bone, mut cursor) = (&self.model.bones[index], at + 4);
            let base = f32::from(flags & IS_DELTA == 0);
            if flags & (ROTATION_48 | ROTATION_64) != 0 {
                let unpack: Unpack<Quat> = match flags & ROTATION_48 {
                    0 => packed::quaternion64,
                    _ => packed::quaternion48,
                };
                let rotation = take(reader, &mut cursor, unpack)?;
                self.set_rotations(index, 1, [rotation]);
            } else if flags & ANGLE_TRACKS != 0 {
                let angles =
                    self.tracks(reader, &mut cursor, bone.angles * base, bone.scales[1])?;
                let turn = |it: Vec3| Quat::from_euler(EulerRot::ZYX, it.z, it.y, it.x);
                self.set_rotations(index, self.count, angles.into_iter().map(turn));
            }
            if flags & POSITION != 0 {
                let position = take(reader, &mut cursor, packed::vector48)?;
                self.set_positions(index, 1, [position]);
            } else if flags & POSITION_TRACKS != 0 {
                let positions =
                    self.tracks(reader, &mut cursor, bone.position * base, bone.scales[0])?;
                self.set_positions(index, self.count, positions);
            }
            match reader.file.read::<i16>(at + 2, "a bone's record")? {
                0 => break,
                step => at = at.saturating_add_signed(step.into()),
            }
        }
        Ok(())
    }

    fn set_positions(
        &mut self,
        bone: usize,
        length: usize,
        values: impl IntoIterator<Item = Vec3>,
    ) {
        match self.reading {
            Reading::Values => self.bones[bone].positions = values.into_iter().collect(),
            Reading::Lengths => self.lengths[bone][0] = length,
        }
    }

    fn set_rotations(
        &mut self,
        bone: usize,
        length: usize,
        values: impl IntoIterator<Item = Quat>,
    ) {
        match self.reading {
            Reading::Values => self.bones[bone].rotations = values.into_iter().collect(),
            Reading::Lengths => self.lengths[bone][1] = length,
        }
    }

    /// `base + scale * value` for each frame of three run-length coded tracks, if values are wanted.
    fn tracks(
        &self,
        reader: &Reader,
        cursor: &mut usize,
        base: Vec3,
        scale: Vec3,
    ) -> Result<Vec<Vec3>> {
        let count = self.count;
        reader.spend::<[f32; 8]>(*cursor, count)?;
        let mut values = match self.reading {
            Reading::Values => vec![base; count],
            Reading::Lengths => Vec::new(),
        };
        let offsets = reader
            .file
            .read::<[i16; 3]>(*cursor, "the offsets of tracks")?;
        for (axis, offset) in offsets.into_iter().enumerate() {
            let (mut at, mut frame) = (cursor.saturating_add_signed(offset.into()), 0);
            while offset != 0 && frame < count {
                let [stored, covered] = reader.file.read::<[u8; 2]>(at, RUN)?.map(usize::from);
                if covered == 0 {
                    let (expected, found) = ("a run of at least one frame", "0".into());
                    return Err(fault_at(at, Cause::Unexpected { expected, found }));
                }
                let mut steps =
                    reader
                        .file
                        .records::<i16>(at + 2, stored.min(count - frame), RUN)?;
                let mut step = 0;
                for value in values.iter_mut().skip(frame).take(covered) {
                    step = steps.next().unwrap_or(step);
                    value[axis] = finite(base[axis] + scale[axis] * f32::from(step));
                }
                (at, frame) = (at + 2 + 2 * stored, frame + covered);
            }
        }
        *cursor += 6;
        Ok(values)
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
        let bones = self.model.bones.len();
        let flags = reader
            .file
            .slice(at + 24, bones, "the flags of an animation")?;
        let stride = reader.int(at + 8)? as u32 as usize;
        // Without bytes of their own, all frames are the same.
        let count = if stride == 0 {
            self.count.min(1)
        } else {
            self.count
        };
        reader.spend::<[f32; 8]>(at, bones * (count + 1))?;
        // If the last frame can be read, so can those before it.
        let first = match self.reading {
            Reading::Values => 0,
            Reading::Lengths => count.saturating_sub(1),
        };
        let frames = (first..count).map(|frame| {
            let start = reader.offset(at, 4)?;
            Ok((1, start.saturating_add(frame.saturating_mul(stride))))
        });
        let constants = reader.offset(at, 0).map(|at| (0, at));
        for pass in [constants].into_iter().chain(frames) {
            let (kind, mut cursor) = pass?;
            for (bone, flags) in flags.iter().enumerate() {
                let rotation = ROTATIONS.iter().find(|it| flags & it.0[kind] != 0);
                let rotation = rotation
                    .map(|it| take(reader, &mut cursor, it.1))
                    .transpose()?;
                let position = POSITIONS.iter().find(|it| flags & it.0[kind] != 0);
                let position = position
                    .map(|it| take(reader, &mut cursor, it.1))
                    .transpose()?;
                match self.reading {
                    Reading::Values => {
                        push_within(&mut self.bones[bone].rotations, rotation, self.count);
                        push_within(&mut self.bones[bone].positions, position, self.count);
                    }
                    Reading::Lengths => {
                        let found = [position.is_some(), rotation.is_some()];
                        for (length, _) in
                            self.lengths[bone].iter_mut().zip(found).filter(|it| it.1)
                        {
                            *length = [1, self.count][kind];
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// A bone that has both a constant and frames would have one value too many.
fn push_within<T>(list: &mut Vec<T>, value: Option<T>, count: usize) {
    if let Some(value) = value {
        list.truncate(count - 1);
        list.push(value);
    }
}

fn take<T>(reader: &Reader, cursor: &mut usize, unpack: Unpack<T>) -> Result<T> {
    let (value, size) = unpack(reader, *cursor)?;
    *cursor += size;
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checking_finds_the_faults_that_unpacking_would() {
        let whole = include_bytes!("../../../assets/source/models/sign.mdl");
        let model = Model::parse(whole).unwrap();
        let mut faults = 0;
        for (at, value) in (0..whole.len()).flat_map(|at| [(at, 0), (at, 0x4c), (at, 0xff)]) {
            let mut bytes = whole.to_vec();
            bytes[at] = value;
            for index in 0..model.animations.len() {
                let checked = model.check_frames(index, &bytes, None, &mut Budget::default());
                assert_eq!(
                    checked.is_ok(),
                    model.frames(index, &bytes, None).is_ok(),
                    "{value} at {at}"
                );
                faults += usize::from(checked.is_err());
            }
        }
        assert!(faults > 10, "only {faults} were faulty");
    }
}
