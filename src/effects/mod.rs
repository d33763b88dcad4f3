//! What makes a model come alive besides its clips: each effect has a component that describes it,
//! a plugin that runs it and, as a rule, a resource of settings.

mod dangly;
mod detail;
mod emitter;
mod flare;
mod light;
mod placement;
mod saber;
mod shared;
mod views;
mod wind;

pub use dangly::{DanglyPlugin, DanglySettings};
pub use detail::DetailPlugin;
pub use emitter::{
    EmitterParticles, ParticlePlugin, ParticleSeed, ParticleSettings, ParticleTarget, ParticleView,
    PrewarmParticles,
};
pub use flare::{FlarePlugin, FlareSettings};
pub use light::{MdlLightPlugin, MdlLightSettings};
pub use saber::{Saber, SaberGlow, SaberPlugin, SaberSettings};
pub use wind::{Wind, WindPlugin};

pub use crate::asset::{
    Blade, Dangly, Emission, FlareElement, FlipbookOrder, LensFlare, MdlLight, ParticleBlend,
    ParticleCarrier, ParticleEmitter, ParticleFacing, ParticleFlight, ParticleFlipbook,
};
