//! Finding the files to check.

use std::{collections::BTreeMap, path::PathBuf};

use crate::{
    cli::{
        Failure,
        collection::{self, has_extension_of, may_be_model},
        input::Inputs,
        package::PackageKind,
        target::Target,
    },
    format::Format,
};

/// How a file came to be checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Argument,
    Search,
}

pub fn gather(paths: &[PathBuf], inputs: &Inputs) -> Result<BTreeMap<Target, Origin>, Failure> {
    let mut targets = BTreeMap::new();
    if let Some(game) = inputs.game.as_ref().filter(|_| paths.is_empty()) {
        let models = collection::of_package(game)
            .into_iter()
            .filter(may_be_model);
        targets.extend(models.map(|it| (it.target, Origin::Search)));
    } else if paths.is_empty() {
        let install = inputs
            .install
            .as_ref()
            .ok_or("name a file or a folder, or an install with --game")?;
        let kinds = [Format::KotorBinary, Format::KotorText].map(Format::kind);
        let is_model = |name: &&str| kinds.iter().any(|kind| has_extension_of(kind, name));
        let models = install.names().filter(is_model);
        targets.extend(models.map(|name| (Target::Installed(name.into()), Origin::Search)));
    }
    for path in paths {
        if path.is_dir() {
            for member in collection::of_folder(path).into_iter().filter(may_be_model) {
                targets.entry(member.target).or_insert(Origin::Search);
            }
        } else if PackageKind::of(path) == Some(PackageKind::Pak) {
            let models = collection::of_package(&inputs.package(path)?)
                .into_iter()
                .filter(may_be_model);
            targets.extend(models.map(|it| (it.target, Origin::Search)));
        } else {
            targets.insert(inputs.target(path)?, Origin::Argument);
        }
    }
    Ok(targets)
}
