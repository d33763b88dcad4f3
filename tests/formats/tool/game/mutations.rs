//! Seeded damage to a whole module or a template makes it fail or pass, and never panic.

use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::{kotor_data::mutations::mutate, tool::folder};

const ROUNDS: usize = 400;

/// Checks damaged copies of a file among the stock. Returns how many failed and the warnings.
#[track_caller]
fn check_mutations(extension: &str, original: &[u8]) -> (usize, String) {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[2; 32]);
    let mut files = stock();
    let mut names = Vec::new();
    for round in 0..ROUNDS {
        let mut bytes = original.to_vec();
        (0..=round % 4).for_each(|_| mutate(&mut bytes, &mut random));
        names.push(format!("{round}.{extension}"));
        files.push(file(&names[round], bytes));
    }
    files.push(file(&format!("sound.{extension}"), original));
    let files = folder(files);
    let sound = mdl(&files, &format!("check sound.{extension}"));
    assert!(
        sound.out.contains("1 passed, 0 failed, 0 warnings"),
        "{sound:?}"
    );

    let run = mdl(&files, &format!("check {}", names.join(" ")));
    assert!(
        run.code == 1 && run.out.contains("models checked"),
        "{run:?}"
    );
    let failed = run
        .errors
        .lines()
        .filter(|line| line.starts_with("error: "));
    (failed.count(), run.errors)
}

fn armed() -> Vec<u8> {
    creature(
        0,
        10,
        &[(HEAD, "mask"), (BODY, "cloth4"), (RIGHT_HAND, "gun2")],
    )
}

#[test]
fn a_module_survives() {
    let mut inside = stock();
    inside.retain(|(name, _)| !name.ends_with(".mdl") || name == "room.mdl");
    inside.push(file("guard.utc", armed()));
    let (failed, errors) = check_mutations("mod", &module(0, &inside));
    assert!((5..ROUNDS / 2).contains(&failed), "{failed} failed");
    for role in [
        "table",
        "template",
        "texture",
        "area file",
        "referenced model",
    ] {
        assert!(
            errors.contains(&format!("the {role} \"")),
            "no {role} was damaged"
        );
    }
}

#[test]
fn a_template_survives() {
    let (failed, _) = check_mutations("utc", &armed());
    assert!(
        (ROUNDS / 20..ROUNDS - ROUNDS / 20).contains(&failed),
        "{failed} failed"
    );
}
