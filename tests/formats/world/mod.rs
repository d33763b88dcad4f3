//! Textures, archives, layouts and game installs.

mod archives;
mod corpus;
mod install;
mod layouts;
pub mod packing;
mod pictures;
mod textures;
