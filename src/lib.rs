//! Loads KotOR, GoldSrc and Enemy Territory models in Bevy.

#[cfg(feature = "bevy")]
pub mod effects;
pub mod format;
#[cfg(not(target_family = "wasm"))]
pub mod install;
#[cfg(feature = "bevy")]
pub mod walkmesh;
