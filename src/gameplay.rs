//! What GoldSrc and Enemy Territory models tell game code: hitboxes, controllers, body groups, and
//! what animations are for.

pub use crate::{
    animation::{
        Activity, AttachmentPoint, BoneController, BoneControllers, Hitbox, Hitboxes,
        LinearMovement, MdlTransition, MdlTransitions,
    },
    loader::{WolfEtBody, WolfEtClip},
    spawn::{BodyGroup, BodyGroupId},
};
