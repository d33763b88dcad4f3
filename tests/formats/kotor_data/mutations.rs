//! Seeded damage to a file of each kind gives an error or sound data, and never a panic.

use proptest::{
    prelude::*,
    test_runner::{RngAlgorithm, TestRng},
};

use super::{
    build::{Floor, binary_table, gff, lip},
    gff::localized,
    modules, patched, soundness, templates,
};

const ROUNDS: usize = 2_000;
const WORDS: [u32; 8] = [0, 1, 14, 15, 0x7f7f_ffff, 0x7fc0_0000, 1 << 31, u32::MAX];

pub fn mutate(bytes: &mut Vec<u8>, random: &mut TestRng) {
    let at = random.random_range(0..bytes.len() - 4);
    match random.random_range(0..8) {
        0 => bytes.truncate(at + 5),
        1 => bytes.insert(at, b"\0\t\n\"* "[random.random_range(0..6)]),
        2 | 3 => bytes[at] = random.random(),
        4 | 5 => bytes[at] ^= 1 << random.random_range(0..8),
        _ => *bytes = patched(bytes, at & !3, WORDS[random.random_range(0..WORDS.len())]),
    }
}

#[track_caller]
fn assert_survives(original: &[u8], parses: fn(&[u8]) -> bool) {
    assert!(parses(original));
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[1; 32]);
    let mut parsed = 0;
    for round in 0..ROUNDS {
        let mut bytes = original.to_vec();
        (0..=round % 3).for_each(|_| mutate(&mut bytes, &mut random));
        parsed += usize::from(parses(&bytes));
    }
    let (share, failed) = (ROUNDS / 20, ROUNDS - parsed);
    assert!(
        parsed > share && failed > share,
        "{parsed} parsed and {failed} failed"
    );
}

#[test]
fn tables_survive() {
    let columns = ["modeltype", "modela", "normalhead", "walkdist", "bodyvar"];
    let cells = ["B", "body", "0x1f", "1.5", "I", "S", "", "****", "2", "B"];
    assert_survives(&binary_table(&columns, &cells), soundness::table);
    let text = format!(
        "2DA V2.0\nDEFAULT: 0\n{}\n0 B \"é b\" 0x1f 1.5 I\n1 S ****\n",
        columns.join(" ")
    );
    assert_survives(text.as_bytes(), soundness::table);
}

#[test]
fn gff_files_survive() {
    let creature = [templates::creature(), vec![("FirstName", localized())]].concat();
    for fields in [
        creature,
        modules::info(),
        modules::settings(),
        modules::objects(),
    ] {
        assert_survives(&gff(fields), soundness::gff);
    }
}

#[test]
fn walkmeshes_survive() {
    assert_survives(&Floor::squares(2).bytes(), soundness::walkmesh);
}

#[test]
fn lips_survive() {
    assert_survives(
        &lip(2.0, &[(0.0, 0), (0.5, 7), (1.0, 15), (2.0, 0)]),
        soundness::lip,
    );
}
