//! Finding a path: A* over points beside the walls, with each leg tried by a walker.
//!
//! Nothing is prepared for a radius or a set of closed doors, so both can differ in every query.

use std::{cmp::Reverse, collections::BinaryHeap};

use bevy_math::{FloatOrd, IVec2, Vec2, Vec3};
use bevy_platform::collections::HashMap;

use super::{
    floor::Spot,
    plan::{Wall, flat},
    walker::{AtWall, Walker},
};

/// The distance between the points along a wall, and between those of the lattice on open ground.
const SPACING: f32 = 3.0;
/// The longest leg of the search, besides the walker's width. Smoothing joins legs.
const LEG: f32 = 5.0;
/// How much further than its radius a walker keeps from corners.
const MARGIN: f32 = 0.02;
/// Points that are this near to one another count as one.
const GRAIN: f32 = 0.02;
/// Spots at one point are on one storey if their heights differ by less than this.
const STOREY: f32 = 1.0;

/// The corners of a path, after `start` and up to `goal`.
pub(super) fn find(walker: &mut Walker, start: Spot, goal: Spot) -> Option<Vec<Vec3>> {
    let goal = walker.step_clear(goal);
    if reaches(walker, start, goal) {
        return Some(vec![goal.position]);
    }
    let mut path = search(walker, start, goal)?;
    // One pass can leave a corner that only the corner before it needed.
    for _ in 0..2 {
        path = without_needless_corners(walker, &path);
    }
    Some(path[1..].iter().map(|spot| spot.position).collect())
}

/// Walks straight to a point, if nothing is in the way.
fn go(walker: &mut Walker, from: Spot, to: Vec2) -> Option<Spot> {
    let (mut end, is_blocked) = walker.walk(from, to - flat(from.position), AtWall::Stop);
    // A crack between rooms may have carried it a little further.
    if !is_blocked && flat(end.position).distance(to) > GRAIN {
        end = walker.walk(end, to - flat(end.position), AtWall::Stop).0;
    }
    (!is_blocked).then_some(end)
}

fn is_same_storey(a: Spot, b: Spot) -> bool {
    (a.position.y - b.position.y).abs() < STOREY
}

fn reaches(walker: &mut Walker, from: Spot, to: Spot) -> bool {
    go(walker, from, flat(to.position)).is_some_and(|end| is_same_storey(end, to))
}

struct Visit {
    spot: Spot,
    before: Option<usize>,
    length: f32,
}

/// The heights at which each point has been reached.
#[derive(Default)]
struct Reached(HashMap<IVec2, Vec<f32>>);

impl Reached {
    fn key(point: Vec2) -> IVec2 {
        (point / GRAIN).round().as_ivec2()
    }

    fn has(&self, point: Vec2, height: f32) -> bool {
        let mut heights = self.0.get(&Self::key(point)).into_iter().flatten();
        heights.any(|known| (known - height).abs() < STOREY)
    }

    /// Returns whether it is new.
    fn add(&mut self, point: Vec2, height: f32) -> bool {
        let is_new = !self.has(point, height);
        if is_new {
            self.0.entry(Self::key(point)).or_default().push(height);
        }
        is_new
    }
}

/// A leg is tried only when it is the most promising, since most never are.
fn search(walker: &mut Walker, start: Spot, goal: Spot) -> Option<Vec<Spot>> {
    let target = flat(goal.position);
    let mut visits = vec![Visit {
        spot: start,
        before: None,
        length: 0.0,
    }];
    let (mut reached, mut legs, mut points) = (Reached::default(), BinaryHeap::new(), Vec::new());
    loop {
        let (index, visit) = (visits.len() - 1, &visits[visits.len() - 1]);
        let (here, height) = (flat(visit.spot.position), visit.spot.position.y);
        add_points_near(&mut points, walker, visit.spot, target);
        if !walker.spend(points.len()) {
            return None;
        }
        for point in points
            .drain(..)
            .filter(|&it| it == target || !reached.has(it, height))
        {
            let least = visit.length + here.distance(point) + point.distance(target);
            legs.push(Reverse((
                FloatOrd(least),
                index,
                point.to_array().map(FloatOrd),
            )));
        }
        let next = loop {
            let Reverse((_, before, point)) = legs.pop()?;
            let (from, point) = (&visits[before], Vec2::from(point.map(|it| it.0)));
            if point != target && reached.has(point, from.spot.position.y) {
                continue;
            }
            let Some(spot) = go(walker, from.spot, point) else {
                continue;
            };
            if point == target && is_same_storey(spot, goal) {
                let back = std::iter::successors(Some(from), |it| Some(&visits[it.before?]));
                let mut path = Vec::from_iter([goal].into_iter().chain(back.map(|it| it.spot)));
                path.reverse();
                return Some(path);
            }
            if reached.add(point, spot.position.y) {
                let length = from.length + flat(from.spot.position).distance(point);
                break Visit {
                    spot,
                    before: Some(before),
                    length,
                };
            }
        };
        visits.push(next);
    }
}

/// Adds the points within a leg of a spot: those beside walls, those of the lattice, and the goal.
fn add_points_near(points: &mut Vec<Vec2>, walker: &mut Walker, spot: Spot, goal: Vec2) {
    let (here, clearance) = (flat(spot.position), walker.radius + MARGIN);
    let reach = LEG + 2.0 * clearance;
    for wall in walker.look_around(spot.position, reach, LEG / 2.0, LEG / 2.0) {
        add_points_beside(points, wall, clearance, here);
    }
    let cell = (here / SPACING).round();
    for (x, y) in (-1..=1).flat_map(|x| (-1..=1).map(move |y| (x, y))) {
        points.push((cell + IVec2::new(x, y).as_vec2()) * SPACING);
    }
    points.push(goal);
    points.retain(|point| point.distance(here) <= reach);
}

/// Adds the points that lead round a wall's two ends, and those along it that are nearest to `here`.
fn add_points_beside(points: &mut Vec<Vec2>, wall: &Wall, clearance: f32, here: Vec2) {
    let along = wall.direction();
    let [start, end] = wall.0.map(|end| flat(end) + along.perp() * clearance);
    points.extend([start - along * clearance, end + along * clearance]);
    let nearest = ((here - start).dot(along) / SPACING).round();
    let distances = [-1.0, 0.0, 1.0].map(|offset| (nearest + offset) * SPACING);
    let on_wall = distances
        .into_iter()
        .filter(|&it| it > 0.0 && it < start.distance(end));
    points.extend(on_wall.map(|distance| start + along * distance));
}

fn without_needless_corners(walker: &mut Walker, path: &[Spot]) -> Vec<Spot> {
    let mut kept = vec![path[0]];
    for pair in path[1..].windows(2) {
        if !reaches(walker, kept[kept.len() - 1], pair[1]) {
            kept.push(pair[0]);
        }
    }
    kept.extend(path.last());
    kept
}
