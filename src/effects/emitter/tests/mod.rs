//! Each rule of the simulation, against values worked out by hand.

mod appearance;
mod births;
mod lightning;
mod motion;
mod quads;
mod robustness;

use std::f32::consts::FRAC_PI_2;

use glam::{Quat, Vec3, Vec3A, Vec4};

use super::{
    ParticleSettings,
    context::{Context, Placement, Pose, Surroundings},
    parameters::Parameters,
    particles::{Particle, Particles},
    quads::Quad,
    random::Random,
    simulation::Simulation,
};
use crate::{
    effects::{Emission, ParticleEmitter},
    format::kotor::EmitterProperty::{self, *},
};

/// One emitter at the origin, pointing up.
struct Rig {
    emitter: ParticleEmitter,
    settings: ParticleSettings,
    surroundings: Surroundings,
    simulation: Simulation,
}

impl Rig {
    /// Particles are opaque and live 10 s unless `values` says otherwise.
    fn new(emission: Emission, values: &[(EmitterProperty, f32)]) -> Self {
        let emitter = Pose {
            position: Vec3A::ZERO,
            rotation: Quat::from_rotation_x(-FRAC_PI_2),
        };
        let mut rig = Self {
            emitter: ParticleEmitter {
                emission,
                ..ParticleEmitter::default()
            },
            settings: ParticleSettings::default(),
            surroundings: Surroundings {
                placement: Placement {
                    emitter,
                    model: Vec3A::ZERO,
                },
                scale: 1.0,
                cap: 4096,
                ..Surroundings::default()
            },
            simulation: Simulation::new(&Random::new(7), 0.0),
        };
        rig.set(&[(LifeExpectancy, 10.0), (AlphaStart, 1.0), (AlphaEnd, 1.0)]);
        rig.set(values);
        rig.step(0.0);
        rig
    }

    fn fountain(values: &[(EmitterProperty, f32)]) -> Self {
        Self::new(Emission::Fountain, values)
    }

    /// An explosion that has yet to go off.
    fn explosion(count: f32, values: &[(EmitterProperty, f32)]) -> Self {
        let mut rig = Self::new(
            Emission::Explosion {
                blast_radius: 0.0,
                blast_seconds: 0.0,
            },
            values,
        );
        rig.set(&[(Birthrate, count)]);
        rig
    }

    /// One particle of age 0.
    fn one(values: &[(EmitterProperty, f32)], adjust: impl FnOnce(&mut Self)) -> Self {
        let mut rig = Self::explosion(1.0, values);
        adjust(&mut rig);
        rig.step(0.0);
        rig.detonate();
        rig
    }

    fn set(&mut self, values: &[(EmitterProperty, f32)]) {
        for &(property, value) in values {
            self.emitter.values[property] = Some(Vec3::splat(value));
        }
    }

    fn pose(&mut self) -> &mut Pose {
        &mut self.surroundings.placement.emitter
    }

    fn aim_at(&mut self, target: [f32; 3]) {
        self.surroundings.target = Some(Pose {
            position: target.into(),
            ..*self.pose()
        });
    }

    fn with<T>(&mut self, act: impl FnOnce(&mut Simulation, &Context) -> T) -> T {
        let context = Context {
            emitter: &self.emitter,
            parameters: &Parameters::read(|property| self.emitter.values[property]),
            settings: &self.settings,
            surroundings: self.surroundings,
            scene: None,
        };
        act(&mut self.simulation, &context)
    }

    fn step(&mut self, seconds: f32) {
        self.with(|simulation, context| {
            simulation.wait(seconds, context);
            simulation.catch_up(false, context);
        });
    }

    fn detonate(&mut self) {
        self.with(|simulation, context| simulation.catch_up(true, context));
    }

    fn run(&mut self, seconds: f32, fps: f32) {
        for _ in 0..(seconds * fps).round() as usize {
            self.step(1.0 / fps);
        }
    }

    fn particles(&self) -> &Particles {
        &self.simulation.particles
    }

    fn count(&self) -> usize {
        self.particles().len()
    }

    fn oldest(&self) -> Particle {
        self.particles().get(0)
    }

    fn quads(&mut self) -> Vec<Quad> {
        let mut quads = Vec::new();
        self.with(|simulation, context| {
            super::quads::build(&mut quads, simulation, Vec4::ONE, context)
        });
        quads
    }
}

#[track_caller]
fn assert_within(found: impl Into<Vec3A>, expected: impl Into<Vec3A>, tolerance: f32) {
    let (found, expected) = (found.into(), expected.into());
    assert!(
        found.abs_diff_eq(expected, tolerance),
        "found {found}, expected {expected}"
    );
}

#[track_caller]
fn assert_at(found: impl Into<Vec3A>, expected: impl Into<Vec3A>) {
    assert_within(found, expected, 1e-3);
}

#[track_caller]
fn assert_near(found: f32, expected: f32) {
    assert!(
        (found - expected).abs() < 1e-3,
        "found {found}, expected {expected}"
    );
}

/// Checks that values stay within two limits and come within 5% of both.
#[track_caller]
fn assert_spans(values: impl IntoIterator<Item = f32>, low: f32, high: f32) {
    let extremes = |(least, most): (f32, f32), value: f32| (least.min(value), most.max(value));
    let (least, most) = values.into_iter().fold((f32::MAX, f32::MIN), extremes);
    let gaps = [least - low, high - most];
    let allowed = -1e-3..(high - low) * 0.05;
    assert!(
        gaps.iter().all(|gap| allowed.contains(gap)),
        "spans {least} to {most}"
    );
}
