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
pub mod bwm;
mod controller;
mod derived;
mod drawing;
mod emitter;
mod faults;
mod field_error;
mod fingerprint;
mod geometry;
pub mod gff;
pub mod layout;
pub mod lip;
mod load;
mod mesh;
mod model;
pub mod module;
pub(crate) mod playback;
pub mod rows;
mod script;
mod stored;
pub mod table;
pub mod template;
mod text;
pub mod texture;
mod validate;
pub mod visibility;
mod warnings;
mod words;

pub(crate) use aabb::box_tree;
pub use animation::{Animation, AnimationNode, Event};
pub use binary::{
    BinaryFiles, Game, Platform, Variant, WriteOptions, binary_warnings, needs_mdx, parse_binary,
    write_binary,
};
pub use controller::{Controller, ControllerId, EmitterProperty};
pub(crate) use drawing::{parse_for_drawing, parse_for_motion};
pub use emitter::{
    BlendMode, Emitter, EmitterFlags, EmitterValues, RenderMode, SpawnType, UpdateMode,
};
pub use field_error::FieldError;
pub use load::{MODEL_SUFFIXES, TEXTURE_SUFFIXES, load, parse, supermodel};
pub use mesh::{
    AabbContent, AabbNode, Bone, Dangly, Dirt, Mesh, MeshKind, RoomLink, Skin, UvAnimation,
    Walkmesh,
};
pub use model::{Classification, Flare, Light, Model, Node, NodeKind, NodeName, Reference};
pub use text::{TextOptions, parse_text, parse_text_with, text_warnings, write_text};
