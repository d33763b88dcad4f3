//! Tests that draw, and check pixels.

pub mod scenery;
pub mod stage;

mod effects;
mod goldsrc;
mod instances;
mod lighting;
mod matrix;
mod neighbours;
mod opacity;
mod particles;
mod passes;
mod reflections;
mod textures;
mod wolfet;
