//! What models tell game code: their bounds, what a ray hits, hitboxes, controllers, body groups,
//! and what animations are for.

pub use crate::{
    animation::{
        Activity, AttachmentPoint, BoneController, BoneControllers, Hitbox, Hitboxes,
        LinearMovement, MdlTransition, MdlTransitions, NamedActivity,
    },
    loader::{QuakeModel, QuakePlayerColors, WolfEtBody, WolfEtClip},
    posed::{MdlHit, PosedModels},
    spawn::{BodyGroup, BodyGroupId},
};
