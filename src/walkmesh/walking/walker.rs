//! Moving a disc over the floor, in strides short enough to tell storeys apart.

use bevy_math::{FloatOrd, Vec2, Vec3};

use super::{
    floor::{Floor, GAP, STEP, Spot},
    footprint::Footprint,
    plan::{Contact, Wall, around, flat, raised},
};

/// The longest stride, in metres.
const STRIDE: f32 = 0.25;
/// The most strides of one step, which is then 4 km long.
const MOST_STRIDES: f32 = 16_000.0;
/// The rise for each metre of the steepest slope, which is of 60 degrees.
const STEEPEST: f32 = 1.75;
/// Even a point keeps this far from walls, so that rounding cannot take it through.
const LEAST_RADIUS: f32 = 0.005;
/// How far above a point its floor may be, and how far beside it.
const START_ABOVE: f32 = 0.5;
const START_BESIDE: f32 = 1.0;
/// How many walls one stride may slide along.
const MOST_SLIDES: usize = 6;
/// A walker stops once it has looked at this many walls and strides, whatever the walkmeshes are.
const MOST_WORK: usize = 20_000_000;

/// What a walker does at a wall.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AtWall {
    Slide,
    Stop,
}

pub(super) struct Walker<'a> {
    floor: &'a Floor,
    obstacles: &'a [Footprint],
    pub radius: f32,
    /// The walls round the stride that it takes.
    walls: Vec<Wall>,
    work: usize,
}

impl<'a> Walker<'a> {
    pub fn new(floor: &'a Floor, obstacles: &'a [Footprint], radius: f32) -> Self {
        Self {
            floor,
            obstacles,
            radius: radius.max(LEAST_RADIUS),
            walls: Vec::new(),
            work: 0,
        }
    }

    /// Counts some work. Returns whether it may go on.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work += work;
        self.work < MOST_WORK
    }

    /// The floor below a point, or else the nearest beside it.
    pub fn stand(&self, point: Vec3) -> Option<Spot> {
        let beside = |reach| self.floor.near(point, reach, START_ABOVE, Vec2::ZERO);
        // A point on the very edge of a bridge must not fall off it.
        (self.floor.at(point, START_ABOVE, START_ABOVE))
            .or_else(|| beside(GAP))
            .or_else(|| self.floor.at(point, f32::MAX, START_ABOVE))
            .or_else(|| beside(START_BESIDE))
            .filter(|_| point.is_finite())
    }

    /// The walls within `reach` of some feet that are at most `rise` above or below them.
    /// Obstacles count within their own height and `leeway`.
    pub fn look_around(&mut self, feet: Vec3, reach: f32, rise: f32, leeway: f32) -> &[Wall] {
        self.walls.clear();
        let is_level = |wall: &&Wall| (wall.height_near(flat(feet)) - feet.y).abs() <= rise;
        (self.walls).extend(
            self.floor
                .walls
                .within(around(feet, reach, rise))
                .filter(is_level),
        );
        for obstacle in self.obstacles {
            self.walls.extend(obstacle.walls_near(feet, reach, leeway));
        }
        self.work += 1 + self.walls.len();
        &self.walls
    }

    /// Where a step ends, and whether anything was in its way.
    pub fn walk(&mut self, mut spot: Spot, step: Vec2, at_wall: AtWall) -> (Spot, bool) {
        let length = step.as_dvec2().length();
        let direction = (step.as_dvec2() / length).as_vec2();
        if !direction.is_finite() {
            return (spot, false);
        }
        let length = (length as f32).min(STRIDE * MOST_STRIDES);
        let count = (length / STRIDE).ceil();
        let (stride, mut was_blocked) = (direction * (length / count), false);
        for _ in 0..count as usize {
            let (next, is_blocked) = self.stride(spot, stride, at_wall);
            let is_stuck = at_wall == AtWall::Stop
                || flat(next.position - spot.position).dot(direction) < 1e-6;
            (spot, was_blocked) = (next, was_blocked || is_blocked);
            if (is_blocked && is_stuck) || !self.spend(0) {
                return (spot, true);
            }
        }
        (spot, was_blocked)
    }

    fn stride(&mut self, from: Spot, stride: Vec2, at_wall: AtWall) -> (Spot, bool) {
        let length = stride.length();
        let rise = STEP + STEEPEST * (length + self.radius.min(STEP));
        self.look_around(from.position, 1.2 * length + self.radius + GAP, rise, 0.0);

        let (mut at, mut rest, mut is_blocked) = (flat(from.position), stride, false);
        for _ in 0..MOST_SLIDES {
            let Some(contact) = self.first_contact(at, rest) else {
                at += rest;
                break;
            };
            (at, is_blocked) = (at + rest * contact.fraction, true);
            rest = (rest * (1.0 - contact.fraction)).reject_from_normalized(contact.normal);
            if at_wall == AtWall::Stop || rest.dot(stride) <= 0.0 {
                break;
            }
            // Leaning away from the wall undoes rounding, and any overlap.
            rest +=
                contact.normal * (contact.depth.min(0.1 * rest.length()) + 1e-4 * rest.length());
        }

        let (point, rise) = (raised(at, from.position.y), STEP + STEEPEST * length);
        let across_crack = || {
            let spot = self.floor.near(point, GAP, rise, stride)?;
            (self.first_contact(at, flat(spot.position) - at).is_none()).then_some(spot)
        };
        match self.floor.at(point, rise, rise).or_else(across_crack) {
            Some(spot) => (spot, is_blocked),
            None => (from, true),
        }
    }

    fn first_contact(&self, from: Vec2, way: Vec2) -> Option<Contact> {
        let contacts = self
            .walls
            .iter()
            .filter_map(|wall| wall.stop(from, self.radius, way));
        contacts.min_by_key(|contact| FloatOrd(contact.fraction))
    }

    /// Moves a spot out of the walls that the walker would overlap there, as far as it can.
    pub fn step_clear(&mut self, mut spot: Spot) -> Spot {
        let radius = self.radius + LEAST_RADIUS;
        for _ in 0..MOST_SLIDES {
            let rise = STEP + STEEPEST * radius.min(STEP);
            let walls = self.look_around(spot.position, radius, rise, 0.0).iter();
            let touches = walls.filter_map(|wall| wall.touch(flat(spot.position), radius));
            let Some(deepest) = touches.max_by_key(|it| FloatOrd(it.depth)) else {
                break;
            };
            spot = self
                .walk(spot, deepest.normal * deepest.depth, AtWall::Slide)
                .0;
        }
        spot
    }
}
