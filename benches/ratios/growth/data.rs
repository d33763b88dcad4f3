//! The growth of parsing KotOR's tables, GFF files, walkmeshes and LIP files.

#[path = "../../../tests/formats/kotor_data/build.rs"]
mod build;
#[path = "../../../tests/formats/kotor_data/sized.rs"]
mod sized;

use std::hint::black_box;

use crate::measure::{Figures, compare, timed};

/// One parse is too quick to time.
const REPEATS: usize = 20;

/// The time and the peak memory of each case.
pub fn figures() -> Vec<Figures> {
    let mut all = Vec::new();
    for case in sized::CASES {
        let (large, usual) = ((case.file)(10 * case.usual), (case.file)(case.usual));
        let parse = |bytes: &[u8]| {
            black_box((case.parse)(black_box(bytes)));
        };
        let time = |bytes| timed(|| (0..REPEATS).for_each(|_| parse(bytes)));
        all.push(compare(15, || time(&large), || time(&usual)).noting(case.name));
        all.push(super::peaks(|| parse(&large), || parse(&usual)).noting(case.name));
    }
    all
}
