//! The component that holds a running emitter.

use bevy_color::Srgba;
use bevy_ecs::prelude::*;
use bevy_math::{Dir3, Ray3d};
use bevy_reflect::prelude::*;
use glam::{Vec2, Vec3, Vec3A};

use super::{
    ParticleSettings,
    context::{Contact, Context, Scene, Surroundings},
    parameters::Parameters,
    simulation::Simulation,
};
use crate::{
    effects::ParticleEmitter,
    walkmesh::{RayPurpose, RayQuery},
};

/// The living particles of the [`ParticleEmitter`] on this entity.
///
/// While there are cameras and none can see them, they are updated only about twice a second.
#[derive(Component, Debug, Default, Reflect)]
#[reflect(Component, Debug, Default)]
pub struct EmitterParticles {
    /// `None` until the model is in its place. Boxed, so that passing over idle emitters is quick.
    #[reflect(ignore)]
    pub(super) running: Option<Box<Running>>,
    #[reflect(ignore)]
    pub(super) detonating: bool,
    /// Whether it has no particles and makes none, and nothing about it has changed since.
    #[reflect(ignore)]
    pub(super) idle: bool,
    /// Whether a camera could see it in the last frame.
    #[reflect(ignore)]
    pub(super) seen: bool,
    /// The most particles that it has had, and so keeps memory for.
    #[reflect(ignore)]
    pub(super) peak: usize,
    /// The most that it may have in this frame.
    #[reflect(ignore)]
    pub(super) cap: usize,
}

impl EmitterParticles {
    /// How many there are. For lightning, the points of the bolts.
    pub fn len(&self) -> usize {
        self.running
            .as_ref()
            .map_or(0, |running| running.simulation.particles.len())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each particle, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = ParticleView> {
        self.running.iter().flat_map(|running| {
            let particles = &running.simulation.particles;
            (0..particles.len()).map(|index| {
                let [red, green, blue, alpha] = particles.color[index].to_array();
                ParticleView {
                    position: particles.position[index].into(),
                    velocity: particles.velocity[index].into(),
                    age: particles.age[index],
                    size: particles.size[index],
                    color: Srgba::new(red, green, blue, alpha),
                }
            })
        })
    }

    /// Sets off an explosion, as a clip's `detonate` event does. Other kinds of emitter ignore it.
    pub fn detonate(&mut self) {
        self.detonating = true;
    }
}

/// One of [`EmitterParticles`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParticleView {
    /// In the world.
    pub position: Vec3,
    /// In metres a second, without the wind and what carries it.
    pub velocity: Vec3,
    /// In seconds.
    pub age: f32,
    /// Width and height, in metres.
    pub size: Vec2,
    /// Before the texture, the tint and the model's fade.
    pub color: Srgba,
}

#[derive(Debug)]
pub(super) struct Running {
    pub simulation: Simulation,
    pub parameters: Parameters,
    pub surroundings: Surroundings,
}

impl Running {
    /// Runs `act` on the simulation, with all that it depends on.
    pub fn with<T>(
        &mut self,
        emitter: &ParticleEmitter,
        settings: &ParticleSettings,
        rays: &RayQuery,
        act: impl FnOnce(&mut Simulation, &Context) -> T,
    ) -> T {
        let scene = |from: Vec3A, to: Vec3A| {
            let (direction, length) = Dir3::new_and_length((to - from).into()).ok()?;
            let hit = rays.cast(
                Ray3d::new(from.into(), direction),
                length,
                RayPurpose::Bounce,
            )?;
            Some(Contact {
                fraction: hit.distance / length,
                normal: Vec3A::from(hit.normal).try_normalize()?,
            })
        };
        let context = Context {
            emitter,
            parameters: &self.parameters,
            settings,
            surroundings: self.surroundings,
            scene: (emitter.collides() && !rays.is_empty()).then_some(&scene as Scene),
        };
        act(&mut self.simulation, &context)
    }
}
