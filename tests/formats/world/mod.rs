//! Textures, archives, layouts and game installs.

mod archives;
mod corpus;
mod install;
mod layouts;
mod packing;
mod pictures;
mod textures;
