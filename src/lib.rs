//! Loads KotOR, GoldSrc and Enemy Territory models in Bevy.

pub mod format;
