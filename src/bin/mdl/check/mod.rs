//! `mdl check`.

use std::{
    collections::BTreeSet,
    num::NonZero,
    path::{Path, PathBuf},
    process::ExitCode,
};

use bevy_mdl::format::{Cause, FormatError};
use indicatif::ProgressBar;
use rayon::prelude::*;
use walkdir::WalkDir;

use crate::{
    Failure,
    describe::describe,
    input::{Sources, Target},
    output::{self, counted},
};

/// How the names of the files that a folder is searched for end.
const ENDINGS: [&str; 6] = [".mdl", ".mdl.ascii", ".mdm", ".mdx", ".char", ".anim"];

#[derive(clap::Args)]
pub struct Arguments {
    /// Models, and folders to search for them. With --game and no path, every model of the install
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Print errors and the summary, but no warnings
    #[arg(long, short)]
    quiet: bool,
}

enum Outcome {
    Passed {
        warnings: Vec<String>,
    },
    /// It is part of a model, and is checked with that.
    Companion(Failure),
    Failed(Failure),
}

pub fn run(arguments: &Arguments, sources: &Sources) -> Result<ExitCode, Failure> {
    let targets = Vec::from_iter(gather(&arguments.paths, sources)?);
    let outcomes = check_all(&targets, sources);
    let has_model = outcomes
        .iter()
        .any(|outcome| !matches!(outcome, Outcome::Companion(_)));

    let (mut passed, mut failed, mut warning_count) = (0, 0, 0);
    for (target, outcome) in targets.iter().zip(outcomes) {
        match outcome {
            Outcome::Passed { warnings } => {
                passed += 1;
                warning_count += warnings.len();
                for warning in warnings.iter().filter(|_| !arguments.quiet) {
                    output::warning(target.blame(warning));
                }
            }
            Outcome::Companion(_) if has_model => {}
            Outcome::Companion(failure) | Outcome::Failed(failure) => {
                failed += 1;
                output::error(target.blame(failure));
            }
        }
    }
    let (models, warnings) = (
        counted(passed + failed, "model"),
        counted(warning_count, "warning"),
    );
    output::print([format!(
        "{models} checked: {passed} passed, {failed} failed, {warnings}"
    )])?;
    Ok(if failed == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

fn gather(paths: &[PathBuf], sources: &Sources) -> Result<BTreeSet<Target>, Failure> {
    let mut targets = BTreeSet::new();
    if paths.is_empty() {
        let install = sources
            .install
            .as_ref()
            .ok_or("name a file or a folder, or an install with --game")?;
        let models = install
            .names()
            .filter(|name| name.ends_with(".mdl") || name.ends_with(".mdl.ascii"));
        targets.extend(models.map(|name| Target::Installed(name.into())));
    }
    for path in paths {
        if path.is_dir() {
            targets.extend(search(path).map(Target::Loose));
        } else {
            targets.insert(sources.target(path));
        }
    }
    if targets.is_empty() {
        return Err("found no model to check".into());
    }
    Ok(targets)
}

/// The models below a folder. What cannot be listed is among them, so that it fails by its name.
fn search(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let has_ending = |path: &Path| {
        let name = path.to_string_lossy().to_lowercase();
        ENDINGS.iter().any(|ending| name.ends_with(ending))
    };
    WalkDir::new(folder)
        .into_iter()
        .filter_map(move |entry| match entry {
            Ok(entry) => Some(entry.into_path()).filter(|path| has_ending(path) && !path.is_dir()),
            Err(error) => error.path().map(Path::to_owned),
        })
}

fn check_all(targets: &[Target], sources: &Sources) -> Vec<Outcome> {
    // It draws only on a terminal.
    let progress = ProgressBar::new(targets.len() as u64);
    let check_one = |target| {
        let outcome = check(target, sources);
        progress.inc(1);
        outcome
    };
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cores.min(targets.len()));
    let outcomes = match pool.build() {
        Ok(pool) => pool.install(|| targets.par_iter().map(check_one).collect()),
        Err(_) => targets.iter().map(check_one).collect(),
    };
    progress.finish_and_clear();
    outcomes
}

fn check(target: &Target, sources: &Sources) -> Outcome {
    match describe(target, sources) {
        Ok(summary) => {
            let missing = summary
                .missing
                .iter()
                .map(|missing| format!("missing {missing}"));
            let warnings = missing.chain(summary.warnings).collect();
            Outcome::Passed { warnings }
        }
        Err(failure) => match failure.downcast_ref().map(FormatError::cause) {
            Some(Cause::Companion { .. }) => Outcome::Companion(failure),
            _ => Outcome::Failed(failure),
        },
    }
}
