//! The ways in which animations pack positions and rotations.

use glam::{Quat, Vec3};

use super::reader::{Reader, Result};
use crate::format::keys::{finite, unit_rotation};

/// Reads one value, and gives the bytes that it took.
pub(super) type Unpack<T> = fn(&Reader, usize) -> Result<(T, usize)>;

/// A half float. Infinity and NaN come out as large numbers.
pub(super) fn half(bits: u16) -> f32 {
    // In a float's place, its exponent lacks 112.
    let magnitude =
        f32::from_bits(u32::from(bits & 0x7FFF) << 13) * f32::from_bits((127 + 112) << 23);
    if bits & 0x8000 == 0 {
        magnitude
    } else {
        -magnitude
    }
}

pub(super) fn vector48(reader: &Reader, at: usize) -> Result<(Vec3, usize)> {
    Ok((
        reader
            .file
            .read::<[u16; 3]>(at, "a position")?
            .map(half)
            .into(),
        6,
    ))
}

pub(super) fn vector96(reader: &Reader, at: usize) -> Result<(Vec3, usize)> {
    Ok((reader.file.read::<Vec3>(at, "a position")?.map(finite), 12))
}

/// Three components, and the sign of the fourth.
fn complete([a, b, c]: [f32; 3], is_negative: bool) -> [f32; 4] {
    let fourth = (1.0 - a * a - b * b - c * c).max(0.0).sqrt();
    [a, b, c, if is_negative { -fourth } else { fourth }]
}

pub(super) fn quaternion48(reader: &Reader, at: usize) -> Result<(Quat, usize)> {
    let [a, b, c] = reader.file.read::<[u16; 3]>(at, "a rotation")?;
    let [x, y] = [a, b].map(|it| f32::from(it) / 32768.0 - 1.0);
    Ok((
        unit_rotation(complete(
            [x, y, f32::from(c & 0x7FFF) / 16384.0 - 1.0],
            c >> 15 == 1,
        )),
        6,
    ))
}

pub(super) fn quaternion64(reader: &Reader, at: usize) -> Result<(Quat, usize)> {
    let bits: u64 = reader.file.read(at, "a rotation")?;
    let parts =
        [0, 21, 42].map(|shift| ((bits >> shift & 0x1F_FFFF) as f32 - 1_048_576.0) / 1_048_576.5);
    Ok((unit_rotation(complete(parts, bits >> 63 == 1)), 8))
}

/// It leaves out its largest component, and says which.
pub(super) fn quaternion48s(reader: &Reader, at: usize) -> Result<(Quat, usize)> {
    let words = reader.file.read::<[u16; 3]>(at, "a rotation")?;
    let mut parts = complete(
        words.map(|it| (f32::from(it & 0x7FFF) - 16384.0) / 23168.0),
        words[2] >> 15 == 1,
    );
    parts.rotate_right(usize::from(2 * (words[0] >> 15) + (words[1] >> 15)));
    Ok((unit_rotation(parts), 6))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_packing_gives_a_known_value() {
        assert_eq!(
            [0x3C00, 0xC100, 0x0001].map(half),
            [1.0, -2.5, 2.0_f32.powi(-24)]
        );
        let cases: [(Unpack<Quat>, [u16; 4], [f32; 4]); 3] = [
            (
                quaternion48,
                [0xC000, 0x8000, 0xC000, 0],
                [0.5, 0.0, 0.0, -0.866],
            ),
            (
                quaternion64,
                [0, 0x18, 0x200, 0x4000],
                [0.5, 0.0, 0.0, 0.866],
            ),
            (
                quaternion48s,
                [0xC000 + 11584, 0x4000, 0x4000, 0],
                [0.0, 0.866, 0.5, 0.0],
            ),
        ];
        for (unpack, words, expected) in cases {
            let found = unpack(&Reader::new(bytemuck::bytes_of(&words)), 0)
                .unwrap()
                .0;
            assert!(
                found.abs_diff_eq(Quat::from_array(expected), 1e-3),
                "{found}"
            );
        }
    }
}
