//! The springs of one mesh, stepped four vertices at a time.
//!
//! This file needs only `glam`, so that the benchmark can build it as it stands.

use glam::{Mat3, Mat4, Vec3, Vec4};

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
/// Keeps a pinned vertex from dividing 0 by 0.
const TINY: Vec4 = Vec4::splat(1e-20);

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

/// A spring for each vertex of a mesh, in order.
#[derive(Clone, Debug)]
pub struct Springs {
    quads: Vec<Quad>,
    damping: f32,
}

impl Springs {
    /// Springs at rest. A vertex without a constraint is pinned.
    pub fn new(tuning: Tuning, positions: &[[f32; 3]], constraints: &[f32]) -> Self {
        let spring = |vertex: usize| match constraints.get(vertex) {
            Some(&constraint) if constraint > 0.0 && constraint < RIGID => (
                tuning.reach() * (1.0 - constraint / RIGID),
                (0.5 * non_negative(tuning.tightness) * constraint).min(1.0 / (STEP * STEP)),
            ),
            _ => (0.0, 0.0),
        };
        let quad = |first: usize| {
            // The spare lanes of the last quad repeat the last vertex.
            let lanes = [0, 1, 2, 3].map(|lane| (first + lane).min(positions.len() - 1));
            Quad {
                rest: Lanes([0, 1, 2].map(|axis| lanes.map(|i| positions[i][axis]).into())),
                offset: Lanes::ZERO,
                velocity: Lanes::ZERO,
                limit: lanes.map(|i| spring(i).0).into(),
                stiffness: lanes.map(|i| spring(i).1).into(),
            }
        };
        let can_move = (0..positions.len()).any(|vertex| spring(vertex).0 > 0.0)
            && positions.iter().all(|&position| is_sane(position.into()));
        let vertices = if can_move { positions.len() } else { 0 };
        Self {
            quads: (0..vertices).step_by(4).map(quad).collect(),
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
            quad.swing(&step);
        }
        // In a loop of its own, the processor overlaps the square roots of many quads.
        for quad in &mut self.quads {
            quad.offset = quad.blown_and_limited(quad.offset, &step);
        }
    }

    /// Writes where the vertices are, or where they would be after a step that is not taken.
    pub fn write_positions(&self, ahead: Option<&Step>, positions: &mut [[f32; 3]]) {
        match ahead.map(|step| WideStep::new(step, self.damping)) {
            Some(step) => self.write(positions, |quad| quad.offset_after(&step)),
            None => self.write(positions, |quad| quad.offset),
        }
    }

    fn write(&self, positions: &mut [[f32; 3]], offset: impl Fn(&Quad) -> Lanes) {
        let (whole, spare) = positions.as_chunks_mut();
        for (four, quad) in whole.iter_mut().zip(&self.quads) {
            *four = quad.rest.plus(offset(quad)).to_vectors();
        }
        if let Some(quad) = self.quads.get(whole.len()) {
            spare.copy_from_slice(&quad.rest.plus(offset(quad)).to_vectors()[..spare.len()]);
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
    fn swing(&mut self, step: &WideStep) {
        let offset = self.left_behind(step);
        let pull = offset.times(self.stiffness * step.damped_pull);
        self.velocity = self.velocity.transformed(&step.damped_turn).plus(pull);
        self.offset = offset.plus(self.velocity.times(step.seconds));
    }

    /// The offset after a step. It leaves the velocity unturned, which only later steps would show.
    #[inline(always)]
    fn offset_after(&self, step: &WideStep) -> Lanes {
        let unpulled = Vec4::ONE + self.stiffness * (step.damped_pull * step.seconds);
        let coasted = self.velocity.times(step.damped_seconds);
        let offset = self.left_behind(step).times(unpulled).plus(coasted);
        self.blown_and_limited(offset, step)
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
        offset.times(self.limit / length.max(self.limit + TINY))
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
    fn to_vectors(self) -> [[f32; 3]; 4] {
        let [x, y, z] = self.0;
        // Picking out each lane instead compiles to stores that take four times as long.
        let rows = Mat4::from_cols(x, y, z, z).transpose();
        [rows.x_axis, rows.y_axis, rows.z_axis, rows.w_axis].map(|row| row.truncate().to_array())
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
