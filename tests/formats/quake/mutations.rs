//! Damaged files are refused, or give sound data.

use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{build::pk3, samples, soundness::parse_all};
use crate::kotor_data::mutations::mutate;

#[test]
fn every_kind_of_file_survives() {
    let mut files = samples::all();
    files.push(("small.pk3", pk3(&[("a/b.txt", b"one one one one")])));
    for (path, original) in files {
        let (mut random, mut parsed) = (TestRng::from_seed(RngAlgorithm::ChaCha, &[1; 32]), 0);
        for round in 0..1000 {
            let mut bytes = original.clone();
            (0..=round % 3).for_each(|_| mutate(&mut bytes, &mut random));
            parsed += usize::from(parse_all(&bytes));
        }
        assert!(
            !parse_all(&original) || (20..980).contains(&parsed),
            "{path}: {parsed} parsed"
        );
    }
}
