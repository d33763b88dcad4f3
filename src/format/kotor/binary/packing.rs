//! Rotations and normals in one word: 11, 11 and 10 bits.

use glam::{IVec4, Mat4, Quat, Vec3, Vec4};

/// The stored number that stands for 1 on each axis.
const STEPS: Vec3 = Vec3::new(1023.0, 1023.0, 511.0);

/// Appends `x, y, z, w` for each packed orientation key.
#[inline]
pub fn unpack_rotations(words: &[[u8; 4]], numbers: &mut Vec<f32>) {
    // Most of a supermodel is these keys, so they are worked out four at a time.
    let end = numbers.len() + 4 * words.len();
    for first in (0..words.len()).step_by(4) {
        let word = |lane| words[usize::min(first + lane, words.len() - 1)];
        let four = IVec4::from_array(std::array::from_fn(|lane| i32::from_le_bytes(word(lane))));
        let x = (four & 0x7FF_i32).as_vec4() / STEPS.x - 1.0;
        let y = ((four >> 11_i32) & 0x7FF_i32).as_vec4() / STEPS.y - 1.0;
        let z = ((four >> 22_i32) & 0x3FF_i32).as_vec4() / STEPS.z - 1.0;
        let squared = x * x + y * y + z * z;
        // Within the unit sphere this is w, and outside it the length to divide by.
        let is_inside = squared.cmplt(Vec4::ONE);
        let root = Vec4::select(is_inside, 1.0 - squared, squared).map(f32::sqrt);
        let scale = Vec4::select(is_inside, Vec4::ONE, root.recip());
        let w = Vec4::select(is_inside, root, Vec4::ZERO);
        let keys = Mat4::from_cols(x * scale, y * scale, z * scale, w).transpose();
        numbers.extend_from_slice(&keys.to_cols_array());
    }
    numbers.truncate(end);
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

    fn unpack_rotation(word: u32) -> [f32; 4] {
        let mut numbers = Vec::new();
        unpack_rotations(&[word.to_le_bytes()], &mut numbers);
        numbers.try_into().unwrap()
    }

    #[test]
    fn keys_keep_their_order_across_batches() {
        let rotations =
            Vec::from_iter((0..7u8).map(|key| Quat::from_rotation_y(f32::from(key) * 0.3)));
        let words = Vec::from_iter(
            rotations
                .iter()
                .map(|&key| pack_rotation(key).to_le_bytes()),
        );
        let mut numbers = vec![9.0];
        unpack_rotations(&words, &mut numbers);
        assert_eq!(numbers.len(), 1 + 7 * 4);
        for (found, expected) in numbers[1..].chunks(4).zip(rotations) {
            assert!(Quat::from_slice(found).abs_diff_eq(expected, 1e-3));
        }
    }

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
