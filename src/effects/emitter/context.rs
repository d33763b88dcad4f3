//! Everything outside the particles that a step depends on.

use std::ops::Deref;

use glam::{Affine3A, Mat3A, Quat, Vec3A};

use super::{ParticleSettings, parameters::Parameters};
use crate::effects::{Emission, ParticleEmitter, ParticleFlight};

/// A position and an orientation in the world.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Pose {
    pub position: Vec3A,
    pub rotation: Quat,
}

impl Pose {
    /// Keeps Z, the direction of launch, through any scale, mirroring or shear.
    pub fn of(transform: &Affine3A) -> Self {
        let z = transform.z_axis.normalize_or(Vec3A::Y);
        let y = z.cross(transform.x_axis).try_normalize();
        let y = y.unwrap_or_else(|| z.any_orthonormal_vector());
        Self {
            position: transform.translation,
            rotation: Quat::from_mat3a(&Mat3A::from_cols(y.cross(z), y, z)).normalize(),
        }
    }

    pub fn z(&self) -> Vec3A {
        self.rotation * Vec3A::Z
    }
}

/// Where an emitter and its model are at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Placement {
    pub emitter: Pose,
    pub model: Vec3A,
}

impl Placement {
    pub fn lerp(&self, to: &Self, t: f32) -> Self {
        if self == to || t >= 1.0 {
            return *to;
        }
        Self {
            emitter: Pose {
                position: self.emitter.position.lerp(to.emitter.position, t),
                rotation: self.emitter.rotation.slerp(to.emitter.rotation, t),
            },
            model: self.model.lerp(to.model, t),
        }
    }
}

/// A stretch of time, and the way that the emitter goes in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub seconds: f32,
    pub from: Placement,
    pub to: Placement,
}

/// Where a particle's path meets the scene.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    /// How far along the path, from 0 to 1.
    pub fraction: f32,
    pub normal: Vec3A,
}

/// Finds the first contact on the way from one point to another.
pub(super) type Scene<'a> = &'a dyn Fn(Vec3A, Vec3A) -> Option<Contact>;

/// What the rest of the world means to an emitter in this frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Surroundings {
    pub placement: Placement,
    /// The model's overall scale.
    pub scale: f32,
    pub target: Option<Pose>,
    pub wind: Vec3A,
    /// The nearest camera, if the emitter has a dead space.
    pub eye: Option<Vec3A>,
    /// The most particles that there may be.
    pub cap: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub emitter: &'a ParticleEmitter,
    pub parameters: &'a Parameters,
    pub settings: &'a ParticleSettings,
    pub surroundings: Surroundings,
    /// Without a scene, particles bounce on the level of the model's root.
    pub scene: Option<Scene<'a>>,
}

impl Deref for Context<'_> {
    type Target = Surroundings;

    fn deref(&self) -> &Surroundings {
        &self.surroundings
    }
}

impl Context<'_> {
    pub fn motion_scale(&self) -> f32 {
        if self.settings.scale_motion {
            self.scale
        } else {
            1.0
        }
    }

    pub fn acceleration(&self) -> Vec3A {
        Vec3A::NEG_Y * (self.parameters.fall * self.motion_scale())
    }

    pub fn contact(&self, from: Vec3A, to: Vec3A) -> Option<Contact> {
        if let Some(scene) = self.scene {
            return scene(from, to);
        }
        let floor = self.placement.model.y;
        (from.y >= floor && to.y < floor).then(|| Contact {
            fraction: (from.y - floor) / (from.y - to.y),
            normal: Vec3A::Y,
        })
    }
}

impl ParticleEmitter {
    pub(super) fn is_lightning(&self) -> bool {
        matches!(self.emission, Emission::Lightning { .. })
    }

    pub(super) fn needs_target(&self) -> bool {
        self.flight != ParticleFlight::Free || self.is_lightning()
    }

    /// How many plain particles one of its own counts as in the budget, going by the work of a step.
    pub(super) fn cost(&self) -> usize {
        if self.collides() || self.flight == ParticleFlight::Attracted {
            8
        } else {
            1
        }
    }

    pub(super) fn collides(&self) -> bool {
        self.bounces || self.splats
    }
}
