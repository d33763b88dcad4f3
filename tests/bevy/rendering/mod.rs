//! Tests that draw, and check pixels.

pub mod scenery;
pub mod stage;

mod instances;
mod lighting;
mod opacity;
mod passes;
mod reflections;
mod textures;
