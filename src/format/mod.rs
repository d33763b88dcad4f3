//! Bytes to plain data and back, with no Bevy and no I/O.
//!
//! Everything here keeps the axes and units of its file. `parse` turns the bytes of one file into
//! data, and the asynchronous `load` also gathers the [other files](files::Files) that it needs.

mod blend;
mod bytes;
mod controller_input;
mod error;
pub mod files;
pub mod goldsrc;
mod identify;
mod keys;
pub(crate) mod kinds;
pub mod kotor;
mod lexer;
pub mod limits;
pub mod picture;
pub mod quake;
pub mod source;
pub(crate) mod text;
mod transitions;
pub mod wolfet;

pub use blend::{BlendAxis, BlendGrid};
pub use controller_input::ControllerInput;
pub use error::{Cause, FormatError, Place};
pub(crate) use identify::LONE_TABLE;
pub use identify::identify;
#[cfg(any(feature = "bevy", feature = "gltf"))]
pub(crate) use identify::identify_named;
#[cfg(feature = "bevy")]
pub(crate) use keys::{Cursor, finite};
pub use keys::{Interpolation, Keys};
pub use kinds::Format;
pub use transitions::{Postures, TransitionGraph, TransitionStep};
