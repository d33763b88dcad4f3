//! Rotations and normals in one word: 11, 11 and 10 bits.

use glam::{Quat, Vec3};

/// The stored number that stands for 1 on each axis.
const STEPS: Vec3 = Vec3::new(1023.0, 1023.0, 511.0);

/// A packed orientation key, as `x, y, z, w`.
#[inline]
pub fn unpack_rotation(word: u32) -> [f32; 4] {
    let fields = [word & 0x7FF, (word >> 11) & 0x7FF, word >> 22];
    let xyz = Vec3::from_array(fields.map(|field| field as i32 as f32)) / STEPS - 1.0;
    let squared = xyz.length_squared();
    if squared < 1.0 {
        xyz.extend((1.0 - squared).sqrt()).to_array()
    } else {
        (xyz / squared.sqrt()).extend(0.0).to_array()
    }
}

/// Packs a unit rotation. Only a positive `w` can be restored.
pub fn pack_rotation(rotation: Quat) -> u32 {
    let xyz = rotation.xyz() * 1f32.copysign(rotation.w);
    let fields = ((xyz + 1.0) * STEPS).round().as_uvec3();
    fields.x | fields.y << 11 | fields.z << 22
}

/// An Xbox normal, whose fields are signed.
pub fn unpack_normal(word: u32) -> [f32; 3] {
    let word = word.cast_signed();
    let fields = [word << 21 >> 21, word << 10 >> 21, word >> 22];
    (Vec3::from_array(fields.map(|field| field as f32)) / STEPS).to_array()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_of_each_field_is_no_rotation() {
        let word = 1023 | 1023 << 11 | 511 << 22;
        assert_eq!(unpack_rotation(word), [0.0, 0.0, 0.0, 1.0]);
        assert_eq!(pack_rotation(Quat::IDENTITY), word);
        assert_eq!(pack_rotation(-Quat::IDENTITY), word);
    }

    #[test]
    fn an_overlong_vector_is_a_half_turn() {
        let [x, y, z, w] = unpack_rotation(2046 | 511 << 22);
        assert!((x - 0.5f32.sqrt()).abs() < 1e-6);
        assert_eq!([y, z, w], [-x, 0.0, 0.0]);
    }

    #[test]
    fn a_rotation_with_negative_w_keeps_its_meaning() {
        let rotation = Quat::from_xyzw(0.6, 0.0, 0.0, -0.8);
        let restored = Quat::from_array(unpack_rotation(pack_rotation(rotation)));
        assert!(restored.abs_diff_eq(-rotation, 1e-3));
    }

    #[test]
    fn xbox_normals_are_signed() {
        assert_eq!(unpack_normal(1023), [1.0, 0.0, 0.0]);
        assert_eq!(unpack_normal(0x401 << 11), [0.0, -1.0, 0.0]);
        assert_eq!(unpack_normal(0x201 << 22), [0.0, 0.0, -1.0]);
    }
}
