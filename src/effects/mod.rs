//! Dangly meshes, particles, lights, flares, lightsabers, grass and wind. Each effect has a component that
//! describes it and a plugin that runs it. Most also have a resource of settings.

mod dangly;
mod detail;
mod emitter;
mod flare;
mod grass;
mod light;
mod placement;
mod quad_pass;
mod random;
mod saber;
mod shared;
mod views;
mod wind;

pub use dangly::{Dangly, DanglyPlugin, DanglySettings};
pub(crate) use detail::DetailLevels;
pub use detail::DetailPlugin;
pub use emitter::{
    Emission, EmitterParticles, FlipbookOrder, ParticleBlend, ParticleCarrier, ParticleEmitter,
    ParticleFacing, ParticleFlight, ParticleFlipbook, ParticlePlugin, ParticleSeed,
    ParticleSettings, ParticleTarget, ParticleView, PrewarmParticles,
};
pub(crate) use emitter::{MissingSprite, SpriteFrames};
pub use flare::{FlarePlugin, FlareSettings};
pub(crate) use grass::GroundLight;
pub use grass::{Grass, GrassPlugin, GrassSettings};
pub(crate) use light::white_luminance;
pub use light::{FlareElement, LensFlare, MdlLight, MdlLightPlugin, MdlLightSettings};
pub use saber::{Blade, Saber, SaberGlow, SaberPlugin, SaberSettings};
pub use wind::{Wind, WindPlugin};
