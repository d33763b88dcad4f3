//! What GoldSrc and Enemy Territory models tell game code: hitboxes, controllers, body groups, and
//! what animations are for.

pub use crate::{
    asset::{
        Activity, AttachmentPoint, BodyGroup, BoneController, BoneControllers, Hitbox, Hitboxes,
        LinearMovement, MdlTransition, MdlTransitions, WolfEtBody, WolfEtClip,
    },
    spawn::BodyGroupId,
};
