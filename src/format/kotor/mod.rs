//! Star Wars: Knights of the Old Republic 1 and 2.
//!
//! A [`Model`] is right-handed with +Z up and characters facing +Y, in metres, seconds and radians.
//! Every number that a reader puts in one is finite, and every index is in range.
//!
//! To build a model for the writers, start each part from its `Default` and set its fields.

mod aabb;
mod animation;
pub mod archive;
mod binary;
mod controller;
mod derived;
#[cfg(feature = "bevy")]
mod drawing;
mod emitter;
mod fingerprint;
mod geometry;
pub mod layout;
mod lines;
mod load;
mod mesh;
mod model;
#[cfg(any(feature = "bevy", test))]
pub(crate) mod playback;
mod stored;
mod text;
pub mod texture;
mod validate;
pub mod visibility;
mod warnings;
mod words;

#[cfg(feature = "bevy")]
pub(crate) use self::{
    binary::{declared_mdx_length, is_binary},
    drawing::{parse_for_drawing, parse_for_motion},
    load::mdx_path,
};
pub use animation::{Animation, AnimationNode, Event};
pub use binary::{
    BinaryFiles, Game, Platform, Variant, WriteOptions, binary_warnings, needs_mdx, parse_binary,
    write_binary,
};
pub use controller::{Controller, ControllerId, EmitterProperty};
pub use emitter::{
    BlendMode, Emitter, EmitterFlags, EmitterValues, RenderMode, SpawnType, UpdateMode,
};
pub use load::{MODEL_SUFFIXES, TEXTURE_SUFFIXES, load, parse, supermodel};
pub use mesh::{
    AabbContent, AabbNode, Bone, Dangly, Dirt, Mesh, MeshKind, RoomLink, Skin, UvAnimation,
    Walkmesh,
};
pub use model::{Classification, Flare, Light, Model, Node, NodeKind, NodeName, Reference};
pub use text::{TextOptions, parse_text, parse_text_with, text_warnings, write_text};
