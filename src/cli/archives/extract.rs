//! `mdl extract`.

use std::{
    collections::{BTreeMap, HashMap},
    fs,
    path::PathBuf,
    process::ExitCode,
};

use super::dependencies::dependencies;
use crate::{
    cli::{
        Failure,
        collection::{Member, may_be_model},
        input::Inputs,
        output::{self, counted},
        parallel,
        staging::write_all,
        target::{Target, folder_of},
    },
    format::{files::join, limits},
};

/// How many times its own size an archive may unpack to, if that is more than the largest file.
const MOST_GROWTH: u64 = 200;

#[derive(clap::Args)]
pub struct Arguments {
    /// An archive, or the folder of an install
    archive: PathBuf,

    /// Where the files go. It is made if need be
    folder: PathBuf,

    /// Only the files that match, such as "c_*.mdl"
    #[arg(value_name = "PATTERN")]
    patterns: Vec<String>,

    /// Also extract all that each model needs: its textures, supermodels, walkmeshes and so on
    #[arg(long, short = 'd', visible_alias = "deps")]
    with_dependencies: bool,

    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments, inputs: &mut Inputs) -> Result<ExitCode, Failure> {
    let mut members = super::members(&arguments.archive, inputs)?;
    let mut failed = super::select(&mut members, &arguments.patterns);
    refuse_bomb(&members)?;
    let mut files = BTreeMap::from_iter(
        members
            .iter()
            .map(|it| (it.name.clone(), it.target.clone())),
    );
    if arguments.with_dependencies {
        members.retain(may_be_model);
        let needs = parallel::map(&members, |it| dependencies(it, inputs));
        for (member, (needed, warnings)) in members.iter().zip(needs) {
            for warning in warnings {
                output::warning(member.target.blame(warning));
            }
            for (name, target) in needed {
                files.entry(name).or_insert(target);
            }
        }
    }

    let files = Vec::from_iter(files);
    let outcomes = parallel::map(&files, |(name, target)| {
        extract(name, target, arguments, inputs).map_err(|it| target.blame(it))
    });
    let extracted = counted(outcomes.iter().flatten().count(), "file");
    failed += outcomes
        .into_iter()
        .filter_map(Result::err)
        .map(output::error)
        .count();
    output::print([format!("{extracted} extracted, {failed} failed")])?;
    Ok(output::exit_code(failed))
}

/// Entries can share their bytes, so a small archive could fill the disk.
fn refuse_bomb(members: &[Member]) -> Result<(), Failure> {
    let mut sizes = HashMap::<_, u64>::new();
    for (member, location) in members
        .iter()
        .filter_map(|it| Some((it, it.location.as_ref()?)))
    {
        let size = sizes.entry(&location.file).or_default();
        *size = size.saturating_add(member.size().unwrap_or(0));
    }
    for (file, size) in sizes
        .into_iter()
        .filter(|it| it.1 > limits::FILE_BYTES.max as u64)
    {
        if size / MOST_GROWTH > file.metadata()?.len() {
            let fault =
                format!("it would unpack to {size} bytes, over {MOST_GROWTH} times its size");
            return Err(format!("{}: {fault}", file.display()).into());
        }
    }
    Ok(())
}

fn extract(
    name: &str,
    target: &Target,
    arguments: &Arguments,
    inputs: &Inputs,
) -> Result<(), Failure> {
    let safe = join("", name).ok_or("its name could lead out of the folder, so it is left out")?;
    let path = arguments.folder.join(safe);
    if !arguments.force && path.symlink_metadata().is_ok() {
        return Err(format!(
            "{} already exists; pass --force to replace it",
            path.display()
        )
        .into());
    }
    let bytes = inputs.read(target)?;
    fs::create_dir_all(folder_of(&path))?;
    // A symbolic link is replaced and not followed, since it may lead out of the folder.
    write_all(&[(path, &bytes)], arguments.force)
}
