//! One clip on the legs and another on the torso, and the twist that aims the torso.
//!
//! The mix is in model space, so the torso keeps its own bearing whatever the pelvis does. Masking
//! parent-relative curves, as an animation graph would, gives another pose.

use bevy_animation::{AnimationClip, animated_field, animation_curves::AnimatedField};
use bevy_asset::Assets;
use bevy_ecs::prelude::*;
use bevy_math::{EulerRot, Quat, Vec3};
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use super::{MdlAnimator, UnadjustedPose};
use crate::{MdlInstance, MdlNode, animation::TorsoRig};

/// Turns a model's torso relative to its legs, in the space of the entity with the
/// [`MdlRoot`](crate::MdlRoot). Only Enemy Territory models have a torso.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::{MdlTorsoTwist, prelude::*};
/// fn run_and_aim(mut commands: Commands, asset_server: Res<AssetServer>) {
///     let mut animator = MdlAnimator::playing("alert_run_2h");
///     animator.play_overlay("firing_machinegun");
///     let soldier = asset_server.load("characters/temperate/allied/soldier.char");
///     commands.spawn((MdlRoot(soldier), animator, MdlTorsoTwist::aim(0.5, 0.1)));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlTorsoTwist(pub Quat);

impl MdlTorsoTwist {
    /// Aims so many radians to the left and upward.
    pub fn aim(yaw: f32, pitch: f32) -> Self {
        Self(Quat::from_euler(EulerRot::YXZ, yaw, pitch, 0.0))
    }
}

/// A bone in model space.
#[derive(Clone, Copy, Default)]
struct Bone {
    rotation: Quat,
    /// From its parent, or for a root from the origin.
    reach: Vec3,
}

impl Bone {
    /// Keeps this bone's length.
    fn towards(self, other: Self, share: f32, mix: fn(Quat, Quat, f32) -> Quat) -> Self {
        let (direction, length) = self.reach.normalize_and_length();
        let mixed = direction.lerp(other.reach.normalize_or(direction), share);
        Self {
            rotation: match share {
                0.0 => return self,
                1.0 => other.rotation,
                _ => mix(self.rotation, other.rotation, share),
            },
            reach: mixed.normalize_or(direction) * length,
        }
    }
}

/// Buffers that outlast the frame.
#[derive(Default)]
pub(super) struct Poses {
    legs: Vec<Bone>,
    torso: Vec<Bone>,
    overlay: Vec<Bone>,
    /// The rotation and the position of each bone.
    placed: Vec<(Quat, Vec3)>,
}

pub(super) fn pose_torsos(
    models: Query<(
        &TorsoRig,
        &MdlInstance,
        &MdlAnimator,
        Option<&MdlTorsoTwist>,
    )>,
    mut transforms: Query<(&mut Transform, Option<&mut UnadjustedPose>)>,
    clips: Res<Assets<AnimationClip>>,
    mut poses: Local<Poses>,
) {
    for (rig, instance, animator, twist) in &models {
        let mut overlays = animator
            .playbacks()
            .filter(|playback| playback.moves_torso() && playback.influence() > 0.0)
            .filter_map(|playback| Some((playback, clips.get(playback.animation()?.clip())?)))
            .peekable();
        let twist = twist
            .map(|twist| twist.0.normalize())
            .filter(|twist| twist.is_finite() && *twist != Quat::IDENTITY);
        let Some(nodes) = instance.model.nodes.get(..rig.weights.len()) else {
            continue;
        };
        if overlays.peek().is_none() && twist.is_none() {
            continue;
        }

        let shown = |index: usize| match transforms.get(instance.nodes[index]) {
            Ok((transform, _)) => *transform,
            Err(_) => nodes[index].rest,
        };
        let Poses {
            legs,
            torso,
            overlay,
            ..
        } = &mut *poses;
        to_model_space(nodes, legs, shown);
        torso.clone_from(legs);
        for (playback, clip) in overlays {
            to_model_space(nodes, overlay, |index| {
                sample(clip, &nodes[index], playback.time()).unwrap_or_else(|| shown(index))
            });
            for (below, &above) in torso.iter_mut().zip(&*overlay) {
                *below = below.towards(above, playback.influence(), Quat::slerp);
            }
        }
        poses.place(nodes, rig);
        if let Some(twist) = twist {
            let axes = instance.model.axes.rotation;
            poses.twist(rig, axes.inverse() * twist * axes);
        }

        for ((node, &entity), &(rotation, position)) in
            nodes.iter().zip(&instance.nodes).zip(&poses.placed)
        {
            if let Ok((mut transform, Some(mut unadjusted))) = transforms.get_mut(entity) {
                let (base, origin) = node
                    .parent
                    .map(|parent| poses.placed[parent])
                    .unwrap_or_default();
                let adjusted = transform
                    .with_rotation((base.inverse() * rotation).normalize())
                    .with_translation(base.inverse() * (position - origin));
                unadjusted.adjust(&mut transform, adjusted);
            }
        }
    }
}

pub(super) fn sample(clip: &AnimationClip, node: &MdlNode, time: f32) -> Option<Transform> {
    let translation =
        clip.sample_clamped(animated_field!(Transform::translation), node.target, time)?;
    let rotation = clip.sample_clamped(animated_field!(Transform::rotation), node.target, time)?;
    Some(Transform::from_translation(translation).with_rotation(rotation))
}

fn to_model_space(nodes: &[MdlNode], bones: &mut Vec<Bone>, local: impl Fn(usize) -> Transform) {
    bones.clear();
    for (index, node) in nodes.iter().enumerate() {
        let base = node
            .parent
            .map_or(Quat::IDENTITY, |parent| bones[parent].rotation);
        let local = local(index);
        bones.push(Bone {
            rotation: base * local.rotation,
            reach: base * local.translation,
        });
    }
}

impl Poses {
    /// Shares the bones out between the legs and the torso. Roots stay where the legs have them.
    fn place(&mut self, nodes: &[MdlNode], rig: &TorsoRig) {
        self.placed.clear();
        for (index, node) in nodes.iter().enumerate() {
            let legs = self.legs[index];
            let bone = legs.towards(self.torso[index], rig.weights[index], rig.mix_rotations);
            let position = node
                .parent
                .map_or(legs.reach, |parent| self.placed[parent].1 + bone.reach);
            self.placed.push((bone.rotation, position));
        }
    }

    /// The game applies the matrix `(1 - weight) I + weight T`. That gives the positions here. It
    /// also squashes, which a `Transform` cannot, so a bone takes the rotation nearest to it.
    fn twist(&mut self, rig: &TorsoRig, twist: Quat) {
        let centre = self.placed[rig.pivot].1;
        let (axis, angle) = twist.to_axis_angle();
        let (sin, cos) = angle.sin_cos();
        for ((rotation, position), &weight) in self.placed.iter_mut().zip(&*rig.weights) {
            let angle = (weight * sin).atan2(1.0 - weight + weight * cos);
            *rotation = Quat::from_axis_angle(axis, angle) * *rotation;
            *position = position.lerp(centre + twist * (*position - centre), weight);
        }
    }
}
