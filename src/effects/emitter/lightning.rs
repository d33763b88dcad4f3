//! Bolts: a slow bend, a fast flicker on top of it, and branches.
//!
//! No shape is stored. Each is drawn again from the seed and the number of the redraw, about the
//! line to the target, which is how a bolt follows its ends between redraws.

use glam::{Quat, Vec2, Vec3A};

use super::{
    context::{Context, Pose},
    motion::cubic,
    particles::{Detail, Particle, Particles},
    random::Random,
};

const MOST_POINTS: usize = 512;
const MOST_KNOTS: usize = 32;
const MOST_BRANCHES: u32 = 16;

/// Counts redraws that come at an interval.
#[derive(Debug, Default)]
struct Redraws {
    /// The fraction is the progress to the next one.
    count: f64,
    /// The bolt's length at the last one, which fixes how many points it has until the next.
    length: Option<f32>,
}

impl Redraws {
    fn advance(&mut self, redraws: f32, length: f32) {
        let before = self.number();
        self.count += f64::from(redraws);
        if self.number() != before || self.length.is_none() {
            self.length = Some(length);
        }
    }

    fn number(&self) -> u64 {
        self.count as u64
    }

    /// How many things there are on a share of the bolt.
    fn along(&self, per_metre: f32, share: f32) -> f32 {
        per_metre * share * self.length.unwrap_or(0.0)
    }
}

#[derive(Debug)]
pub(super) struct Lightning {
    random: Random,
    bends: Redraws,
    flickers: Redraws,
    age: f32,
    /// Where each bolt ends among the particles. The trunk comes first.
    pub ends: Vec<usize>,
}

/// The trunk or a branch.
struct Bolt {
    number: u64,
    from: Pose,
    to: Pose,
    /// Its length, as a share of the trunk's.
    share: f32,
    size: f32,
}

impl Lightning {
    pub fn new(random: &Random) -> Self {
        Self {
            random: random.stream(2),
            bends: Redraws::default(),
            flickers: Redraws::default(),
            age: 0.0,
            ends: Vec::new(),
        }
    }

    /// Replaces the particles with the points of the bolts.
    pub fn strike(
        &mut self,
        particles: &mut Particles,
        seconds: f32,
        branches: u32,
        smooth: bool,
        context: &Context,
    ) {
        particles.clear();
        self.ends.clear();
        let (from, Some(to)) = (context.placement.emitter, context.target) else {
            return;
        };
        let line = to.position - from.position;
        let parameters = &context.parameters.bolt;
        self.age += seconds;
        self.bends
            .advance(seconds / parameters.bend_seconds, line.length());
        self.flickers
            .advance(seconds / parameters.flicker_seconds, line.length());

        let trunk = Bolt {
            number: 0,
            from,
            to,
            share: 1.0,
            size: 1.0,
        };
        self.draw(particles, &trunk, smooth, context);
        let Some(last) = particles.len().checked_sub(1) else {
            return;
        };

        let across = trunk.frame();
        let mut random = self.random.stream(u64::MAX).stream(self.bends.number());
        for number in 1..=random.below(branches.min(MOST_BRANCHES) + 1) {
            let fork = random.between(0.0, 1.0);
            let position = particles.position[(fork * last as f32) as usize];
            let size = random.between(0.1, 0.9);
            let (end, share) = if size > 0.5 {
                (to.position, 1.0 - fork)
            } else {
                let aside = random.direction() * random.between(0.125, 0.5);
                let reach = Vec3A::from(aside.extend(random.between(0.25, 0.5)));
                (position + across * reach * line.length(), reach.length())
            };
            let branch = Bolt {
                number: number.into(),
                from: Pose {
                    position,
                    rotation: across,
                },
                to: Pose {
                    position: end,
                    ..to
                },
                share,
                size,
            };
            self.draw(particles, &branch, smooth, context);
        }
    }

    fn draw(&mut self, particles: &mut Particles, bolt: &Bolt, smooth: bool, context: &Context) {
        let parameters = &context.parameters.bolt;
        let inner = self.flickers.along(parameters.points_per_metre, bolt.share) as usize;
        let room = context.cap.saturating_sub(particles.len());
        let count = inner.saturating_add(2).min(MOST_POINTS).min(room);
        if count < 2 {
            return;
        }
        let random = self.random.stream(bolt.number);
        let knots = self
            .bends
            .along(parameters.knots_per_metre, bolt.share)
            .round() as usize;
        let bend = |number| Bend::new(bolt, knots, random.stream(0).stream(number), context);
        let newest = bend(self.bends.number());
        let previous = smooth.then(|| bend(self.bends.number().wrapping_sub(1)));

        let frame = bolt.frame();
        let spacing = bolt.from.position.distance(bolt.to.position) / count as f32;
        let mut flicker = random.stream(1).stream(self.flickers.number());
        let mut heading = flicker.angle();
        let seed = flicker.below(u32::MAX);
        for index in 0..count {
            let t = index as f32 / (count - 1) as f32;
            let u = index as f32 / count as f32;
            let mut position = newest.at(t);
            if let Some(previous) = &previous {
                position = previous
                    .at(t)
                    .lerp(position, self.bends.count.fract() as f32);
            }
            if index != 0 && index != count - 1 {
                heading += flicker.within(parameters.zigzag);
                let widest = 2.0 * u.min(1.0 - u) * parameters.flicker_radius * context.scale;
                let sideways = Vec2::from_angle(heading) * flicker.between(0.0, widest);
                let lengthways = flicker.within(0.5 * spacing * parameters.flicker_lengthways);
                position += frame * Vec3A::from(sideways.extend(lengthways));
            }
            particles.push(Particle {
                position,
                age: self.age,
                detail: Detail {
                    seed,
                    ..Detail::default()
                },
                ..Particle::default()
            });
            let ramps = &context.parameters.ramps;
            particles.color.push(ramps.color_at(u));
            particles
                .size
                .push(ramps.size_at(u) * (bolt.size * context.scale));
        }
        self.ends.push(particles.len());
    }
}

impl Bolt {
    /// An orientation whose Z points from one end to the other.
    fn frame(&self) -> Quat {
        let axis = self.from.z().normalize();
        let direction = (self.to.position - self.from.position).normalize_or(axis);
        Quat::from_rotation_arc(axis.into(), direction.into()) * self.from.rotation
    }
}

/// A smooth curve between the ends of a bolt.
struct Bend {
    /// A point and its forward handle, for both ends and each control point between them.
    knots: [(Vec3A, Vec3A); MOST_KNOTS + 2],
    spans: usize,
}

impl Bend {
    fn new(bolt: &Bolt, inner: usize, mut random: Random, context: &Context) -> Self {
        let parameters = &context.parameters.bolt;
        let (from, to) = (bolt.from.position, bolt.to.position);
        let handle = parameters.tangent_length * context.scale * bolt.share;
        let curve = [
            from,
            from + bolt.from.z() * handle,
            to + bolt.to.z() * handle,
            to,
        ];
        let frame = bolt.frame();
        let spans = inner.min(MOST_KNOTS) + 1;

        let mut knots = [Default::default(); MOST_KNOTS + 2];
        for (index, knot) in knots[..=spans].iter_mut().enumerate() {
            let t = index as f32 / spans as f32;
            // With these handles the spans add up to the very curve, until they are disturbed.
            let [first, second, third] = [0, 1, 2].map(|i| curve[i + 1] - curve[i]);
            let tangent = first.lerp(second, t).lerp(second.lerp(third, t), t);
            *knot = (cubic(curve, t), tangent / spans as f32);
            if index != 0 && index != spans {
                let mut aside = || frame * Vec3A::from(random.direction().extend(0.0));
                let (push, pivot) = (aside(), aside().normalize());
                knot.0 += push * random.between(0.0, parameters.bend_radius * context.scale);
                let swing = random.within(parameters.tangent_spread);
                knot.1 = Quat::from_axis_angle(pivot.into(), swing) * knot.1;
            }
        }
        Self { knots, spans }
    }

    fn at(&self, t: f32) -> Vec3A {
        let along = t * self.spans as f32;
        let span = (along as usize).min(self.spans - 1);
        let ((from, leaving), (to, arriving)) = (self.knots[span], self.knots[span + 1]);
        cubic(
            [from, from + leaving, to - arriving, to],
            along - span as f32,
        )
    }
}
