//! The assets that the loader makes: [`Mdl`] and its parts. They are data, and have no systems.

mod animation;
pub(crate) mod curves;
mod extras;
mod frame;
mod kept;
mod label;
mod model;
mod picture;
mod property;
mod surface;
mod texture;

pub use self::{
    animation::{MdlAnimation, MdlAnimationEvent, MdlCue},
    label::MdlAssetLabel,
    model::{Mdl, MdlMesh, MdlNode},
    picture::{MdlPicture, PictureRole},
    surface::MdlSurface,
    texture::MdlTexture,
};
pub(crate) use self::{
    extras::Extras,
    kept::Kept,
    model::{Prototype, Skin},
    property::{AnimatedProperties, ClipOwner, Offset, PositionOffset},
    surface::{CustomMaterial, HiddenInHologram, Surface, to_linear},
    texture::Frames,
};
pub use frame::MdlFrame;
pub(crate) use frame::{FrameLevel, FrameMeshes, Page};
