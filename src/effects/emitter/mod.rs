//! Particles: [`ParticlePlugin`] simulates and draws every [`ParticleEmitter`].

mod appearance;
mod births;
mod chunks;
mod component;
mod context;
mod draw;
mod lightning;
mod motion;
mod parameters;
mod particles;
mod quads;
mod render;
mod settings;
mod simulation;
mod state;
mod systems;
#[cfg(test)]
mod tests;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_camera::visibility::VisibilitySystems;
use bevy_ecs::prelude::*;

pub use settings::{ParticleSeed, ParticleSettings, ParticleTarget, PrewarmParticles};
pub use state::{EmitterParticles, ParticleView};

pub use self::component::{
    Emission, FlipbookOrder, ParticleBlend, ParticleCarrier, ParticleEmitter, ParticleFacing,
    ParticleFlight, ParticleFlipbook,
};
pub(crate) use self::component::{MissingSprite, SpriteFrames};
use super::random;
use crate::{MdlSystems, spawn::refresh_when_enabled};

/// Simulates and draws every [`ParticleEmitter`]. [`ParticleSettings`] tunes it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ParticlePlugin;

impl Plugin for ParticlePlugin {
    fn build(&self, app: &mut App) {
        refresh_when_enabled::<ParticleEmitter>(app);
        app.init_resource::<ParticleSettings>()
            .init_resource::<chunks::HasNewChunks>()
            .init_resource::<render::ParticleFrame>()
            .register_required_components::<ParticleEmitter, EmitterParticles>()
            .add_observer(systems::detonate_on_cue)
            .add_systems(
                PostUpdate,
                (
                    (systems::prepare, systems::step)
                        .chain()
                        .in_set(MdlSystems::Simulate),
                    (
                        chunks::follow_emitters,
                        chunks::lend,
                        chunks::settle_new,
                        chunks::place,
                    )
                        .chain()
                        .in_set(MdlSystems::Draw),
                    // Quads go straight to the renderer, so they can wait for this frame's visibility.
                    draw::gather
                        .after(MdlSystems::Draw)
                        .after(VisibilitySystems::VisibilityPropagate)
                        .after(VisibilitySystems::UpdateFrusta),
                ),
            );
    }

    fn finish(&self, app: &mut App) {
        render::finish(app);
    }
}
