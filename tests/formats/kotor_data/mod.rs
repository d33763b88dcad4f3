//! KotOR's tables, GFF files, walkmeshes and LIP files.

pub mod build;
mod corpus;
mod gff;
mod lips;
mod modules;
pub mod mutations;
mod rows;
mod sized;
mod soundness;
mod tables;
mod templates;
mod walkmeshes;

/// A copy of a file with one 32-bit word changed.
fn patched(bytes: &[u8], at: usize, word: u32) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
    bytes
}

#[test]
fn the_files_that_the_benchmark_grows_hold_as_much_as_they_are_asked_to() {
    for case in sized::CASES {
        for count in [case.usual, 10 * case.usual] {
            assert_eq!((case.parse)(&(case.file)(count)), count, "{}", case.name);
        }
    }
}
