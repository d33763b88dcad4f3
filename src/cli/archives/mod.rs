//! `mdl list` and `mdl extract`.

mod dependencies;
pub mod extract;
pub mod list;

use std::path::Path;

use super::{
    Failure,
    collection::{self, Member, Pattern},
    input::Inputs,
    output,
};
use crate::vfs::install::GameInstall;

/// The files of an archive, or of the install in a folder, which then becomes that of `inputs`.
fn members(source: &Path, inputs: &mut Inputs) -> Result<Vec<Member>, Failure> {
    if !source.is_dir() {
        return collection::of_archive(source, inputs);
    }
    let modules = inputs.install.iter().flat_map(|it| &it.modules);
    let install = GameInstall::open_with_modules(source, modules)?;
    if inputs.install.is_none() {
        install.warnings().iter().for_each(output::warning);
    }
    Ok(collection::of_install(inputs.install.insert(install)))
}

/// Keeps what matches any of the patterns, if there are some. Counts those that match nothing.
fn select(members: &mut Vec<Member>, patterns: &[String]) -> usize {
    let compiled = Vec::from_iter(patterns.iter().map(|it| Pattern::new(it)));
    members.retain(|it| patterns.is_empty() || compiled.iter().any(|own| own.matches(&it.name)));
    let is_idle =
        |(_, pattern): &(_, &Pattern)| !members.iter().any(|it| pattern.matches(&it.name));
    let idle = patterns.iter().zip(&compiled).filter(is_idle);
    idle.inspect(|(text, _)| output::error(format!("no file matches {text:?}")))
        .count()
}
