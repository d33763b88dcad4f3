//! Wolfenstein: Enemy Territory meshes, skeletons and the text files that tie them together.
//!
//! [`Body::load`] starts from an MDM or a `.char` and finds everything else, and
//! [`Animations::load`] does so for an `.anim` or an MDX. Each file also has a parser of its own.
//!
//! The axes are +X forward, +Y left and +Z up, and a unit is about an inch.

mod animations;
mod body;
mod character;
mod clip;
mod detail;
mod fields;
mod group;
pub(crate) mod guess;
mod mdm;
mod mdx;
mod pose;
pub(crate) mod search;
mod skin;
mod source;
pub(crate) mod tokens;
mod warning;

pub use animations::{AnimationFile, Animations, MdxCache};
pub use body::Body;
pub(crate) use body::TEXTURE;
pub use character::Character;
pub use clip::{Clip, FrameMix};
pub(crate) use detail::Collapse;
pub use mdm::{Mdm, Surface, Tag, Vertex, Weight};
pub use mdx::{Bone, BoneKey, Frame, Mdx};
#[cfg(feature = "bevy")]
pub(crate) use pose::mix_rotations;
pub use pose::{BonePose, Pose};
pub use search::{Search, TOP_FOLDERS};
pub use skin::{Accessory, Mount, Skin};
pub use warning::Warning;
