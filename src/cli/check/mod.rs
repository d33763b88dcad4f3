//! `mdl check`.

mod gather;
mod model;
mod named;
mod textures;

use std::{collections::HashSet, num::NonZero, path::PathBuf, process::ExitCode, sync::Arc};

use indicatif::ProgressBar;
use rayon::prelude::*;

use self::{
    gather::{Origin, gather},
    model::Models,
    named::Shown,
};
use crate::{
    cli::{
        Failure,
        identity::Identity,
        input::Inputs,
        output::{self, counted},
        target::Target,
    },
    format::{Cause, FormatError},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Models, templates, modules, and folders to search for them. With --game and no path, every
    /// model of the install
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Print errors and the summary, but no warnings
    #[arg(long, short)]
    quiet: bool,
}

enum Outcome {
    /// The model itself is the first.
    Passed(Vec<Shown>),
    /// It is part of a model, and is checked with that.
    Companion(Arc<Failure>),
    /// A search came upon it, and it has nothing to do with any model.
    PassedOver,
    Failed(Arc<Failure>),
}

pub fn run(arguments: &Arguments, inputs: &Inputs) -> Result<ExitCode, Failure> {
    let targets = Vec::from_iter(gather(&arguments.paths, inputs)?);
    let outcomes = check_all(&targets, inputs);
    if (outcomes.iter()).all(|outcome| matches!(outcome, Outcome::PassedOver)) {
        return Err("found no model to check".into());
    }
    let has_model = outcomes
        .iter()
        .any(|outcome| matches!(outcome, Outcome::Passed(_) | Outcome::Failed(_)));

    let checked = targets.iter().map(|(target, _)| target.canonical());
    let mut reported = checked.map(Identity::Shared).collect();
    let (mut passed, mut failed, mut warning_count) = (0, 0, 0);
    for ((target, _), outcome) in targets.iter().zip(outcomes) {
        match outcome {
            Outcome::Passed(shown) => {
                let warnings = unreported_warnings(shown, &mut reported);
                passed += 1;
                warning_count += warnings.len();
                for warning in warnings.iter().filter(|_| !arguments.quiet) {
                    output::warning(target.blame(warning));
                }
            }
            Outcome::PassedOver => {}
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

/// A model's own warnings, and those of the models in it that are not reported anywhere else.
fn unreported_warnings(shown: Vec<Shown>, reported: &mut HashSet<Identity>) -> Vec<String> {
    let mut shown = shown.into_iter();
    let mut all = shown.next().map(|own| own.warnings).unwrap_or_default();
    for Shown { model, warnings } in shown {
        if reported.insert(model.identity) {
            let blame = |warning| format!("in {}: {warning}", model.path);
            all.extend(warnings.iter().map(blame));
        }
    }
    all
}

fn check_all(targets: &[(Target, Origin)], inputs: &Inputs) -> Vec<Outcome> {
    // It draws only on a terminal.
    let progress = ProgressBar::new(targets.len() as u64);
    let models = Models::new(inputs);
    let check_one = |(target, origin): &(Target, Origin)| {
        let outcome = check(&target.canonical(), *origin, &models);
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

fn check(target: &Target, origin: Origin, models: &Models) -> Outcome {
    match models.check(target) {
        Ok(shown) => Outcome::Passed(shown),
        Err(failure) => match failure.downcast_ref().map(FormatError::cause) {
            Some(Cause::Companion { .. }) => Outcome::Companion(failure),
            Some(cause) if origin == Origin::Search && cause.is_harmless_among_models() => {
                Outcome::PassedOver
            }
            _ => Outcome::Failed(failure),
        },
    }
}
