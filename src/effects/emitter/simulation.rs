//! One emitter's particles through time: plain code, with no ECS and no drawing.

use glam::Vec3A;

use super::{
    births::Births,
    context::{Context, Placement, Step},
    lightning::Lightning,
    motion::{self, Carry},
    particles::Particles,
    random::Random,
};
use crate::effects::{Emission, ParticleFlight};

/// The most time that one update makes up for.
const LONGEST_UPDATE: f32 = 60.0;
/// A move shorter than this is never a teleport, however brief the frame.
const SHORTEST_TELEPORT: f32 = 2.0;
/// Particles that get this far from the origin are given up, well before numbers overflow.
const EDGE_OF_THE_WORLD: f32 = 1e9;

/// A ball around particles and their sprites.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounds {
    pub center: Vec3A,
    pub radius: f32,
}

#[derive(Debug)]
pub(super) struct Simulation {
    pub particles: Particles,
    pub bounds: Bounds,
    births: Births,
    lightning: Lightning,
    /// Where the emitter was when the particles were last brought up to date.
    simulated: Option<Placement>,
    /// Where it has got to since, and in how many seconds.
    latest: Placement,
    owed: f32,
    /// How much time may be owed while the emitter is unseen.
    patience: f32,
    /// Whether a frame has passed since, if only a paused one that changed the emitter's values.
    behind: bool,
    top_speed: f32,
}

impl Simulation {
    /// The first update runs `prewarm` seconds more.
    pub fn new(random: &Random, prewarm: f32) -> Self {
        Self {
            particles: Particles::default(),
            bounds: Bounds::default(),
            births: Births::new(random),
            lightning: Lightning::new(random),
            simulated: None,
            latest: Placement::default(),
            owed: prewarm.max(0.0),
            // Varied, so that the emitters of an area do not all catch up in one frame.
            patience: random.stream(3).between(0.4, 0.6),
            behind: false,
            top_speed: 0.0,
        }
    }

    /// Lets time pass, without moving the particles yet.
    pub fn wait(&mut self, seconds: f32, context: &Context) {
        let now = context.placement;
        let farthest = SHORTEST_TELEPORT.max(context.settings.teleport_speed * seconds);
        if self.simulated.is_none() {
            self.simulated = Some(now);
        } else if now
            .emitter
            .position
            .distance_squared(self.latest.emitter.position)
            > farthest * farthest
        {
            let before = self.latest;
            let mut earlier = *context;
            earlier.surroundings.placement = before;
            self.catch_up(false, &earlier);
            let carry = Carry::between(&before, &now, context.emitter.carrier);
            motion::carry_all(&mut self.particles, carry.as_ref());
            self.measure(context);
            self.simulated = Some(now);
        }
        self.latest = now;
        self.owed += seconds;
        self.behind = true;
    }

    /// Whether there are no particles, and none will come without a detonation.
    pub fn is_idle(&self, context: &Context) -> bool {
        let birthrate = context.parameters.birthrate;
        let emits = match context.emitter.emission {
            Emission::Fountain | Emission::Trail => birthrate >= 1.0,
            Emission::Single { .. } => birthrate.floor() != 0.0,
            Emission::Explosion { .. } => false,
            Emission::Lightning { .. } => context.target.is_some(),
        };
        self.particles.is_empty() && !emits
    }

    /// Forgets the time that has passed, which is all that an idle emitter needs.
    pub fn skip(&mut self) {
        self.simulated = Some(self.latest);
        self.owed = 0.0;
        self.behind = false;
    }

    pub fn is_behind(&self) -> bool {
        self.behind
    }

    /// Whether it should catch up even though nobody is looking.
    pub fn is_overdue(&self) -> bool {
        self.owed >= self.patience
    }

    /// A ball that the particles would still be in after catching up.
    pub fn reach(&self, context: &Context) -> Bounds {
        let parameters = context.parameters;
        let center = self.latest.emitter.position;
        let start = self.simulated.unwrap_or(self.latest);
        let moved =
            center.distance(start.emitter.position) + self.latest.model.distance(start.model);

        let mut radius = parameters.half_area.abs().element_sum() * context.scale;
        if !self.particles.is_empty() {
            radius = radius
                .max(self.bounds.center.distance(start.emitter.position) + self.bounds.radius);
        }
        let mut acceleration = context.acceleration().y.abs();
        if let Some(target) = context.target {
            let (bolt, seeking) = (&parameters.bolt, &parameters.seeking);
            let [leaving, arriving] = seeking.handles;
            let strays = [
                bolt.flicker_radius,
                bolt.bend_radius,
                bolt.tangent_length,
                leaving,
                arriving,
            ];
            let stray = strays.map(f32::abs).iter().sum::<f32>() * context.scale;
            // A branch may start at the target and run on for most of the bolt's length.
            radius = radius.max(2.0 * (target.position.distance(center) + stray));
            acceleration +=
                (seeking.pull * context.settings.attraction_scale * context.motion_scale()).abs();
        }
        let launch = (parameters.speed.abs() + parameters.random_speed) * context.motion_scale();
        let speed = self.top_speed.max(launch) + context.wind.length();
        let drift = (speed + acceleration * self.owed / 2.0) * self.owed;
        Bounds {
            center,
            radius: radius + 2.0 * moved + drift + sprite_radius(context),
        }
    }

    /// Brings the particles up to date, and then sets off an explosion if `detonate` says so.
    pub fn catch_up(&mut self, detonate: bool, context: &Context) {
        let whole = Step {
            seconds: self.owed.min(LONGEST_UPDATE),
            from: self.simulated.unwrap_or(self.latest),
            to: self.latest,
        };
        self.skip();
        if let Emission::Lightning { branches, smooth } = context.emitter.emission {
            self.lightning.strike(
                &mut self.particles,
                whole.seconds,
                branches,
                smooth,
                context,
            );
        } else if context.emitter.flight != ParticleFlight::Free && context.target.is_none() {
            self.particles.clear();
        } else {
            self.lightning.ends.clear();
            self.run(&whole, context);
            if detonate {
                self.births.burst(&mut self.particles, &whole, context);
            }
            self.apply_ramps(context);
        }
        self.measure(context);
    }

    /// Where each ribbon ends among the particles.
    pub fn ribbon_ends(&self) -> impl Iterator<Item = usize> {
        let bolts = &self.lightning.ends;
        let whole = bolts.is_empty().then_some(self.particles.len());
        bolts.iter().copied().chain(whole)
    }

    fn run(&mut self, whole: &Step, context: &Context) {
        let ages_out = !matches!(context.emitter.emission, Emission::Single { .. });
        let steps = (whole.seconds / motion::longest_step(context))
            .ceil()
            .max(1.0);
        let mut step = Step {
            seconds: whole.seconds / steps,
            from: whole.from,
            to: whole.from,
        };
        for number in 1..=steps as usize {
            step.from = step.to;
            step.to = whole.from.lerp(&whole.to, number as f32 / steps);
            if ages_out {
                self.particles
                    .remove_as_old_as(context.parameters.life - step.seconds);
            }
            let carry = Carry::between(&step.from, &step.to, context.emitter.carrier);
            motion::advance_all(&mut self.particles, carry.as_ref(), step.seconds, context);
            self.births.step(&mut self.particles, &step, context);
        }
    }

    fn apply_ramps(&mut self, context: &Context) {
        let Particles {
            age,
            detail,
            color,
            size,
            ..
        } = &mut self.particles;
        let (ramps, per_life) = (&context.parameters.ramps, context.parameters.per_life());
        color.clear();
        color.extend(age.iter().map(|age| ramps.color_at(age * per_life)));
        size.clear();
        if context.emitter.splats {
            let scale = context.scale * context.settings.splat_scale;
            size.extend(detail.iter().map(|detail| match detail.resting_on {
                Some(_) => ramps.end_size() * scale,
                None => ramps.start_size() * scale,
            }));
        } else {
            size.extend(
                age.iter()
                    .map(|age| ramps.size_at(age * per_life) * context.scale),
            );
        }
    }

    fn measure(&mut self, context: &Context) {
        let particles = &self.particles;
        let (mut low, mut high, mut fastest) = (Vec3A::MAX, Vec3A::MIN, Vec3A::ZERO);
        // Unlike the least and the greatest, a sum shows any NaN.
        let mut sum = Vec3A::ZERO;
        for (&position, velocity) in particles.position.iter().zip(&*particles.velocity) {
            (low, high) = (low.min(position), high.max(position));
            fastest = fastest.max(velocity.abs());
            sum += position;
        }
        self.top_speed = fastest.length();
        if !motion::is_ballistic(context) {
            let mut inherited = 0.0_f32;
            for (position, detail) in particles.position.iter().zip(&*particles.detail) {
                (low, high) = (
                    low.min(position + detail.tail),
                    high.max(position + detail.tail),
                );
                inherited = inherited.max(detail.inherited.length_squared());
            }
            self.top_speed += inherited.sqrt();
        }
        if sum.is_finite() && low.abs().max(high.abs()).max_element() < EDGE_OF_THE_WORLD {
            let radius = low.distance(high) / 2.0 + sprite_radius(context);
            self.bounds = Bounds {
                center: low.midpoint(high),
                radius,
            };
        } else {
            self.particles.clear();
            self.lightning.ends.clear();
            self.top_speed = 0.0;
        }
    }
}

/// How far a corner can be from its particle. Streaks and ribbons reach a whole width to the side.
fn sprite_radius(context: &Context) -> f32 {
    let splat = if context.emitter.splats {
        context.settings.splat_scale
    } else {
        1.0
    };
    context.parameters.ramps.largest_size() * context.scale * splat * 1.1
}
