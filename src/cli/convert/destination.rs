//! Where a converted model goes, and putting it there without harm to what was there before.

use std::{
    fmt::Display,
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use futures_lite::future::block_on;
use tempfile::NamedTempFile;

use crate::{
    cli::{
        Failure,
        input::Inputs,
        output,
        target::{Target, folder_of},
    },
    format::files::Files,
};

/// The endings that mark the name of a text model.
const TEXT_ENDINGS: [&str; 3] = [".mdl.ascii", "-ascii.mdl", ".ascii"];
/// A longer chain of symbolic links is taken for a loop.
const MOST_LINKS: usize = 40;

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
    pub fn write(
        &self,
        main: &[u8],
        mdx: Option<&[u8]>,
        force: bool,
        inputs: &Inputs,
    ) -> Result<(), Failure> {
        let path = match self {
            Self::File(path) => path,
            Self::StandardOutput if mdx.is_none_or(<[u8]>::is_empty) => {
                return Ok(output::print_bytes(main)?);
            }
            Self::StandardOutput => {
                let why = "standard output cannot take both an MDL and its MDX";
                return Err(format!("{why}; name a file, or pass --to text").into());
            }
        };
        let real = replaceable(path, force)?;
        let mut files = vec![(real.clone(), main)];
        if let Some(mdx) = mdx {
            let mut places = vec![mdx_path(path, inputs)?];
            if real != *path {
                // The link's target is a model too, whose MDX must not be left stale.
                places.extend(mdx_path(&real, inputs).ok().filter(|it| it.exists()));
            }
            for place in places {
                let real = replaceable(&place, force)?;
                match files.iter().position(|(other, _)| is_same(other, &real)) {
                    Some(0) => return Err(blame(&place, "is the same file as the MDL")),
                    Some(_) => {}
                    None => files.push((real, mdx)),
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

fn blame(path: &Path, fault: impl Display) -> Failure {
    Target::Loose(path.into()).blame(fault)
}

/// Where a model's MDX goes: onto one that exists in any case, so that no stale one is left.
fn mdx_path(mdl: &Path, inputs: &Inputs) -> Result<PathBuf, Failure> {
    if mdl
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("mdx"))
    {
        return Err(blame(mdl, "name the MDL, not its MDX"));
    }
    let wanted = mdl.with_extension("mdx");
    let name = wanted.file_name().unwrap_or_default().to_string_lossy();
    let disk = inputs.folder(folder_of(mdl));
    let existing = block_on(disk.find(&name)).map(|found| disk.locate(&found));
    Ok(existing.unwrap_or_else(|| wanted.clone()))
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

fn write_all(files: &[(PathBuf, &[u8])], force: bool) -> Result<(), Failure> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        staged.push((path, stage(path, bytes).map_err(|it| blame(path, it))?));
    }
    // The main file goes last, because a program that watches the folder then reloads the model.
    for (path, file) in staged.into_iter().rev() {
        let placed = if force {
            file.persist(path)
        } else {
            file.persist_noclobber(path)
        };
        placed.map_err(|failure| blame(path, failure.error))?;
    }
    Ok(())
}

/// A temporary file beside `path`, with the permissions that `path` has or would get.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix(".mdl-")
        .make_in(folder_of(path), |temporary| fs::File::create_new(temporary))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    if let Ok(existing) = path.metadata() {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}
