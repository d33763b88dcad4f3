//! Playing animations by name: see [`MdlAnimator`].

mod animator;
mod bind;
mod clock;
mod controllers;
mod direct;
mod follow_bones;
mod frames;
mod gameplay;
mod graph;
mod handover;
mod hold;
mod host;
mod layers;
mod lips;
mod parameters;
mod playback;
mod pose;
mod queue;
mod rig;
mod root_motion;
mod rules;
mod scene;
mod torso;
mod torso_rig;

use bevy_animation::{AnimationPlayer, AnimationPlugin};
use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;

pub use animator::MdlAnimator;
pub use clock::MdlAnimationFinished;
pub use controllers::MdlControls;
pub use direct::{AlwaysPosed, PoseThrottle};
pub use follow_bones::MdlFollowBones;
pub(crate) use gameplay::BlendedMovement;
pub use gameplay::{Activity, LinearMovement, MdlTransition, MdlTransitions, NamedActivity};
pub(crate) use host::FollowsHost;
pub use parameters::MdlPoseParameters;
pub(crate) use parameters::{BlendParameter, BlendParameters};
pub use playback::MdlPlayback;
pub(crate) use pose::UnadjustedPose;
pub(crate) use rig::ControlledBone;
pub use rig::{AttachmentPoint, BoneController, BoneControllers, Hitbox, Hitboxes};
pub use root_motion::MdlRootMotion;
pub(crate) use rules::{PlaybackRule, PlaybackRules};
pub use torso::MdlTorsoTwist;
pub(crate) use torso_rig::TorsoRig;

use crate::{MdlRoot, MdlSystems};

/// Poses each model as its [`MdlAnimator`] asks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlAnimationPlugin;

impl Plugin for MdlAnimationPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<MdlAnimationSettings>()
            .add_plugins((
                controllers::plugin,
                direct::plugin,
                follow_bones::plugin,
                handover::plugin,
                root_motion::plugin,
                scene::plugin,
            ))
            .register_required_components::<MdlRoot, MdlAnimator>()
            .register_required_components::<MdlRoot, AnimationPlayer>()
            .add_systems(
                PostUpdate,
                (
                    (
                        scene::pass_requests_in,
                        pose::undo_adjustments,
                        pose::reset_to_rest,
                        bind::bind_requests,
                        parameters::steer_blends,
                        clock::advance_clocks,
                        host::follow_hosts,
                        hold::hold_unkeyed_properties,
                        direct::note_edited_clips,
                        direct::find_foreign_targets,
                        graph::update_graphs,
                        direct::mix_poses,
                        scene::pass_state_out,
                    )
                        .chain_ignore_deferred()
                        .in_set(MdlSystems::Animate),
                    (pose::apply_offsets, frames::show_frames).in_set(MdlSystems::AdjustPose),
                    (layers::lay_layers, torso::pose_torsos)
                        .chain()
                        .after(pose::apply_offsets)
                        .in_set(MdlSystems::AdjustPose),
                ),
            );
    }

    fn finish(&self, app: &mut App) {
        crate::schedule::supply::<AnimationPlugin>(app);
    }
}

/// Settings for every [`MdlAnimator`].
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlAnimationSettings {
    /// Whether animations start by themselves: `default` while nothing else plays, a room's loops,
    /// and the state that follows a change of state, as `powered` follows `powerup`. Default: true.
    pub autoplay: bool,
    /// Whether animations fade in over the time that their file gives. Default: true.
    pub cross_fade: bool,
    /// Poses unseen and distant models less often. Default: `None`, which poses all in every frame.
    #[reflect(default)]
    pub throttle: Option<PoseThrottle>,
    /// Has Bevy evaluate each animator's graph. The poses are the same, but take longer and are never
    /// throttled. Default: false.
    #[reflect(default)]
    pub evaluate_in_bevy: bool,
}

impl Default for MdlAnimationSettings {
    fn default() -> Self {
        Self {
            autoplay: true,
            cross_fade: true,
            throttle: None,
            evaluate_in_bevy: false,
        }
    }
}
