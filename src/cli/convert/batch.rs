//! Converting every file of a folder, an archive or an install.

use std::{collections::HashMap, fs, path::Path, process::ExitCode};

use super::{
    Arguments, Conversion,
    arguments::{Encoding, Family},
    destination::Destination,
};
use crate::{
    cli::{
        Failure, Usage,
        collection::{self, Member, Pattern, has_extension_of, may_be_model},
        input::Inputs,
        output::{self, counted},
        package::PackageKind,
        parallel,
        target::{Target, blame, folder_of},
        texture::is_texture,
    },
    format::{
        Cause, Format, FormatError,
        files::{child, join, split},
    },
};

/// The files that IN stands for, unless it is one file.
pub fn members(arguments: &Arguments, inputs: &Inputs) -> Result<Option<Vec<Member>>, Failure> {
    let (input, output) = (&arguments.input, &arguments.output);
    if input.is_dir() {
        return Ok(Some(collection::of_folder(input)));
    }
    if PackageKind::of(input).is_some() {
        let names_a_file =
            !output.is_dir() && (output.extension().is_some() || output == Path::new("-"));
        // A module is an archive and a model at once.
        let is_module = has_extension_of(
            Format::KotorModule.kind(),
            &input.to_string_lossy().to_lowercase(),
        );
        return (!(is_module && names_a_file))
            .then(|| Ok(collection::of_package(&inputs.package(input)?)))
            .transpose();
    }
    if input.exists() || !Pattern::is_in(&input.to_string_lossy()) {
        return Ok(None);
    }
    let (mut members, pattern) = match inputs.target(input)? {
        Target::Packed(package, name) => (collection::of_package(&package), Pattern::new(&name)),
        _ if inputs.install.is_some() => (
            collection::of_game(inputs),
            Pattern::new(&input.to_string_lossy()),
        ),
        _ => return Ok(None),
    };
    members.retain(|it| pattern.matches(&it.name));
    Ok(Some(members))
}

struct Job {
    target: Target,
    /// Where the result goes below OUT, or why it cannot go anywhere.
    name: Result<String, String>,
}

enum Outcome {
    Converted(Vec<String>),
    /// It is part of a model, or only shares an extension with them.
    PassedOver,
    Failed(Failure),
}

pub fn run(
    members: Vec<Member>,
    to: Encoding,
    arguments: &Arguments,
    inputs: &Inputs,
) -> Result<ExitCode, Failure> {
    let folder = &arguments.output;
    if folder == Path::new("-") || (folder.exists() && !folder.is_dir()) {
        return Err(Usage("IN stands for many files, so OUT must be a folder").into());
    }
    let jobs = plan(members, to);
    let outcomes = parallel::map(&jobs, |job| convert(job, to, arguments, inputs));
    let (mut converted, mut failed, mut warning_count) = (0, 0, 0);
    for (job, outcome) in jobs.iter().zip(outcomes) {
        match outcome {
            Outcome::Converted(warnings) => {
                converted += 1;
                warning_count += warnings.len();
                warnings
                    .iter()
                    .for_each(|it| output::warning(job.target.blame(it)));
            }
            Outcome::PassedOver => {}
            Outcome::Failed(failure) => {
                failed += 1;
                output::error(job.target.blame(failure));
            }
        }
    }
    if converted + failed == 0 {
        return Err(blame(
            &arguments.input,
            format!("found nothing to convert to .{}", to.extension()),
        ));
    }
    let (files, warnings) = (
        counted(converted + failed, "file"),
        counted(warning_count, "warning"),
    );
    output::print([format!(
        "{files}: {converted} converted, {failed} failed, {warnings}"
    )])?;
    Ok(output::exit_code(failed))
}

/// Picks the files that suit the encoding, and gives each a name of its own.
fn plan(mut members: Vec<Member>, to: Encoding) -> Vec<Job> {
    let is_kotor = |name: &str| {
        [Format::KotorBinary, Format::KotorText]
            .iter()
            .any(|it| has_extension_of(it.kind(), name))
    };
    members.retain(|member| match to.family() {
        Family::Kotor => is_kotor(&member.name.to_lowercase()),
        Family::AnyModel => may_be_model(member),
        Family::Texture => is_texture(&member.name),
    });
    // An MDX is mostly the second half of a model, and must not take that model's name.
    members.sort_by_key(|it| it.name.to_lowercase().ends_with(".mdx"));
    let mut owners = HashMap::new();
    let mut name_of = |member: &Member| {
        let is_loose = matches!(member.target, Target::Loose(_));
        let path = if is_loose {
            Some(member.name.clone())
        } else {
            join("", &member.name)
        };
        let path = path.ok_or("its name could lead out of the folder, so it is left out")?;
        let (folder, file) = split(&path);
        let stem = Destination::of(Path::new(file))
            .model_name()
            .unwrap_or(file);
        let mut name = child(folder, &format!("{stem}.{}", to.extension()));
        // No game goes by the name of a glTF file, so it can tell `x.utc` from `x.mdl`.
        if to == Encoding::Gltf && owners.contains_key(&name.to_lowercase()) {
            name = format!("{path}.{}", to.extension());
        }
        match owners
            .entry(name.to_lowercase())
            .or_insert_with(|| member.name.clone())
        {
            owner if *owner == member.name => Ok(name),
            owner => Err(format!(
                "{owner} already becomes {name}; convert this one alone"
            )),
        }
    };
    Vec::from_iter(members.into_iter().map(|member| Job {
        name: name_of(&member),
        target: member.target,
    }))
}

fn convert(job: &Job, to: Encoding, arguments: &Arguments, inputs: &Inputs) -> Outcome {
    let convert = || -> Result<_, Failure> {
        let path = arguments.output.join(job.name.clone()?);
        let mut conversion = Conversion::new(arguments, inputs, to, &path);
        let product = conversion.convert(&job.target)?;
        fs::create_dir_all(folder_of(&path)).map_err(|it| blame(folder_of(&path), it))?;
        conversion.write(&product)?;
        Ok(conversion.warnings)
    };
    convert().map_or_else(
        |failure| match failure.downcast_ref().map(FormatError::cause) {
            Some(Cause::Companion { .. }) => Outcome::PassedOver,
            Some(cause) if cause.is_harmless_among_models() => Outcome::PassedOver,
            _ => Outcome::Failed(failure),
        },
        Outcome::Converted,
    )
}
