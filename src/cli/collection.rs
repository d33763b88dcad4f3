//! The many files that one argument can stand for: a folder, an archive or an install.

use std::{fs::File, io::Read, path::Path, sync::Arc};

use walkdir::WalkDir;
use wildmatch::WildMatch;

use super::{input::Inputs, package::Package, target::Target};
use crate::{
    format::{
        Format, identify_named,
        kinds::{KINDS, Kind},
        quake::archive::Packing,
    },
    vfs::install::{GameInstall, Location},
};

/// A file among many.
pub struct Member {
    /// Its path below the folder or within the archive, with `/` between names.
    pub name: String,
    pub target: Target,
    /// Where an archive or install keeps it.
    pub location: Option<Location>,
}

impl Member {
    /// In bytes.
    pub fn size(&self) -> Option<u64> {
        let location = self.location.as_ref()?;
        match (location.packing, location.span) {
            (Packing::Deflated { size, .. }, _) => Some(size),
            (_, Some(span)) => Some(
                u64::from(span.size) + location.preload.as_ref().map_or(0, |it| it.len() as u64),
            ),
            (_, None) => Some(location.file.metadata().ok()?.len()),
        }
    }
}

/// The files below a folder. What cannot be listed is among them, so that it fails by its name.
pub fn of_folder(folder: &Path) -> Vec<Member> {
    let paths =
        (WalkDir::new(folder).sort_by_file_name().into_iter()).filter_map(|entry| match entry {
            Ok(entry) => Some(entry.into_path()).filter(|path| !path.is_dir()),
            Err(error) => error.path().map(Path::to_owned),
        });
    Vec::from_iter(paths.map(|path| {
        let below = path.strip_prefix(folder).unwrap_or(&path);
        Member {
            name: Vec::from_iter(below.iter().map(|it| it.to_string_lossy())).join("/"),
            target: Target::Loose(path),
            location: None,
        }
    }))
}

pub fn of_package(package: &Arc<Package>) -> Vec<Member> {
    Vec::from_iter(package.names().into_iter().map(|name| Member {
        target: Target::Packed(package.clone(), name.clone()),
        location: package.locate(&name),
        name,
    }))
}

/// The files of whichever game is mounted.
pub fn of_game(inputs: &Inputs) -> Vec<Member> {
    let installed = inputs.install.iter().flat_map(of_install);
    installed
        .chain(inputs.game.iter().flat_map(of_package))
        .collect()
}

/// Its resources, and then the files in its `modules/`.
fn of_install(install: &GameInstall) -> Vec<Member> {
    let resources = install.names().map(|name| Member {
        name: name.into(),
        target: Target::Installed(name.into()),
        location: install.locate(name).cloned(),
    });
    let modules = install.module_files().map(|(name, location)| Member {
        name: format!("modules/{name}"),
        target: Target::Loose(location.file.to_path_buf()),
        location: Some(location.clone()),
    });
    resources.chain(modules).collect()
}

/// Whether it is named as a model, template or module. What cannot be listed counts too.
pub fn may_be_model(member: &Member) -> bool {
    let name = member.name.to_lowercase();
    let mut kinds = KINDS.iter().filter(|kind| has_extension_of(kind, &name));
    matches!(&member.target, Target::Loose(path) if path.is_dir())
        || Format::by_name(&name).is_some()
        || kinds.any(|kind| match (kind.format, &member.target) {
            (Format::KotorTemplate | Format::KotorModule, Target::Loose(path)) => {
                opens_as(kind.format, path)
            }
            _ => true,
        })
}

/// `name` is in lower case.
pub fn has_extension_of(kind: &Kind, name: &str) -> bool {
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

/// A name in any case, where `*` stands for any text and `?` for one character.
pub struct Pattern(WildMatch);

impl Pattern {
    pub fn new(text: &str) -> Self {
        Self(WildMatch::new_case_insensitive(&text.replace('\\', "/")))
    }

    pub fn is_in(text: &str) -> bool {
        text.contains(['*', '?'])
    }

    /// It may match the whole path, or the file's name with or without its extension.
    pub fn matches(&self, path: &str) -> bool {
        let name = path.rsplit('/').next().unwrap_or(path);
        let stem = name.split('.').next().unwrap_or(name);
        [path, name, stem].iter().any(|it| self.0.matches(it))
    }
}
