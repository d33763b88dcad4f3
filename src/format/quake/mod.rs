//! Models that store every vertex in every frame: Quake's MDL, Quake 2's MD2, Quake 3's MD3 and
//! Wolfenstein's MDC. All four are read into one [`Model`].
//!
//! The axes are +X forward, +Y left and +Z up, and a unit is about an inch.

pub mod archive;
mod clips;
mod md2;
mod md3;
mod mdl;
mod model;
mod normals;
mod palette;
pub mod shader;

pub(crate) use clips::{FrameRun, named_runs};
pub use clips::{PlayerClip, PlayerPart, parse_face_clips, parse_player_clips};
pub use model::{Frame, GroupTime, IndexedSkin, Model, Surface, Tag, Vertex};
pub use palette::{Palette, PlayerColors};
