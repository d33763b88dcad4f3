//! What makes a model come alive besides its clips: a plugin for each effect.

mod dangly;
mod detail;
mod emitter;
mod flare;
mod light;
mod placement;
mod saber;
mod shared;
mod wind;

pub use dangly::{DanglyPlugin, DanglySettings};
pub use detail::DetailPlugin;
pub use emitter::*;
pub use flare::{FlarePlugin, FlareSettings};
pub use light::{MdlLightPlugin, MdlLightSettings};
pub use saber::{Saber, SaberGlow, SaberPlugin, SaberSettings};
pub use wind::{Wind, WindPlugin};
