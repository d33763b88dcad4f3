//! Tests that draw, and check pixels.

pub mod scenery;
pub mod stage;

mod draw_order;
mod effects;
mod game_look;
mod goldsrc;
mod grass;
mod instances;
mod lighting;
mod matrix;
mod neighbours;
mod opacity;
mod particles;
mod passes;
mod quake;
mod reflections;
mod textures;
mod wolfet;
