//! Finding the files to check.

use std::{
    collections::BTreeMap,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use walkdir::WalkDir;

use crate::{
    cli::{Failure, input::Inputs, target::Target},
    format::{
        Format, identify_named,
        kinds::{KINDS, Kind},
    },
};

/// How a file came to be checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Argument,
    Search,
}

pub fn gather(paths: &[PathBuf], inputs: &Inputs) -> Result<BTreeMap<Target, Origin>, Failure> {
    let mut targets = BTreeMap::new();
    if paths.is_empty() {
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
            for file in search(path) {
                targets.entry(Target::Loose(file)).or_insert(Origin::Search);
            }
        } else {
            targets.insert(inputs.target(path), Origin::Argument);
        }
    }
    Ok(targets)
}

/// The models below a folder. What cannot be listed is among them, so that it fails by its name.
fn search(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_wanted = |path: &Path| {
        let name = path.to_string_lossy().to_lowercase();
        let mut kinds = KINDS.iter().filter(|kind| has_extension_of(kind, &name));
        kinds.any(|kind| match kind.format {
            Format::KotorTemplate | Format::KotorModule => opens_as(kind.format, path),
            _ => true,
        })
    };
    WalkDir::new(folder)
        .into_iter()
        .filter_map(move |entry| match entry {
            Ok(entry) => Some(entry.into_path()).filter(|path| is_wanted(path) && !path.is_dir()),
            Err(error) => error.path().map(Path::to_owned),
        })
}

/// `name` is in lower case.
fn has_extension_of(kind: &Kind, name: &str) -> bool {
    let mut stems = (kind.extensions.iter()).filter_map(|extension| name.strip_suffix(extension));
    stems.any(|stem| stem.ends_with('.'))
}

/// Music, Go and other games use the extensions of templates and modules too.
fn opens_as(format: Format, path: &Path) -> bool {
    let mut opening = [0; 8];
    // Opening a pipe would wait for ever.
    path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut opening).is_ok())
        && matches!(&opening[4..], b"V1.0" | b"V3.2")
        && identify_named(&path.to_string_lossy(), &opening) == Ok(format)
}
