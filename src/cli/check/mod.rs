//! `mdl check`.

mod gather;
mod model;
mod named;
mod textures;

use std::{collections::HashSet, path::PathBuf, process::ExitCode, sync::Arc};

use serde::Serialize;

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
        parallel,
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

    /// Print one JSON report, and nothing to standard error about the models
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Report {
    checked: usize,
    passed: usize,
    failed: usize,
    warnings: usize,
    files: Vec<Verdict>,
}

#[derive(Serialize)]
struct Verdict {
    file: String,
    passed: bool,
    error: Option<String>,
    warnings: Vec<String>,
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
    let models = Models::new(inputs);
    let outcomes = parallel::map(&targets, |(target, origin)| {
        check(&target.canonical(), *origin, &models)
    });
    if (outcomes.iter()).all(|outcome| matches!(outcome, Outcome::PassedOver)) {
        return Err("found no model to check".into());
    }
    let has_model = outcomes
        .iter()
        .any(|outcome| matches!(outcome, Outcome::Passed(_) | Outcome::Failed(_)));

    let checked = targets.iter().map(|(target, _)| target.canonical());
    let mut reported = checked.map(Identity::Shared).collect();
    let mut report = Report::default();
    for ((target, _), outcome) in targets.iter().zip(outcomes) {
        let (error, warnings) = match outcome {
            Outcome::Passed(shown) => (None, unreported_warnings(shown, &mut reported)),
            Outcome::PassedOver => continue,
            Outcome::Companion(_) if has_model => continue,
            Outcome::Companion(it) | Outcome::Failed(it) => (Some(it.to_string()), Vec::new()),
        };
        let (file, passed) = (target.to_string(), error.is_none());
        report.checked += 1;
        report.passed += usize::from(passed);
        report.failed += usize::from(!passed);
        report.warnings += warnings.len();
        report.files.push(Verdict {
            file,
            passed,
            error,
            warnings,
        });
    }
    if arguments.json {
        output::print_json(&report)?;
    } else {
        print(&report, arguments.quiet)?;
    }
    Ok(output::exit_code(report.failed))
}

fn print(report: &Report, is_quiet: bool) -> Result<(), Failure> {
    for Verdict {
        file,
        error,
        warnings,
        ..
    } in &report.files
    {
        for warning in warnings.iter().filter(|_| !is_quiet) {
            output::warning(format!("{file}: {warning}"));
        }
        if let Some(error) = error {
            output::error(format!("{file}: {error}"));
        }
    }
    let Report { passed, failed, .. } = report;
    let (models, warnings) = (
        counted(report.checked, "model"),
        counted(report.warnings, "warning"),
    );
    Ok(output::print([format!(
        "{models} checked: {passed} passed, {failed} failed, {warnings}"
    )])?)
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
