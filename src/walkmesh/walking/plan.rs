//! Geometry as seen from above, where walking is worked out.

use bevy_math::{Vec2, Vec3, bounding::Aabb3d};

use crate::walkmesh::tree::Tree;

/// A disc this much further from a wall than its radius still touches it.
const TOUCH: f32 = 1e-4;

/// Keeps a triangle that faces up counter-clockwise.
pub(super) fn flat(point: Vec3) -> Vec2 {
    Vec2::new(point.x, -point.z)
}

pub(super) fn raised(point: Vec2, y: f32) -> Vec3 {
    Vec3::new(point.x, y, -point.y)
}

/// A box that reaches this far sideways, and this far up and down.
pub(super) fn around(center: Vec3, sideways: f32, upwards: f32) -> Aabb3d {
    let reach = Vec3::new(sideways, upwards, sideways);
    between(center - reach, center + reach)
}

/// Unlike Bevy's constructors, this takes any numbers.
pub(super) fn between(min: Vec3, max: Vec3) -> Aabb3d {
    Aabb3d {
        min: min.into(),
        max: max.into(),
    }
}

/// Things with a tree of their boxes.
pub(super) struct Indexed<T> {
    items: Vec<T>,
    tree: Tree,
}

impl<T> Indexed<T> {
    pub fn new(items: Vec<T>, corners: impl Fn(&T) -> [Vec3; 3]) -> Self {
        let tree = Tree::new((0..).zip(items.iter().map(corners)));
        Self { items, tree }
    }

    pub fn all(&self) -> &[T] {
        &self.items
    }

    pub fn within(&self, bounds: Aabb3d) -> impl Iterator<Item = &T> {
        let overlaps =
            move |it: &Aabb3d| it.min.cmple(bounds.max).all() && it.max.cmpge(bounds.min).all();
        self.tree.search(overlaps).map(|index| &self.items[index])
    }
}

/// A triangle that faces up.
#[derive(Clone, Copy)]
pub(super) struct Tile(pub [Vec3; 3]);

impl Tile {
    /// The share that each corner has in a point. All are positive inside.
    pub fn weights(&self, point: Vec2) -> Vec3 {
        let [a, b, c] = self.0.map(|corner| flat(corner) - point);
        Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / (b - a).perp_dot(c - a)
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.weights(point).cmpge(Vec3::ZERO).all()
    }

    /// Of its plane.
    pub fn height(&self, point: Vec2) -> f32 {
        let [a, b, c] = self.0;
        a.y + self
            .weights(point)
            .dot(Vec3::new(0.0, b.y - a.y, c.y - a.y))
    }

    pub fn edges(&self) -> [[Vec3; 2]; 3] {
        let [a, b, c] = self.0;
        [[a, b], [b, c], [c, a]]
    }

    /// The point of it that is nearest to one outside, a little way in.
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        const INSET: f32 = 0.002;
        let on_edges = self
            .edges()
            .map(|edge| nearest_on(edge.map(|it| flat(it) - point)));
        let nearer = |a: Vec2, b: Vec2| {
            if a.length_squared() <= b.length_squared() {
                a
            } else {
                b
            }
        };
        let center = flat(self.0.iter().sum::<Vec3>() / 3.0);
        (point + nearer(nearer(on_edges[0], on_edges[1]), on_edges[2])).move_towards(center, INSET)
    }
}

/// The point of a segment that is nearest to the origin.
pub(super) fn nearest_on([a, b]: [Vec2; 2]) -> Vec2 {
    let along = -a.dot(b - a) / a.distance_squared(b).max(f32::MIN_POSITIVE);
    a.lerp(b, along.clamp(0.0, 1.0))
}

/// A line that cannot be crossed. The free side is on the left of the way from its start to its end.
#[derive(Clone, Copy)]
pub(super) struct Wall(pub [Vec3; 2]);

/// Where a moving disc meets a wall.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    /// How far along its way, from 0 to 1.
    pub fraction: f32,
    pub normal: Vec2,
    /// How far it overlapped the wall already.
    pub depth: f32,
}

impl Wall {
    pub fn corners(&self) -> [Vec3; 3] {
        [self.0[0], self.0[1], self.0[1]]
    }

    pub fn direction(&self) -> Vec2 {
        flat(self.0[1] - self.0[0]).normalize_or_zero()
    }

    /// Its height where it is nearest to a point.
    pub fn height_near(&self, point: Vec2) -> f32 {
        let [a, b] = self.0;
        let along = (point - flat(a)).dot(flat(b - a)) / flat(b - a).length_squared();
        a.y + (b.y - a.y) * along.clamp(0.0, 1.0)
    }

    /// How a disc touches it, if it does.
    pub fn touch(&self, center: Vec2, radius: f32) -> Option<Contact> {
        let away = -nearest_on(self.0.map(|end| flat(end) - center));
        let distance = away.length();
        (distance <= radius + TOUCH).then(|| Contact {
            fraction: 0.0,
            normal: if distance > TOUCH {
                away / distance
            } else {
                self.direction().perp()
            },
            depth: (radius - distance).max(0.0),
        })
    }

    /// A disc that overlaps the wall may move along it, or away.
    pub fn stop(&self, center: Vec2, radius: f32, way: Vec2) -> Option<Contact> {
        if let Some(contact) = self.touch(center, radius) {
            return Some(contact).filter(|it| it.normal.dot(way) < -1e-5 * way.length());
        }
        let [a, b] = self.0.map(|end| flat(end) - center);
        let along = self.direction();
        let normal = along.perp() * -along.perp_dot(a).signum();
        let fraction = (-a.dot(normal) - radius) / -way.dot(normal);
        let is_beside =
            (way * fraction - a).dot(along) >= 0.0 && (way * fraction - b).dot(along) <= 0.0;
        let side = (is_beside && way.dot(normal) < 0.0).then_some((fraction, normal));
        let end = |end: Vec2| {
            let (length, direction) = (way.length(), way.normalize_or_zero());
            let reach = (radius.powi(2) - direction.perp_dot(end).powi(2)).sqrt();
            let fraction = (direction.dot(end) - reach) / length;
            (fraction, (way * fraction - end).normalize_or(normal))
        };
        // A miss gives NaN, which is in no range.
        let hits = side.into_iter().chain([end(a), end(b)]);
        hits.filter(|(fraction, _)| (0.0..=1.0).contains(fraction))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(fraction, normal)| Contact {
                fraction,
                normal,
                depth: 0.0,
            })
    }
}
