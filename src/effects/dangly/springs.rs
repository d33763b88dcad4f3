//! The springs of one mesh, stepped four vertices at a time.
//!
//! This file needs only `glam`, so that the benchmark can build it as it stands.

use glam::{Mat3, Vec3, Vec4};

/// The length of a whole step in seconds.
pub const STEP: f32 = 1.0 / 60.0;
/// The constraint that pins a vertex, as 0 does.
const RIGID: f32 = 255.0;
/// How many times its limit a wind of power 1 moves a vertex in a second.
const WIND_RATE: f32 = 20.0;
/// Springs slower than this many metres a second, and pulling less than [`SETTLED_PULL`], rest.
const SETTLED_SPEED: f32 = 2e-4;
/// In metres a second squared.
const SETTLED_PULL: f32 = 2e-3;
/// Numbers are kept below this, so that no step can overflow.
const HUGE: f32 = 1e9;
/// A mesh that may move less than this is rigid, so that no limit is 0.
const TINY: f32 = 1e-9;

/// What a file says of all the springs of a mesh.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub displacement: f32,
    pub tightness: f32,
    pub period: f32,
}

impl Tuning {
    /// No vertex strays further than this.
    pub fn reach(&self) -> f32 {
        non_negative(self.displacement).min(HUGE)
    }
}

/// Reads NaN as 0 too.
fn non_negative(value: f32) -> f32 {
    value.max(0.0)
}

fn is_sane(vector: Vec3) -> bool {
    vector.length_squared() < HUGE * HUGE
}

/// What happens to a mesh during one step, in node space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub seconds: f32,
    /// A point `p` that stays behind in the world moves by `drift * p + shift`.
    pub drift: Mat3,
    pub shift: Vec3,
    /// Takes directions from before the step to after it.
    pub turn: Mat3,
    pub wind: Vec3,
}

impl Step {
    /// A whole step of a still node in still air.
    pub const STILL: Self = Self {
        seconds: STEP,
        drift: Mat3::ZERO,
        shift: Vec3::ZERO,
        turn: Mat3::IDENTITY,
        wind: Vec3::ZERO,
    };

    fn is_sane(&self) -> bool {
        is_sane(self.drift.abs() * Vec3::ONE + self.shift.abs() + self.wind.abs())
    }
}

/// Every vertex of a mesh that is free to move. Pinned ones cost nothing.
#[derive(Clone, Debug)]
pub struct Springs {
    quads: Vec<Quad>,
    /// The vertex of each lane. A last quad that is not full repeats its last vertex.
    vertices: Vec<[usize; 4]>,
    damping: f32,
}

impl Springs {
    /// Springs at rest. A vertex without a constraint is pinned.
    pub fn new(tuning: Tuning, positions: &[[f32; 3]], constraints: &[f32]) -> Self {
        let free: Vec<usize> = (0..positions.len().min(constraints.len()))
            .filter(|&i| constraints[i] > 0.0 && constraints[i] < RIGID)
            .filter(|&i| is_sane(positions[i].into()) && tuning.reach() > TINY)
            .collect();
        let vertices: Vec<[usize; 4]> = free
            .chunks(4)
            .map(|chunk| std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]))
            .collect();
        let quad = |lanes: &[usize; 4]| {
            let constraint = Vec4::from(lanes.map(|i| constraints[i]));
            let stiffness = 0.5 * non_negative(tuning.tightness) * constraint;
            Quad {
                rest: Lanes([0, 1, 2].map(|axis| lanes.map(|i| positions[i][axis]).into())),
                offset: Lanes::ZERO,
                velocity: Lanes::ZERO,
                limit: tuning.reach() * (1.0 - constraint / RIGID),
                stiffness: stiffness.min(Vec4::splat(1.0 / (STEP * STEP))),
            }
        };
        Self {
            quads: vertices.iter().map(quad).collect(),
            vertices,
            damping: (1.5 * non_negative(tuning.period)).min(f32::MAX),
        }
    }

    /// Puts every vertex back at rest.
    pub fn reset(&mut self) {
        for quad in &mut self.quads {
            (quad.offset, quad.velocity) = (Lanes::ZERO, Lanes::ZERO);
        }
    }

    pub fn step(&mut self, step: &Step) {
        let step = WideStep::new(step, self.damping);
        for quad in &mut self.quads {
            quad.step(&step);
        }
    }

    /// Writes where the free vertices would be after `step`, without taking it.
    pub fn write_positions(&self, step: &Step, positions: &mut [[f32; 3]]) {
        let step = WideStep::new(step, self.damping);
        for (quad, vertices) in self.quads.iter().zip(&self.vertices) {
            let Lanes([x, y, z]) = quad.position_after(&step);
            for (lane, &vertex) in vertices.iter().enumerate() {
                if let Some(position) = positions.get_mut(vertex) {
                    *position = [x[lane], y[lane], z[lane]];
                }
            }
        }
    }

    /// Whether nothing would visibly move if the node and the air stayed still.
    pub fn are_settled(&self) -> bool {
        let exceeds = |vector: Lanes, most: f32| {
            let most = Vec4::splat(most * most);
            vector.length_squared().cmpgt(most).any()
        };
        !self.quads.iter().any(|quad| {
            exceeds(quad.velocity, SETTLED_SPEED)
                || exceeds(quad.offset.times(quad.stiffness), SETTLED_PULL)
        })
    }

    /// Whether no vertex is free to move.
    pub fn is_empty(&self) -> bool {
        self.quads.is_empty()
    }
}

/// Four springs.
#[derive(Clone, Debug)]
struct Quad {
    rest: Lanes,
    offset: Lanes,
    velocity: Lanes,
    limit: Vec4,
    stiffness: Vec4,
}

impl Quad {
    #[inline(always)]
    fn step(&mut self, step: &WideStep) {
        let offset = self.left_behind(step);
        let pull = offset.times(self.stiffness * step.damped_pull);
        self.velocity = self.velocity.transformed(&step.damped_turn).plus(pull);
        self.offset = self.blown_and_limited(offset.plus(self.velocity.times(step.seconds)), step);
    }

    /// The position after a step. It leaves the velocity unturned, which only later steps would show.
    #[inline(always)]
    fn position_after(&self, step: &WideStep) -> Lanes {
        let unpulled = Vec4::ONE + self.stiffness * (step.damped_pull * step.seconds);
        let coasted = self.velocity.times(step.damped_seconds);
        let offset = self.left_behind(step).times(unpulled).plus(coasted);
        self.rest.plus(self.blown_and_limited(offset, step))
    }

    #[inline(always)]
    fn left_behind(&self, step: &WideStep) -> Lanes {
        let drift = self.rest.plus(self.offset).transformed(&step.drift);
        self.offset.plus(step.shift).plus(drift)
    }

    #[inline(always)]
    fn blown_and_limited(&self, offset: Lanes, step: &WideStep) -> Lanes {
        let offset = offset.plus(step.wind.times(self.limit));
        let length = offset.length_squared().sqrt();
        offset.times(self.limit / length.max(self.limit))
    }
}

/// A [`Step`] with each value in all four lanes, and the damping multiplied in.
struct WideStep {
    seconds: Vec4,
    damped_seconds: Vec4,
    drift: [Lanes; 3],
    shift: Lanes,
    damped_turn: [Lanes; 3],
    damped_pull: Vec4,
    wind: Lanes,
}

impl WideStep {
    fn new(step: &Step, damping: f32) -> Self {
        let step = if step.is_sane() { step } else { &Step::STILL };
        let kept = (-damping * step.seconds).exp();
        let columns =
            |matrix: Mat3| [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(Lanes::splat);
        Self {
            seconds: Vec4::splat(step.seconds),
            damped_seconds: Vec4::splat(step.seconds * kept),
            drift: columns(step.drift),
            shift: Lanes::splat(step.shift),
            damped_turn: columns(step.turn * kept),
            damped_pull: Vec4::splat(-step.seconds * kept),
            wind: Lanes::splat(step.wind * (WIND_RATE * step.seconds)),
        }
    }
}

/// The X, Y and Z of four vectors.
#[derive(Clone, Copy, Debug)]
struct Lanes([Vec4; 3]);

impl Lanes {
    const ZERO: Self = Self([Vec4::ZERO; 3]);

    #[inline(always)]
    fn splat(vector: Vec3) -> Self {
        Self([
            Vec4::splat(vector.x),
            Vec4::splat(vector.y),
            Vec4::splat(vector.z),
        ])
    }

    #[inline(always)]
    fn plus(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0] + x, self.0[1] + y, self.0[2] + z])
    }

    #[inline(always)]
    fn times(self, factor: Vec4) -> Self {
        let [x, y, z] = self.0;
        Self([x * factor, y * factor, z * factor])
    }

    #[inline(always)]
    fn transformed(self, [x_axis, y_axis, z_axis]: &[Self; 3]) -> Self {
        let [x, y, z] = self.0;
        x_axis.times(x).plus(y_axis.times(y)).plus(z_axis.times(z))
    }

    #[inline(always)]
    fn length_squared(self) -> Vec4 {
        let [x, y, z] = self.0;
        x * x + y * y + z * z
    }
}
