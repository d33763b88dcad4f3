//! What an app can say about particles.

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

/// Limits on particles, and the rules that the games leave in doubt.
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct ParticleSettings {
    /// The most particles of one emitter. Default: 4,096.
    pub max_per_emitter: usize,
    /// The most particles of all emitters together. One that collides or is attracted counts as
    /// eight. Default: 1,000,000.
    pub max_total: usize,
    /// The most chunk models of one emitter. Default: 128.
    pub max_chunks_per_emitter: usize,
    /// Seconds that the emitters of a room have run when it appears. Default: 10.
    pub room_prewarm: f32,
    /// Whether a model's scale applies to speed and gravity too, so that a scaled effect keeps
    /// its shape. Default: `false`; the games scale only sizes and the area of birth.
    pub scale_motion: bool,
    /// An emitter that moves faster than this many metres a second has been teleported, and
    /// leaves no particles on the way. Default: 200.
    pub teleport_speed: f32,
    /// Metres a second that particles drift in a wind of strength 1. Default: 1.
    pub wind_scale: f32,
    /// Multiplies the pull on particles that are attracted to a target. Default: 1.
    pub attraction_scale: f32,
    /// The alpha at and below which a cut-out particle is clear. Default: 0.35.
    pub cutout_threshold: f32,
    /// Multiplies the size of a splat. Default: 2, which reads its sizes as half-sizes.
    pub splat_scale: f32,
    /// The scale of a chunk model whose particle has size 1. Default: 1.
    pub chunk_scale: f32,
    /// Whether emitters that ask for it fade each flipbook cell into the next. Default: `true`.
    pub frame_blending: bool,
    /// Whether a keyed `detonate` value that rises above 0 counts as the event. Default: `true`.
    pub keyed_detonation: bool,
}

impl Default for ParticleSettings {
    fn default() -> Self {
        Self {
            max_per_emitter: 4096,
            max_total: 1_000_000,
            max_chunks_per_emitter: 128,
            room_prewarm: 10.0,
            scale_motion: false,
            teleport_speed: 200.0,
            wind_scale: 1.0,
            attraction_scale: 1.0,
            cutout_threshold: 0.35,
            splat_scale: 2.0,
            chunk_scale: 1.0,
            frame_blending: true,
            keyed_detonation: true,
        }
    }
}

/// Seconds, up to 60, that the emitters at and below this entity have run when they appear.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component)]
pub struct PrewarmParticles(pub f32);

/// Makes the emitters of this model repeat exactly. Without it the seed is the model's entity.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component)]
pub struct ParticleSeed(pub u64);

/// What lightning strikes and seeking particles fly to, in place of the model's own target.
///
/// Put it on one emitter's node, or on the model for all of its emitters.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component)]
pub struct ParticleTarget(#[entities] pub Entity);
