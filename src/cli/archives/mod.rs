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
        return Ok(collection::of_package(&inputs.package(source)?));
    }
    let mounted = inputs
        .install
        .as_ref()
        .map(GameInstall::folder)
        .or(inputs.game.as_ref().map(|it| &*it.path));
    if mounted != Some(source) {
        let modules = inputs.install.as_ref().map(|it| it.modules.clone());
        inputs.mount(source, &modules.unwrap_or_default())?;
    }
    Ok(collection::of_game(inputs))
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
