//! Loads KotOR, GoldSrc and Enemy Territory models in Bevy.

pub mod format;
#[cfg(not(target_family = "wasm"))]
pub mod install;
