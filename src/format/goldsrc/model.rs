//! A model and its skeleton.

use glam::{EulerRot, Quat, Vec3};

use super::{Axes, BodyGroup, MissingFile, Sequence, Texture};
use crate::format::{ControllerInput, TransitionGraph};

/// A studio model, with whatever was found of its companion files.
///
/// As read, every index in it is in range and every number is finite.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The name given to the compiler, which need not be the file's.
    pub name: String,
    /// Where a creature sees from.
    pub eye_position: Vec3,
    /// The corners of the box that moves through the world. Usually zero.
    pub hull: [Vec3; 2],
    /// The corners of the box to cull by. Usually zero.
    pub clipping_box: [Vec3; 2],
    /// Requests to the game, such as particle trails. They do not affect the model.
    pub flags: u32,
    /// Parents come before their children. There can be several roots.
    pub bones: Vec<Bone>,
    /// Inputs that move bones on top of any sequence.
    pub controllers: Vec<Controller>,
    /// Boxes to test shots against.
    pub hitboxes: Vec<Hitbox>,
    /// Points that the game knows by index.
    pub attachments: Vec<Attachment>,
    /// The animations. The game shows the first frame of the first when nothing plays.
    pub sequences: Vec<Sequence>,
    /// Which sequences lead from one posture to another.
    pub transitions: TransitionGraph,
    /// Each draws one of its submodels.
    pub body_groups: Vec<BodyGroup>,
    /// Empty if they are in a companion that was not read.
    pub textures: Vec<Texture>,
    /// For each skin family, the texture of each [slot](super::Mesh::skin_slot).
    pub skin_families: Vec<Vec<usize>>,
    /// The companions that [`load`](super::load) did not find.
    pub missing: Vec<MissingFile>,
}

impl Model {
    /// The index of the texture in a skin slot. A family that does not exist counts as the first.
    pub fn texture_index(&self, family: usize, slot: usize) -> Option<usize> {
        let families = &self.skin_families;
        families
            .get(family)
            .or(families.first())?
            .get(slot)
            .copied()
    }
}

/// A bone's place in its parent's space, in the six numbers that sequences and controllers add to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Channels {
    /// Channels 0 to 2.
    pub position: Vec3,
    /// Channels 3 to 5: radians about the fixed X, Y and Z axes, applied in that order.
    pub angles: Vec3,
}

impl Channels {
    /// The rotation that the angles stand for.
    pub fn rotation(&self) -> Quat {
        Quat::from_euler(EulerRot::ZYX, self.angles.z, self.angles.y, self.angles.x)
    }
}

/// A joint of the skeleton.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bone {
    /// Can be empty or repeated.
    pub name: String,
    /// An earlier bone.
    pub parent: Option<usize>,
    /// For each of the six channels, the controller that adds to it.
    pub controllers: [Option<usize>; 6],
    /// What sequences add their values to. It is not a pose that the game shows.
    pub default: Channels,
    /// What one step of a sequence's values is worth.
    pub scale: Channels,
}

/// Adds to the channels of the [bones that name it](Bone::controllers).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Controller {
    /// What drives it.
    pub input: ControllerInput,
    /// The one axis that it was made for.
    pub axis: Axes,
    /// Whether it turns a full circle from `start`, whatever `end` is.
    pub wraps: bool,
    /// One end of its range, in radians for a rotation and otherwise in units.
    pub start: f32,
    /// The other end, which may be the smaller.
    pub end: f32,
}

impl Controller {
    /// What it adds for the byte that the game sends. A model at rest has nothing added.
    pub fn offset(&self, byte: u8) -> f32 {
        let (byte, span) = (f32::from(byte), self.end - self.start);
        self.start
            + match self.input {
                ControllerInput::Mouth => span * (byte / 64.0).min(1.0),
                ControllerInput::Numbered(_) if self.wraps => std::f32::consts::TAU * byte / 256.0,
                ControllerInput::Numbered(_) => span * byte / 255.0,
            }
    }
}

/// A box in a bone's space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hitbox {
    /// The bone.
    pub bone: usize,
    /// 0 generic, 1 head, 2 chest, 3 stomach, 4 and 5 left and right arm, 6 and 7 left and right
    /// leg. Games add more.
    pub group: i32,
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

/// A point in a bone's space, such as a muzzle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attachment {
    /// Nearly always empty.
    pub name: String,
    /// The bone.
    pub bone: usize,
    /// The point.
    pub position: Vec3,
}

#[cfg(test)]
mod tests {
    use std::f32::consts::{FRAC_PI_2, PI};

    use super::*;

    #[test]
    fn angles_turn_about_x_then_y_then_z() {
        let channels = Channels {
            position: Vec3::ZERO,
            angles: Vec3::new(FRAC_PI_2, 0.0, FRAC_PI_2),
        };
        assert!((channels.rotation() * Vec3::Y).abs_diff_eq(Vec3::Z, 1e-6));
        assert!((channels.rotation() * Vec3::X).abs_diff_eq(Vec3::Y, 1e-6));
    }

    #[test]
    fn a_controller_maps_its_byte_by_its_kind() {
        let controller = |input, wraps| Controller {
            input,
            axis: Axes::ZR,
            wraps,
            start: 1.0,
            end: -4.0,
        };
        let plain = controller(ControllerInput::Numbered(0), false);
        assert_eq!([0, 51, 255].map(|b| plain.offset(b)), [1.0, 0.0, -4.0]);
        let mouth = controller(ControllerInput::Mouth, false);
        assert_eq!([0, 32, 200].map(|b| mouth.offset(b)), [1.0, -1.5, -4.0]);
        let wrapping = controller(ControllerInput::Numbered(1), true);
        assert_eq!(wrapping.offset(128), 1.0 + PI);
    }
}
