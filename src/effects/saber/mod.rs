//! Lightsabers: ignition with [`Saber`], a light with [`SaberGlow`], and the trail of each [`Blade`].

mod blade;
mod fan;
mod glow;
mod history;
mod power;
mod trail;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

pub use self::blade::Blade;
pub use self::{glow::SaberGlow, power::Saber};
use crate::{MdlSystems, spawn::refresh_when_enabled};

/// Ignites each [`Saber`], lights each [`SaberGlow`] and draws the trail of each [`Blade`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaberPlugin;

impl Plugin for SaberPlugin {
    fn build(&self, app: &mut App) {
        refresh_when_enabled::<Saber>(app);
        refresh_when_enabled::<SaberGlow>(app);
        app.init_resource::<SaberSettings>()
            .register_required_components::<Blade, trail::Trail>()
            .add_observer(trail::remove_fan)
            .add_observer(glow::remove_lights)
            .add_systems(
                PostUpdate,
                (
                    (power::play_clips, glow::place_lights, trail::spawn_fans)
                        .after(MdlSystems::Spawn)
                        .before(MdlSystems::Animate),
                    trail::record_poses.in_set(MdlSystems::Simulate),
                    trail::draw_fans.in_set(MdlSystems::Draw),
                ),
            );
    }
}

/// Settings of the [`SaberPlugin`].
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaberSettings {
    /// How many seconds of a swing its trail shows, up to 1. With 0 there are no trails.
    pub trail_seconds: f32,
    /// A blade that moves more metres than this in a frame has teleported, and leaves no trail.
    pub teleport_distance: f32,
    /// Whether to build trails that no camera sees, as an app without a renderer may want.
    pub simulate_unseen: bool,
}

impl Default for SaberSettings {
    fn default() -> Self {
        Self {
            trail_seconds: 0.06,
            teleport_distance: 1.0,
            simulate_unseen: false,
        }
    }
}
