//! The one place where the games' axes and units become Y up, facing -Z, in metres.

use glam::{Mat3, Quat, Vec3};

use super::Options;
use crate::model::Transform;

const INCH: f32 = 0.0254;

/// From Z up, facing +Y, in metres: `(x, y, z)` becomes `(x, z, -y)`.
pub(crate) fn facing_y() -> Transform {
    turn(Vec3::X, Vec3::NEG_Z)
}

/// Moves a point as [`facing_y`] does, without the rounding of a rotation.
pub(crate) fn point_facing_y(point: Vec3) -> Vec3 {
    Vec3::new(point.x, point.z, -point.y)
}

/// From Z up, facing +X, in game units: `(x, y, z)` becomes `(-y, z, -x)`.
pub(super) fn facing_x(options: &Options) -> Transform {
    let unit = (options.metres_per_unit).filter(|unit| unit.is_normal() && *unit > 0.0);
    Transform {
        scale: Vec3::splat(unit.unwrap_or(INCH)),
        ..turn(Vec3::NEG_Z, Vec3::NEG_X)
    }
}

fn turn(x: Vec3, y: Vec3) -> Transform {
    Transform::new(Vec3::ZERO, Quat::from_mat3(&Mat3::from_cols(x, y, Vec3::Y)))
}
