//! What makes a model come alive besides its clips: a plugin for each effect.

mod wind;

pub use wind::{Wind, WindPlugin};
