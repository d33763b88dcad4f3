//! Ignites and retracts a lightsaber by playing its clips.

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

use crate::{MdlAnimator, MdlInstance, MdlPlayback};

/// Whether a lightsaber's blade is out. Put it beside the [`MdlRoot`](crate::MdlRoot).
///
/// The model spawns in this state. A later change plays `powerup` or `powerdown`, starting from the blade's
/// present length.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::effects::Saber;
/// fn draw_weapon(mut saber: Single<&mut Saber>) {
///     saber.ignite();
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub enum Saber {
    /// Only the hilt shows.
    #[default]
    Retracted,
    /// The blade is out.
    Ignited,
}

impl Saber {
    /// Extends the blade, unless it is out.
    pub fn ignite(&mut self) {
        *self = Self::Ignited;
    }

    /// Draws the blade in, unless it is in.
    pub fn retract(&mut self) {
        *self = Self::Retracted;
    }

    /// Ignites a retracted blade and retracts an ignited one.
    pub fn toggle(&mut self) {
        *self = match self {
            Self::Retracted => Self::Ignited,
            Self::Ignited => Self::Retracted,
        };
    }

    /// The clip that leads to this state, and the one that holds it.
    fn clips(self) -> [&'static str; 2] {
        match self {
            Self::Retracted => ["powerdown", "off"],
            Self::Ignited => ["powerup", "powered"],
        }
    }
}

/// The state that a playback leads to, and how far it has come, from 0 to 1.
fn heading(playback: &MdlPlayback) -> Option<(Saber, f32)> {
    let length = playback
        .animation()
        .map_or(0.0, |animation| animation.length());
    let progress = playback.time() / length.max(f32::MIN_POSITIVE);
    match playback.name().to_ascii_lowercase().as_str() {
        "powerup" => Some((Saber::Ignited, progress)),
        "powerdown" => Some((Saber::Retracted, progress)),
        "powered" | "throwout" | "throwback" => Some((Saber::Ignited, 1.0)),
        "off" => Some((Saber::Retracted, 1.0)),
        _ => None,
    }
}

pub(super) fn play_clips(
    mut sabers: Query<
        (&Saber, Ref<MdlInstance>, &mut MdlAnimator),
        Or<(Changed<Saber>, Changed<MdlInstance>)>,
    >,
) {
    for (&wanted, instance, mut animator) in &mut sabers {
        let progress = match animator.base().and_then(heading) {
            Some((state, _)) if state == wanted => continue,
            Some((_, progress)) => Some(progress),
            // At rest the blade is in.
            None => (wanted == Saber::Ignited).then_some(1.0),
        };
        let [change, state] = wanted.clips();
        let length = instance
            .animation(change)
            .map(|animation| animation.length());
        let has_state = instance.animation(state).is_some();
        match progress.zip(length) {
            Some((progress, length)) if !(instance.is_added() && has_state) => {
                let playback = animator.start(change).set_fade(0.0);
                if progress < 1.0 {
                    playback.seek((1.0 - progress) * length);
                }
            }
            _ if has_state => {
                animator.play(state);
            }
            _ => {}
        }
    }
}
