//! The one place where the games' axes and units become Bevy's.

use bevy_math::{Mat3, Quat, Vec3};
use bevy_transform::components::Transform;

use super::MdlLoaderSettings;

const INCH: f32 = 0.0254;

/// From Z up, facing +Y, in metres: `(x, y, z)` becomes `(x, z, -y)`.
pub(crate) fn facing_y() -> Transform {
    turn(Vec3::X, Vec3::NEG_Z)
}

/// From Z up, facing +X, in game units: `(x, y, z)` becomes `(-y, z, -x)`.
pub(crate) fn facing_x(settings: &MdlLoaderSettings) -> Transform {
    let unit = settings
        .metres_per_unit
        .filter(|unit| unit.is_normal() && *unit > 0.0);
    turn(Vec3::NEG_Z, Vec3::NEG_X).with_scale(Vec3::splat(unit.unwrap_or(INCH)))
}

fn turn(x: Vec3, y: Vec3) -> Transform {
    Transform::from_rotation(Quat::from_mat3(&Mat3::from_cols(x, y, Vec3::Y)))
}
