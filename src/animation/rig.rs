//! What a model offers to game code on its bones: hitboxes, attachment points and controllers.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_reflect::{impl_reflect, prelude::*};

use crate::format::ControllerInput;

/// On a bone: the boxes that shots are tested against.
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "bevy_mdl::asset::rig"]
pub struct Hitboxes(pub Vec<Hitbox>);

/// A box in the space of a bone, which the bone's `GlobalTransform` takes to the world.
#[derive(Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::rig"]
pub struct Hitbox {
    /// 0 generic, 1 head, 2 chest, 3 stomach, 4 and 5 left and right arm, 6 and 7 left and right
    /// leg. Games add more.
    pub group: i32,
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

/// On a node that is a numbered point on a bone, such as a muzzle. In GoldSrc it is named `Attachment{n}`.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[type_path = "bevy_mdl::asset::rig"]
pub struct AttachmentPoint(pub usize);

/// Lists what [`MdlControls`](crate::MdlControls) can move. It is on the root of a model that has
/// controllers.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone, Debug)]
#[type_path = "bevy_mdl::asset::rig"]
pub struct BoneControllers(pub(crate) Arc<[BoneController]>);

impl BoneControllers {
    /// Each controller, in the order of the file. Several may share an input.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &BoneController> {
        self.0.iter()
    }
}

/// Turns or slides bones on top of whatever plays.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoneController {
    /// What drives it.
    pub input: ControllerInput,
    /// Whether it turns, in radians, or slides, in the game's units.
    pub turns: bool,
    /// Whether it turns all the way round, whatever its range.
    pub wraps: bool,
    /// One end of its range. For a mouth, this is shut.
    pub start: f32,
    /// The other end, which may be the smaller.
    pub end: f32,
}

impl_reflect!(
    #[reflect(Clone, Debug, PartialEq)]
    #[type_path = "bevy_mdl::format"]
    enum ControllerInput {
        Numbered(u8),
        Mouth,
    }
);

/// On a bone that controllers move.
#[derive(Component, Clone, Debug)]
pub(crate) struct ControlledBone {
    /// What adds to its x, y and z, and to its angles about the fixed X, Y and Z axes.
    pub channels: [Option<BoneController>; 6],
    /// Its usual angle about Z. Two sets of angles give each rotation, and this tells which is meant.
    pub usual_yaw: f32,
}
