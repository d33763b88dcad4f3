//! Where a converted file goes, and putting it there without harm to what was there before.

use std::{
    fs,
    path::{Path, PathBuf},
};

use futures_lite::future::block_on;

use crate::{
    cli::{
        Failure,
        input::Inputs,
        output,
        staging::write_all,
        target::{blame, folder_of},
    },
    format::files::Files,
    vfs::folder::read_bounded,
};

pub const MDX: &str = ".mdx";
pub const TXI: &str = ".txi";
pub const WOK: &str = ".wok";

/// The endings that mark the name of a text model.
const TEXT_ENDINGS: [&str; 3] = [".mdl.ascii", "-ascii.mdl", ".ascii"];
/// A longer chain of symbolic links is taken for a loop.
const MOST_LINKS: usize = 40;

/// The result of one conversion.
pub struct Product {
    pub main: Vec<u8>,
    /// The files that go beside it, each with the ending that follows their shared name.
    pub companions: Vec<(&'static str, Vec<u8>)>,
}

impl Product {
    pub fn alone(main: Vec<u8>) -> Self {
        let companions = Vec::new();
        Self { main, companions }
    }
}

pub enum Destination<'a> {
    StandardOutput,
    File(&'a Path),
}

impl<'a> Destination<'a> {
    pub fn of(argument: &'a Path) -> Self {
        match argument.as_os_str() == "-" {
            true => Self::StandardOutput,
            false => Self::File(argument),
        }
    }

    /// The name that a model in this file should have.
    pub fn model_name(&self) -> Option<&'a str> {
        let Self::File(path) = self else { return None };
        let name = before_text_ending(path).or_else(|| path.file_stem()?.to_str());
        name.filter(|name| !name.is_empty())
    }

    pub fn is_named_as_text(&self) -> bool {
        matches!(self, Self::File(path) if before_text_ending(path).is_some())
    }

    /// Puts no file in place before every one has been written in full.
    pub fn write(&self, product: &Product, force: bool, inputs: &Inputs) -> Result<(), Failure> {
        let path = match (self, product.companions.iter().find(|it| !it.1.is_empty())) {
            (Self::File(path), _) => path,
            (Self::StandardOutput, None) => return Ok(output::print_bytes(&product.main)?),
            (Self::StandardOutput, Some((MDX, _))) => {
                let why = "standard output cannot take both an MDL and its MDX";
                return Err(format!("{why}; name a file, or pass --to text").into());
            }
            (Self::StandardOutput, Some((ending, _))) => {
                return Err(format!(
                    "standard output cannot also take the {ending} file; name a file"
                )
                .into());
            }
        };
        let real = replaceable(path, force)?;
        let mut files = vec![(real.clone(), &product.main[..])];
        for (ending, bytes) in &product.companions {
            let mut places = vec![companion_path(path, ending, inputs)?];
            if real != *path {
                // The link's target is a model too, whose companions must not be left stale.
                places.extend(
                    companion_path(&real, ending, inputs)
                        .ok()
                        .filter(|it| it.exists()),
                );
            }
            // A TXI serves every picture of its name, so it is often there already.
            places.retain(|it| *ending != TXI || read_bounded(it).ok().as_ref() != Some(bytes));
            for place in places {
                let real = replaceable(&place, force)?;
                match files.iter().position(|(other, _)| is_same(other, &real)) {
                    Some(0) => return Err(blame(&place, "is the same file as the MDL")),
                    Some(_) => {}
                    None => files.push((real, bytes)),
                }
            }
        }
        write_all(&files, force)
    }
}

fn before_text_ending(path: &Path) -> Option<&str> {
    let name = path.file_name()?.to_str()?;
    TEXT_ENDINGS.iter().find_map(|ending| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
        end.eq_ignore_ascii_case(ending).then_some(stem)
    })
}

/// Where a companion goes: onto one that exists in any case, so that no stale one is left.
fn companion_path(main: &Path, ending: &str, inputs: &Inputs) -> Result<PathBuf, Failure> {
    let is_mdx = |it: &std::ffi::OsStr| it.eq_ignore_ascii_case("mdx");
    if main.extension().is_some_and(is_mdx) {
        return Err(blame(main, "name the MDL, not its MDX"));
    }
    let mut name = match before_text_ending(main) {
        Some(stem) if ending != MDX => stem.into(),
        _ => main.file_stem().unwrap_or_default().to_owned(),
    };
    name.push(ending);
    let disk = inputs.folder(folder_of(main));
    let existing = block_on(disk.find(&name.to_string_lossy())).map(|found| disk.locate(&found));
    Ok(existing.unwrap_or_else(|| main.with_file_name(name)))
}

/// The plain file that a path stands for, behind any symbolic links, if it may be written.
fn replaceable(path: &Path, force: bool) -> Result<PathBuf, Failure> {
    match path.metadata() {
        Ok(it) if it.is_dir() => return Err(blame(path, "is a folder")),
        Ok(it) if !it.is_file() => {
            let advice = "name a plain file, or - for standard output";
            return Err(blame(path, format!("is a pipe or a device; {advice}")));
        }
        _ if !force && path.symlink_metadata().is_ok() => {
            return Err(blame(path, "already exists; pass --force to replace it"));
        }
        _ => {}
    }
    // Unlike `canonicalize`, this follows a link whose target does not exist yet.
    let mut real = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&real) {
            Ok(target) => real = folder_of(&real).join(target),
            Err(_) => return Ok(real),
        }
    }
    Err(blame(path, "is a loop of symbolic links"))
}

/// Whether two paths that are no links name one file, which need not exist.
fn is_same(a: &Path, b: &Path) -> bool {
    let [first, second] = [a, b].map(|path| folder_of(path).canonicalize().ok());
    a.file_name() == b.file_name() && first == second
}
