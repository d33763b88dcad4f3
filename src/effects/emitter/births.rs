//! When and where particles are born.

use std::f32::consts::PI;

use glam::{Quat, Vec3A};

use super::{
    context::{Context, Step},
    motion::{self, Carry},
    particles::{Detail, Particle, Particles},
    random::Random,
};
use crate::effects::{Emission, ParticleCarrier};

/// A fountain's rate is varied at most this often.
const SHORTEST_SPELL: f64 = 1.0 / 240.0;
/// Lets a birth that is due at the very end of a step happen in it, whatever the rounding.
const SLACK: f64 = 1e-5;

#[derive(Debug)]
pub(super) struct Births {
    /// The source of each particle's own numbers.
    lots: Random,
    /// How many births have been due.
    serial: u64,
    /// The fraction of the next particle that has built up.
    due: f64,
    variations: Random,
    /// The share of the random birth rate that applies, from -1 to 1, and for how much longer.
    variation: f32,
    spell: f64,
}

impl Births {
    pub fn new(random: &Random) -> Self {
        Self {
            lots: random.stream(0),
            serial: 0,
            due: 0.0,
            variations: random.stream(1),
            variation: 0.0,
            spell: 0.0,
        }
    }

    /// Adds the particles that are born in a step, as they are at its end.
    pub fn step(&mut self, particles: &mut Particles, step: &Step, context: &Context) {
        match context.emitter.emission {
            Emission::Single { looping } => self.single(particles, looping, step, context),
            _ if context.parameters.birthrate < 1.0 => {}
            Emission::Fountain => self.fountain(particles, step, context),
            Emission::Trail => self.trail(particles, step, context),
            Emission::Explosion { .. } | Emission::Lightning { .. } => {}
        }
    }

    /// Adds an explosion's particles at the end of a step.
    pub fn burst(&mut self, particles: &mut Particles, step: &Step, context: &Context) {
        let room = context.cap.saturating_sub(particles.len());
        for _ in 0..room.min(context.parameters.birthrate as usize) {
            self.bear(particles, 1.0, step, context);
        }
    }

    fn single(&mut self, particles: &mut Particles, looping: bool, step: &Step, context: &Context) {
        let life = context.parameters.life;
        if context.parameters.birthrate.floor() == 0.0 {
            return particles.clear();
        }
        if particles.is_empty() {
            self.bear(particles, 0.0, step, context);
        }
        if let Some(&age) = particles.age.first()
            && looping
            && life > 0.0
            && age >= life
        {
            particles.clear();
            let since = (age % life / step.seconds).min(1.0);
            self.bear(particles, 1.0 - since, step, context);
        }
    }

    fn fountain(&mut self, particles: &mut Particles, step: &Step, context: &Context) {
        let parameters = context.parameters;
        let seconds = f64::from(step.seconds);
        // Thinning a stream that would pass the cap keeps it from coming in gusts.
        let fastest = match parameters.life.is_finite() {
            true => context.cap as f32 / parameters.life,
            false => f32::INFINITY,
        };
        let mut elapsed = 0.0;
        while elapsed < seconds {
            let mut until = seconds;
            if parameters.random_birthrate > 0.0 {
                if self.spell < 1e-9 {
                    self.variation = self.variations.within(1.0);
                    self.spell = f64::from(parameters.birthrate).recip().max(SHORTEST_SPELL);
                }
                until = seconds.min(elapsed + self.spell);
                self.spell -= until - elapsed;
            }
            let rate = parameters.birthrate + parameters.random_birthrate * self.variation;
            let count = f64::from(rate.min(fastest).max(0.0)) * (until - elapsed);
            self.spread(
                particles,
                count,
                [elapsed / seconds, until / seconds],
                step,
                context,
            );
            elapsed = until;
        }
    }

    fn trail(&mut self, particles: &mut Particles, step: &Step, context: &Context) {
        let mut path = step.to.emitter.position - step.from.emitter.position;
        if context.emitter.carrier == ParticleCarrier::ModelPosition {
            path -= step.to.model - step.from.model;
        }
        let count = f64::from(path.length()) * f64::from(context.parameters.birthrate);
        self.spread(particles, count, [0.0, 1.0], step, context);
    }

    /// Spreads `count` births evenly between two fractions of a step.
    fn spread(
        &mut self,
        particles: &mut Particles,
        count: f64,
        [from, to]: [f64; 2],
        step: &Step,
        context: &Context,
    ) {
        let (due, serial) = (self.due, self.serial);
        let whole = (due + count + SLACK).floor().max(0.0);
        self.due += count - whole;
        if whole < 1.0 || count <= 0.0 {
            return;
        }
        // Births so early in a long step that they are already dead cost nothing.
        let earliest = f64::from(1.0 - context.parameters.life / step.seconds);
        let dead = (due + (earliest - from) / (to - from) * count)
            .max(0.0)
            .min(whole) as u64;
        let room = context.cap.saturating_sub(particles.len()) as u64;
        self.serial = serial.wrapping_add(dead);
        for birth in (dead..whole as u64).take(room as usize) {
            let along = ((birth as f64 + 1.0 - due) / count).min(1.0);
            self.bear(
                particles,
                (from + (to - from) * along) as f32,
                step,
                context,
            );
        }
        self.serial = serial.wrapping_add(whole as u64);
    }

    /// Adds a particle that is born at a fraction of a step.
    fn bear(&mut self, particles: &mut Particles, when: f32, step: &Step, context: &Context) {
        let Context {
            emitter,
            parameters,
            ..
        } = context;
        let mut random = self.lots.stream(self.serial);
        self.serial = self.serial.wrapping_add(1);
        let placement = step.from.lerp(&step.to, when);

        let area = parameters.half_area * context.scale;
        let offset = Vec3A::new(random.within(area.x), random.within(area.y), 0.0);
        let position = placement.emitter.position + placement.emitter.rotation * offset;
        let mut launch = placement.emitter.rotation;
        if parameters.half_spread > 0.0 {
            let tilt = Quat::from_rotation_x(random.between(0.0, parameters.half_spread));
            launch *= Quat::from_rotation_z(random.angle()) * tilt;
        }
        if let Some(eye) = context.eye {
            launch = steer_clear(launch, eye - position, emitter.dead_space);
        }
        let speed = parameters.speed + random.within(parameters.random_speed);
        let path = step.to.emitter.position - step.from.emitter.position;
        let inherits = emitter.inherits_velocity && step.seconds > f32::EPSILON;

        let mut particle = Particle {
            position,
            velocity: launch * Vec3A::Z * (speed * context.motion_scale()),
            detail: Detail {
                launch,
                birthplace: position,
                inherited: if inherits {
                    path / step.seconds
                } else {
                    Vec3A::ZERO
                },
                seed: random.below(u32::MAX),
                ..Detail::default()
            },
            ..Particle::default()
        };
        let carry = Carry::between(&placement, &step.to, emitter.carrier);
        let age = step.seconds * (1.0 - when);
        if particles.len() < context.cap
            && motion::advance(&mut particle, carry.as_ref(), age, context)
        {
            particles.push(particle);
        }
    }
}

/// Turns a launch to the edge of the cone round `sight`, if it is inside.
fn steer_clear(launch: Quat, sight: Vec3A, half_angle: f32) -> Quat {
    let (direction, sight) = (launch * Vec3A::Z, sight.normalize_or_zero());
    let lacking = half_angle - direction.dot(sight).clamp(-1.0, 1.0).acos();
    if sight == Vec3A::ZERO || half_angle >= PI || lacking <= 0.0 {
        return launch;
    }
    let axis = sight.cross(direction).normalize_or(launch * Vec3A::X);
    Quat::from_axis_angle(axis.into(), lacking) * launch
}
