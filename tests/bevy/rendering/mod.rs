//! Tests that draw, and check pixels.

pub mod scenery;
pub mod stage;

mod goldsrc;
mod effects;
mod instances;
mod lighting;
mod opacity;
mod particles;
mod passes;
mod reflections;
mod textures;
mod wolfet;
