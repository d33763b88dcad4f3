//! Source engine models of versions 44 to 49, with their materials, textures and archives.
//!
//! [`Model::parse`] reads the MDL. [`Model::meshes`] joins it with its VVD and VTX, and
//! [`Model::frames`] decodes one animation. The axes are +X forward, +Y left and +Z up, and a unit is
//! about an inch.

mod frames;
mod geometry;
mod material;
mod model;
mod packed;
mod reader;
mod sequence;
pub mod vpk;
pub(crate) mod vtf;

#[doc(no_inline)]
pub use super::goldsrc::Hitbox;
pub use frames::{BoneFrames, Frames};
pub use geometry::{Mesh, MeshLevel, Vertex};
pub use material::Material;
pub use model::{Attachment, BodyPart, Bone, Model, PoseParameter, Submodel};
pub use sequence::{Animation, Axis, Event, Sequence, SequenceFlags};
