//! How particles move. Wherever there is a closed form it is used, so that the length of a step
//! does not matter.

use glam::{Quat, Vec3A};

use super::{
    context::{Context, Placement, Pose},
    particles::{Particle, Particles},
};
use crate::effects::{ParticleCarrier, ParticleFacing, ParticleFlight};

/// The longest step for motion that has no closed form.
const LONGEST_STEP: f32 = 0.1;
const ATTRACTION_STEP: f32 = 1.0 / 120.0;
/// Enough for 30 frames a second. Slower frames must not be slowed further.
const MOST_ATTRACTION_STEPS: f32 = 4.0;
const SPEED_KEPT_IN_BOUNCE: f32 = 0.75;
const SETTLING_SPEED_SQUARED: f32 = 0.5;
const RESTING_HEIGHT: f32 = 0.02;
/// Keeps a bounced particle from hitting the same surface again where it stands.
const CLEARANCE: f32 = 0.001;
const MOST_BOUNCES_IN_A_STEP: usize = 4;

/// Whether the particles fly in plain arcs, which the fast loop handles.
pub(super) fn is_ballistic(context: &Context) -> bool {
    let emitter = context.emitter;
    emitter.flight == ParticleFlight::Free
        && emitter.facing != ParticleFacing::Streak
        && !emitter.collides()
        && !emitter.inherits_velocity
}

pub(super) fn longest_step(context: &Context) -> f32 {
    if is_ballistic(context) {
        f32::INFINITY
    } else {
        LONGEST_STEP
    }
}

/// The movement that a [`ParticleCarrier`] passes on to particles.
pub(super) struct Carry {
    from: Vec3A,
    to: Vec3A,
    turn: Option<Quat>,
}

impl Carry {
    pub fn between(from: &Placement, to: &Placement, carrier: ParticleCarrier) -> Option<Self> {
        let turns =
            carrier == ParticleCarrier::Emitter && from.emitter.rotation != to.emitter.rotation;
        let turn =
            turns.then(|| (to.emitter.rotation * from.emitter.rotation.inverse()).normalize());
        let (from, to) = match carrier {
            ParticleCarrier::World => return None,
            ParticleCarrier::ModelPosition => (from.model, to.model),
            ParticleCarrier::Emitter | ParticleCarrier::EmitterPosition => {
                (from.emitter.position, to.emitter.position)
            }
        };
        (turns || from != to).then_some(Self { from, to, turn })
    }

    fn apply(&self, particle: &mut Particle) {
        let detail = &mut particle.detail;
        if detail.resting_on.is_some() {
            return;
        }
        let turned = |vector| self.turn.map_or(vector, |turn| turn * vector);
        particle.position = self.to + turned(particle.position - self.from);
        detail.birthplace = self.to + turned(detail.birthplace - self.from);
        if let Some(turn) = self.turn {
            particle.velocity = turn * particle.velocity;
            detail.launch = (turn * detail.launch).normalize();
        }
    }
}

pub(super) fn carry_all(particles: &mut Particles, carry: Option<&Carry>) {
    if let Some(carry) = carry {
        particles.retain_mut(|particle| {
            carry.apply(particle);
            true
        });
    }
}

pub(super) fn advance_all(
    particles: &mut Particles,
    carry: Option<&Carry>,
    seconds: f32,
    context: &Context,
) {
    if !is_ballistic(context) {
        return particles.retain_mut(|particle| advance(particle, carry, seconds, context));
    }
    carry_all(particles, carry);
    let gain = context.acceleration() * seconds;
    let drift = (gain / 2.0 + context.wind) * seconds;
    for (position, velocity) in particles.position.iter_mut().zip(&mut *particles.velocity) {
        *position += *velocity * seconds + drift;
        *velocity += gain;
    }
    let turn = context.parameters.spin * seconds;
    for (age, angle) in particles.age.iter_mut().zip(&mut *particles.angle) {
        *age += seconds;
        *angle += turn;
    }
}

/// Carries, ages and moves one particle. False if it has reached its target.
pub(super) fn advance(
    particle: &mut Particle,
    carry: Option<&Carry>,
    seconds: f32,
    context: &Context,
) -> bool {
    // Being carried draws out a streak too: that is all a blaster bolt is.
    let start = particle.position;
    if let Some(carry) = carry {
        carry.apply(particle);
    }
    particle.age += seconds;
    if seconds <= 0.0 {
        return true;
    }
    if particle.detail.resting_on.is_some() {
        particle.detail.tail = Vec3A::ZERO;
        return true;
    }
    particle.angle += context.parameters.spin * seconds;
    match (context.emitter.flight, context.target) {
        (ParticleFlight::Bezier, Some(target)) => follow_curve(particle, &target, context),
        (ParticleFlight::Attracted, Some(target)) => {
            if !attract(particle, seconds, target.position, context) {
                return false;
            }
        }
        _ => fly(particle, seconds, context),
    }
    if context.emitter.facing == ParticleFacing::Streak {
        // The tail chases a head that moves evenly through the step.
        let lags = seconds / context.parameters.blur_seconds;
        let caught_up = -(-lags).exp_m1();
        let stretch = (start - particle.position) * (caught_up / lags.max(f32::MIN_POSITIVE));
        particle.detail.tail = particle.detail.tail * (1.0 - caught_up) + stretch;
    }
    true
}

fn coast(particle: &mut Particle, seconds: f32, context: &Context) {
    let gain = context.acceleration() * seconds;
    particle.position += (particle.velocity + gain / 2.0 + context.wind) * seconds;
    particle.velocity += gain;
    if context.emitter.inherits_velocity {
        // A velocity that decays by exp(-t) covers as many metres as it loses metres a second.
        let spent = particle.detail.inherited * -(-seconds).exp_m1();
        particle.position += spent;
        particle.detail.inherited -= spent;
    }
}

fn fly(particle: &mut Particle, mut seconds: f32, context: &Context) {
    if !context.emitter.collides() {
        return coast(particle, seconds, context);
    }
    for _ in 0..MOST_BOUNCES_IN_A_STEP {
        let before = *particle;
        coast(particle, seconds, context);
        let Some(contact) = context.contact(before.position, particle.position) else {
            return;
        };
        let path = particle.position - before.position;
        // Either side of a surface may be hit.
        let normal = contact.normal * -contact.normal.dot(path).signum();
        *particle = before;
        coast(particle, seconds * contact.fraction, context);
        particle.position = before.position + path * contact.fraction;
        seconds *= 1.0 - contact.fraction;
        if !bounce(particle, normal, context) {
            return;
        }
    }
}

/// False if the particle settles.
fn bounce(particle: &mut Particle, normal: Vec3A, context: &Context) -> bool {
    let Context {
        emitter,
        parameters,
        ..
    } = context;
    particle.velocity = particle.velocity.reflect(normal) * SPEED_KEPT_IN_BOUNCE;
    particle.velocity.y *= parameters.bounce;
    let too_slow = SETTLING_SPEED_SQUARED * context.motion_scale().powi(2);
    if emitter.bounces && parameters.bounce > 0.0 && particle.velocity.length_squared() >= too_slow
    {
        particle.position += normal * CLEARANCE;
        return true;
    }
    let bulk = match emitter.chunk {
        Some(_) => parameters.ramps.start_size().x * context.scale,
        None => 0.0,
    };
    particle.position += normal * (RESTING_HEIGHT + bulk);
    particle.velocity = Vec3A::ZERO;
    particle.detail.resting_on = Some(normal);
    false
}

/// False if the particle comes within the threshold of the target.
fn attract(particle: &mut Particle, seconds: f32, target: Vec3A, context: &Context) -> bool {
    let seeking = &context.parameters.seeking;
    let steps = (seconds / ATTRACTION_STEP)
        .ceil()
        .min(MOST_ATTRACTION_STEPS);
    let step = seconds / steps;
    let pull = seeking.pull * context.settings.attraction_scale * context.motion_scale();
    // Half the pull and damping on each side of the move makes the error second order.
    let damping = (-step / 2.0 / (1.0 + seeking.drag)).exp();
    let kick = |position: Vec3A| (target - position).normalize_or_zero() * (pull * step / 2.0);
    for _ in 0..steps as usize {
        let start = particle.position;
        particle.velocity = particle.velocity * damping + kick(start);
        fly(particle, step, context);
        if particle.detail.resting_on.is_some() {
            break;
        }
        particle.velocity = (particle.velocity + kick(particle.position)) * damping;

        let path = particle.position - start;
        let along = (target - start).dot(path) / path.length_squared().max(f32::MIN_POSITIVE);
        let nearest = start + path * along.clamp(0.0, 1.0);
        if nearest.distance(target) < seeking.threshold * context.scale {
            return false;
        }
    }
    true
}

fn follow_curve(particle: &mut Particle, target: &Pose, context: &Context) {
    let seeking = &context.parameters.seeking;
    let axis = context.placement.emitter.z() * context.scale;
    let (from, to) = (particle.detail.birthplace, target.position);
    let curve = [
        from,
        from + axis * seeking.handles[0],
        to - axis * seeking.handles[1],
        to,
    ];
    particle.position = cubic(curve, (particle.age / seeking.seconds).min(1.0));
}

pub(super) fn cubic([a, b, c, d]: [Vec3A; 4], t: f32) -> Vec3A {
    let s = 1.0 - t;
    a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
}
