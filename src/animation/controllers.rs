//! Turning and sliding bones on top of whatever plays.

use bevy_app::{App, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_math::{Quat, Vec3};
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use super::UnadjustedPose;
use crate::{
    MdlSystems, PartOf,
    animation::{BoneController, BoneControllers, ControlledBone},
    format::ControllerInput,
};

pub(super) fn plugin(app: &mut App) {
    app.register_required_components::<BoneControllers, MdlControls>()
        .register_required_components::<ControlledBone, UnadjustedPose>()
        .add_systems(PostUpdate, apply_controls.in_set(MdlSystems::AdjustPose));
}

/// Drives the [`BoneControllers`] of this entity's model: a head that turns, a mouth that opens.
///
/// An input that is not set adds nothing, and one that the model lacks is ignored.
///
/// ```
/// # use bevy_mdl::MdlControls;
/// let mut controls = MdlControls::default();
/// controls.set(0, 30_f32.to_radians()).set_mouth(0.5);
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct MdlControls {
    values: Vec<(ControllerInput, f32)>,
}

impl MdlControls {
    /// Sets a numbered input: radians for a controller that turns, and the game's units for one
    /// that slides. Each controller holds it within its own range.
    pub fn set(&mut self, input: u8, value: f32) -> &mut Self {
        self.replace(ControllerInput::Numbered(input), value)
    }

    /// Sets how far the mouth is open, from 0 to 1.
    pub fn set_mouth(&mut self, openness: f32) -> &mut Self {
        self.replace(ControllerInput::Mouth, openness)
    }

    /// What an input was set to.
    pub fn get(&self, input: ControllerInput) -> Option<f32> {
        (self.values.iter()).find_map(|&(own, value)| (own == input).then_some(value))
    }

    fn replace(&mut self, input: ControllerInput, value: f32) -> &mut Self {
        self.values.retain(|&(own, _)| own != input);
        self.values.push((input, value));
        self
    }

    fn offset(&self, controller: BoneController) -> Option<f32> {
        let BoneController { start, end, .. } = controller;
        let value = self.get(controller.input).filter(|v| v.is_finite())?;
        Some(match controller.input {
            ControllerInput::Mouth => start + (end - start) * value.clamp(0.0, 1.0),
            ControllerInput::Numbered(_) if controller.wraps => value,
            ControllerInput::Numbered(_) => value.clamp(start.min(end), start.max(end)),
        })
    }
}

fn apply_controls(
    mut bones: Query<(
        &ControlledBone,
        &PartOf,
        &mut UnadjustedPose,
        &mut Transform,
    )>,
    controls: Query<&MdlControls>,
) {
    for (bone, part, mut unadjusted, mut transform) in &mut bones {
        let Ok(controls) = controls.get(part.root) else {
            continue;
        };
        let offsets = (bone.channels).map(|c| c.and_then(|c| controls.offset(c)).unwrap_or(0.0));
        if offsets != [0.0; 6] {
            let (slide, turn) = (Vec3::from_slice(&offsets), Vec3::from_slice(&offsets[3..]));
            let adjusted = Transform {
                translation: transform.translation + slide,
                rotation: add_angles(transform.rotation, turn, bone.usual_yaw),
                scale: transform.scale,
            };
            unadjusted.adjust(&mut transform, adjusted);
        }
    }
}

/// Adds to each of the angles of a rotation `Rz · Ry · Rx`, without working them out.
fn add_angles(rotation: Quat, angles: Vec3, usual_yaw: f32) -> Quat {
    /// Below this the bone points so nearly along Z that its yaw is lost in rounding.
    const UPRIGHT: f32 = 1e-3;

    // The middle rotation is about Y as the yaw has turned it.
    let usual = Quat::from_rotation_z(usual_yaw) * Vec3::Y;
    let across = Vec3::Z.cross(rotation * Vec3::X);
    let pitch_axis = if across.length() > UPRIGHT {
        across.normalize() * across.dot(usual).signum()
    } else {
        usual
    };
    Quat::from_rotation_z(angles.z)
        * Quat::from_axis_angle(pitch_axis, angles.y)
        * rotation
        * Quat::from_rotation_x(angles.x)
}

#[cfg(test)]
mod tests {
    use std::f32::consts::FRAC_PI_2;

    use bevy_math::{EulerRot, vec3};

    use super::*;

    #[test]
    fn offsets_add_to_the_angles_not_to_the_rotation() {
        let rotation = |angles: Vec3| Quat::from_euler(EulerRot::ZYX, angles.z, angles.y, angles.x);
        let offsets = vec3(0.3, -0.7, 0.4);
        // An ordinary pitch, one that points along Z, and one that has gone over the top.
        for pitch in [0.5, FRAC_PI_2, 2.5] {
            let angles = vec3(0.9, pitch, 2.0);
            let sum = add_angles(rotation(angles), offsets, 2.0);
            assert!(sum.abs_diff_eq(rotation(angles + offsets), 1e-5), "{pitch}");
        }
    }
}
