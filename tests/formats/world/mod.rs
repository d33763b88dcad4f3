//! Textures, archives, layouts and game installs.

mod archives;
mod corpus;
pub mod dds;
mod install;
mod layouts;
pub mod packing;
pub mod pictures;
mod textures;
