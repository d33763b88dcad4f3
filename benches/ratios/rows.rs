//! Running a row by its name.

use std::process::ExitCode;

use crate::{measure::Figures, models::Models};

pub type Row = (&'static str, fn(&Models) -> Figures);

/// The rows that the command line names. Cargo adds a flag of its own.
pub fn wanted() -> Vec<String> {
    let words = std::env::args().skip(1);
    words.filter(|word| !word.starts_with('-')).collect()
}

pub fn run(rows: &[Row], wanted: &str) -> ExitCode {
    let Some((name, row)) = rows.iter().find(|(name, _)| *name == wanted) else {
        eprintln!("there is no row {wanted:?}");
        return ExitCode::FAILURE;
    };
    println!("{name} {}", row(&Models::find()));
    ExitCode::SUCCESS
}
