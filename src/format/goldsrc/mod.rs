//! GoldSrc (Half-Life) studio models, version 10. Start at [`load`].
//!
//! Axes are right-handed with Z up, and a model faces +X. A unit is about an inch.

mod companions;
mod geometry;
mod model;
mod read;
mod sequence;
mod texture;

pub use companions::{MissingFile, MissingPart, load};
pub use geometry::{BodyGroup, BoneVector, Corner, Mesh, Submodel};
pub use model::{Attachment, Bone, Channels, Controller, Hitbox, Model};
pub use read::parse;
pub use sequence::{Axes, Clip, Event, Sequence};
pub use texture::{Texture, TextureFlags};
