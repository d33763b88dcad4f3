//! `mdl list`.

use std::{path::PathBuf, process::ExitCode};

use serde::Serialize;

use crate::cli::{Failure, input::Inputs, output};

#[derive(clap::Args)]
pub struct Arguments {
    /// An archive, or the folder of an install
    archive: PathBuf,

    /// Only the files that match, such as "c_*.mdl"
    #[arg(value_name = "PATTERN")]
    patterns: Vec<String>,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Row<'a> {
    name: &'a str,
    size: Option<u64>,
    /// The file on disk that holds it.
    origin: Option<String>,
}

pub fn run(arguments: &Arguments, inputs: &mut Inputs) -> Result<ExitCode, Failure> {
    let mut members = super::members(&arguments.archive, inputs)?;
    let failures = super::select(&mut members, &arguments.patterns);
    let rows = members.iter().map(|member| Row {
        name: &member.name,
        size: member.size(),
        origin: member
            .location
            .as_ref()
            .map(|it| it.file.display().to_string()),
    });
    if arguments.json {
        output::print_json(&Vec::from_iter(rows))?;
    } else {
        output::print(rows.map(|row| format!("{:>10}  {}", row.size.unwrap_or(0), row.name)))?;
    }
    Ok(output::exit_code(failures))
}
