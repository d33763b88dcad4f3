//! The wind that sways dangly meshes and carries particles. See [`Wind`].

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use bevy_time::Time;
use bevy_transform::TransformSystems;
use glam::Vec3;

/// Seconds after which a gust has given way to an unrelated one.
const GUST_PERIOD: f64 = 2.0;
/// Metres between places whose gusts are unrelated.
const GUST_LENGTH: f64 = 8.0;
/// Seconds for which a spent blast is kept, since effects sample the whole of the last frame.
const BLAST_AFTERLIFE: f64 = 0.25;
/// The most blasts at once. Every swaying mesh and wind-borne particle visits each.
const MAX_BLASTS: usize = 64;

/// Adds the [`Wind`] resource and runs its clock.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WindPlugin;

impl Plugin for WindPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Wind>()
            .add_systems(PostUpdate, advance_wind.before(TransformSystems::Propagate));
    }
}

fn advance_wind(time: Res<Time>, mut wind: ResMut<Wind>) {
    wind.bypass_change_detection()
        .advance(time.delta_secs_f64());
}

/// The wind of the whole world: gusts, and the blasts of explosions. The default is a light breeze.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::effects::Wind;
/// fn storm(mut wind: ResMut<Wind>) {
///     wind.power = 2.0;
///     wind.blast(Vec3::ZERO, 6.0, 0.5);
/// }
/// ```
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Clone, Debug, Default)]
pub struct Wind {
    /// The strength of the strongest gust. The games' areas use 0, 1 and 2.
    pub power: f32,
    /// Where the wind blows to on average, in world space. Its length does not matter.
    pub direction: Vec3,
    /// The strength of a blast at its centre, in the units of [`power`](Self::power).
    pub blast_power: f32,
    /// Chooses the pattern of gusts.
    pub seed: u32,
    #[reflect(ignore)]
    now: f64,
    #[reflect(ignore)]
    blasts: Vec<Blast>,
}

impl Default for Wind {
    fn default() -> Self {
        Self::new(0.5)
    }
}

impl Wind {
    /// No gusts, as indoors. Blasts still act.
    pub const CALM: Self = Self::new(0.0);

    /// A wind of the given [`power`](Self::power), in the games' direction.
    pub const fn new(power: f32) -> Self {
        Self {
            power,
            direction: Vec3::new(1.0, 0.0, -1.0),
            blast_power: 5.0,
            seed: 0,
            now: 0.0,
            blasts: Vec::new(),
        }
    }

    /// Blows outwards from `center` for the next `seconds`, falling to nothing at `radius` metres.
    pub fn blast(&mut self, center: Vec3, radius: f32, seconds: f32) {
        if !(center.is_finite() && radius > 0.0 && seconds > 0.0) {
            return;
        }
        if self.blasts.len() == MAX_BLASTS {
            self.blasts.remove(0);
        }
        self.blasts.push(Blast {
            center,
            radius,
            start: self.now,
            end: self.now + f64::from(seconds),
        });
    }

    /// The wind at a place in the world, now.
    pub fn at(&self, position: Vec3) -> Vec3 {
        self.earlier_at(position, 0.0)
    }

    /// The wind a moment ago, so that steps inside a frame do not depend on the frame rate.
    pub(crate) fn earlier_at(&self, position: Vec3, seconds_ago: f32) -> Vec3 {
        let time = self.now - f64::from(seconds_ago);
        let blasts: Vec3 = self.blasts.iter().map(|b| b.at(position, time)).sum();
        let wind = self.gust(position, time) + blasts * self.blast_power;
        if wind.is_finite() { wind } else { Vec3::ZERO }
    }

    pub(crate) fn advance(&mut self, seconds: f64) {
        self.now += seconds;
        let now = self.now;
        self.blasts.retain(|b| now < b.end + BLAST_AFTERLIFE);
    }

    fn gust(&self, position: Vec3, time: f64) -> Vec3 {
        if self.power <= 0.0 {
            return Vec3::ZERO;
        }
        let along = self.direction.normalize_or_zero();
        let across = Vec3::Y.cross(along);
        // Gusts travel downwind, on a slant so that a row of plants does not bow as one.
        let travelled = f64::from(position.dot(along + 0.5 * across));
        let phase = time / GUST_PERIOD - travelled / GUST_LENGTH;
        let strength = noise(phase, self.seed);
        let veer = (2.0 * noise(phase + 0.5, !self.seed) - 1.0) * self.widest_veer();
        let (sin, cos) = veer.sin_cos();
        self.power * strength * (cos * along + sin * across)
    }

    /// 50 degrees at power 1 and 75 at power 2.
    fn widest_veer(&self) -> f32 {
        (25.0 + 25.0 * self.power.min(2.0)).to_radians()
    }
}

#[derive(Clone, Debug)]
struct Blast {
    center: Vec3,
    radius: f32,
    start: f64,
    end: f64,
}

impl Blast {
    fn at(&self, position: Vec3, time: f64) -> Vec3 {
        // The start is excluded so that the order of effects within a frame does not matter.
        if time <= self.start || time > self.end {
            return Vec3::ZERO;
        }
        let (outwards, distance) = (position - self.center).normalize_and_length();
        if distance == 0.0 {
            return Vec3::ZERO;
        }
        outwards * (1.0 - distance / self.radius).max(0.0)
    }
}

/// Smooth noise between 0 and 1 that takes a fresh value at each whole `phase`.
fn noise(phase: f64, seed: u32) -> f32 {
    let value = |cell: i64| fastrand::Rng::with_seed(cell as u64 ^ (u64::from(seed) << 32)).f32();
    let cell = phase.floor();
    let t = (phase - cell) as f32;
    let (from, to) = (value(cell as i64), value((cell + 1.0) as i64));
    from + (to - from) * t * t * (3.0 - 2.0 * t)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten minutes of wind at the origin, ten samples a second.
    fn record(mut wind: Wind) -> Vec<Vec3> {
        let sample = |_| {
            wind.advance(0.1);
            wind.at(Vec3::ZERO)
        };
        (0..6000).map(sample).collect()
    }

    #[test]
    fn gusts_are_level_and_span_their_power_and_veer() {
        for (power, widest) in [(1.0, 50.0), (2.0, 75.0)] {
            let gusts = record(Wind::new(power));
            let most = |f: fn(&Vec3) -> f32| gusts.iter().map(f).fold(0.0, f32::max);
            assert_eq!(most(|gust| gust.y.abs()), 0.0);
            let strongest = most(|gust| gust.length());
            assert!(strongest > 0.95 * power && strongest <= power);
            let veer = most(|gust| gust.angle_between(Vec3::new(1.0, 0.0, -1.0))).to_degrees();
            assert!(veer > 0.95 * widest && veer <= widest + 0.01, "{veer}");
        }
    }

    #[test]
    fn gusts_change_smoothly_and_repeat_for_a_seed() {
        let gusts = record(Wind::new(1.0));
        assert!(gusts.windows(2).all(|w| w[0].distance(w[1]) < 0.16));
        assert_eq!(gusts, record(Wind::new(1.0)));
        let mut reseeded = Wind::new(1.0);
        reseeded.seed = 1;
        assert_ne!(gusts, record(reseeded));
    }

    #[test]
    fn a_blast_blows_outwards_falls_linearly_and_ends() {
        let mut wind = Wind::CALM;
        wind.blast(Vec3::X, 4.0, 1.0);
        wind.advance(0.5);
        assert_eq!(wind.at(2.0 * Vec3::X), 3.75 * Vec3::X);
        assert_eq!(wind.at(Vec3::new(1.0, -2.0, 0.0)), -2.5 * Vec3::Y);
        assert_eq!(wind.at(6.0 * Vec3::X), Vec3::ZERO);
        wind.advance(0.6);
        assert_eq!(wind.at(2.0 * Vec3::X), Vec3::ZERO);
        assert_eq!(wind.earlier_at(2.0 * Vec3::X, 0.2), 3.75 * Vec3::X);
        wind.advance(1.0);
        assert!(wind.blasts.is_empty());
    }

    #[test]
    fn nonsense_gives_no_wind() {
        assert_eq!(Wind::new(f32::NAN).at(Vec3::ONE), Vec3::ZERO);
        assert_eq!(Wind::new(1.0).at(Vec3::INFINITY), Vec3::ZERO);
    }
}
