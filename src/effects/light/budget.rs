//! Chooses which lights shine and which cast shadows.

use std::cmp::Ordering;

use bevy_ecs::entity::Entity;
use glam::Vec3;

use super::{MdlLightSettings, falloff::Source, volume::Grid};

/// The games give an object three lights at most, and suns reach every object. WebGL2 has room
/// for only one.
const MAX_SUNS: usize = match bevy_pbr::MAX_DIRECTIONAL_LIGHTS {
    ..3 => bevy_pbr::MAX_DIRECTIONAL_LIGHTS,
    _ => 3,
};
/// Bevy's limit for one view.
const MAX_VOLUMES: usize = 8;
/// A light whose range ends more metres than this from every camera yields to any nearer one.
const NEAR: f32 = 30.0;

/// What stands for a light in Bevy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Point,
    /// It shines evenly on everything, as it does on the given place.
    Sun(Vec3),
    /// It lights all sides alike, through a volume of this shape.
    Volume(Grid),
    /// The same, through another light's volume.
    Baked,
}

/// How many irradiance volumes are ours to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Volumes {
    None,
    /// Without binding arrays Bevy binds one texture, and shows it in every volume.
    One,
    Many,
}

/// A light that would like to shine.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub entity: Entity,
    pub source: Source,
    pub kind: Kind,
    pub rank: Rank,
    pub casts_shadows: bool,
    pub chosen: bool,
}

/// How much a light matters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rank {
    hidden: bool,
    far: bool,
    priority: i32,
    /// At the camera that it lights most.
    strength: f32,
}

impl Rank {
    pub fn new(source: &Source, priority: i32, hidden: bool, cameras: &[Vec3]) -> Self {
        let distance = |camera: &&Vec3| camera.distance(source.position);
        let nearest = cameras
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let nearest = nearest.unwrap_or(&source.position);
        Self {
            hidden,
            far: distance(&nearest) > source.range() + NEAR,
            priority,
            strength: source.value_at(*nearest).abs().max_element(),
        }
    }

    fn best_first(&self, other: &Self) -> Ordering {
        let class = |rank: &Self| (rank.hidden, rank.far, rank.priority);
        (class(self).cmp(&class(other))).then(other.strength.total_cmp(&self.strength))
    }
}

/// Sets `chosen`, and clears `casts_shadows` beyond the budget.
pub(super) fn choose(candidates: &mut [Candidate], volumes: Volumes, settings: &MdlLightSettings) {
    candidates.sort_unstable_by(|a, b| a.rank.best_first(&b.rank).then(a.entity.cmp(&b.entity)));
    let (mut lights, mut shadows) = (settings.max_lights, settings.max_shadows);
    let (mut suns, mut volumes_left) = (MAX_SUNS, MAX_VOLUMES);
    for candidate in &mut *candidates {
        if matches!(candidate.kind, Kind::Volume(_)) && !take(&mut volumes_left) {
            candidate.kind = Kind::Point;
        }
        let has_room = !matches!(candidate.kind, Kind::Sun(_)) || take(&mut suns);
        candidate.chosen = has_room && take(&mut lights);
        candidate.casts_shadows = candidate.casts_shadows && candidate.chosen && take(&mut shadows);
    }
    if volumes == Volumes::One {
        share_one_volume(candidates);
    }
}

/// The best light's volume grows to hold the others. One that is too far away is a point light.
fn share_one_volume(candidates: &mut [Candidate]) {
    let mut shared: Option<&mut Grid> = None;
    for Candidate { kind, .. } in candidates {
        match (&mut shared, kind) {
            (None, Kind::Volume(own)) => shared = Some(own),
            (Some(shared), kind @ &mut Kind::Volume(own)) => {
                *kind = shared.join(own).map_or(Kind::Point, |joined| {
                    **shared = joined;
                    Kind::Baked
                });
            }
            _ => {}
        }
    }
}

fn take(left: &mut usize) -> bool {
    left.checked_sub(1).map(|rest| *left = rest).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A light of radius 5, `x` metres from a camera at the origin.
    fn lamp(x: u32, priority: i32) -> Candidate {
        let source = Source::new(Vec3::X * x as f32, Vec3::ONE, 5.0).unwrap();
        Candidate {
            entity: Entity::from_raw_u32(x).unwrap(),
            source,
            kind: Kind::Point,
            rank: Rank::new(&source, priority, false, &[Vec3::X * -500.0, Vec3::ZERO]),
            casts_shadows: true,
            chosen: false,
        }
    }

    /// The places of the lights that shine, and of those that cast shadows.
    fn outcome(mut candidates: Vec<Candidate>, max_lights: usize) -> [Vec<f32>; 2] {
        let settings = MdlLightSettings {
            max_lights,
            max_shadows: 1,
            ..Default::default()
        };
        choose(&mut candidates, Volumes::Many, &settings);
        let places = |keep: fn(&&Candidate) -> bool| {
            candidates
                .iter()
                .filter(keep)
                .map(|it| it.source.position.x)
                .collect()
        };
        [places(|it| it.chosen), places(|it| it.casts_shadows)]
    }

    #[test]
    fn priority_decides_before_strength_at_the_camera() {
        let lights = vec![lamp(3, 5), lamp(2, 5), lamp(20, 1), lamp(4, 5)];
        assert_eq!(outcome(lights, 3), [vec![20.0, 2.0, 3.0], vec![20.0]]);
    }

    #[test]
    fn distant_and_hidden_lights_yield_whatever_their_priority() {
        let mut hidden = lamp(1, 1);
        hidden.rank.hidden = true;
        let lights = vec![hidden, lamp(41, 1), lamp(39, 5)];
        assert_eq!(outcome(lights, 2), [vec![39.0, 41.0], vec![39.0]]);
    }

    #[test]
    fn only_three_suns_shine() {
        let sun = |x| Candidate {
            kind: Kind::Sun(Vec3::ZERO),
            ..lamp(x, 1)
        };
        let lights = (1..6).map(sun).chain([lamp(9, 5)]).collect();
        assert_eq!(outcome(lights, 64)[0], [1.0, 2.0, 3.0, 9.0]);
    }
}
