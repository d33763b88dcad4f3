//! Gathering the files that make up one model.

use std::fmt;

use super::{
    Model,
    read::{self, FileKind, Parser},
};
use crate::format::{
    Cause, FormatError,
    files::{self, Files},
    limits,
};

/// A companion that was not found. The rest of the model works without it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MissingFile {
    /// Where it was expected, in any case.
    pub path: String,
    /// What the model lacks.
    pub part: MissingPart,
}

/// What a [`MissingFile`] would have held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MissingPart {
    /// The textures and skin families.
    Textures,
    /// The clips of the sequences in this [group](super::Sequence::group).
    SequenceGroup(usize),
}

impl fmt::Display for MissingFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, outcome) = match self.part {
            MissingPart::Textures => ("texture", "the model is untextured"),
            MissingPart::SequenceGroup(_) => ("sequence", "its sequences are left out"),
        };
        write!(
            f,
            "the {what} file {:?} is missing, so {outcome}",
            self.path
        )
    }
}

/// Reads the model whose main file, at `path`, holds `bytes`.
///
/// Its `T` and `01`, `02`, ... companions are looked for beside it, in any case. Those that are not
/// there are listed in [`Model::missing`].
///
/// # Errors
///
/// If one of the files is corrupt, or if `bytes` is itself a companion ([`Cause::Companion`]).
pub async fn load(files: &impl Files, path: &str, bytes: &[u8]) -> Result<Model, FormatError> {
    let (folder, name) = files::split(path);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let beside = |suffix: &str| files::child(folder, &format!("{stem}{suffix}.mdl"));

    let kind = read::kind(bytes)?;
    if let Some(owner) = owner_stem(kind, stem) {
        let guess = files::child(folder, &format!("{owner}.mdl"));
        let owner = files.find(&guess).await.unwrap_or(guess);
        kind.require_model(files::split(&owner).1)?;
    }

    let mut parser = Parser::new(bytes)?;
    let mut missing = Vec::new();
    if parser.lacks_textures() {
        let (path, part) = (beside("T"), MissingPart::Textures);
        if !read_companion(files, &mut parser, &path, part).await? {
            missing.push(MissingFile { path, part });
        }
    }
    for (group, recorded) in parser.outside_groups() {
        let (path, part) = (
            beside(&format!("{group:02}")),
            MissingPart::SequenceGroup(group),
        );
        let mut found = read_companion(files, &mut parser, &path, part).await?;
        // A renamed model still records the name that it was compiled with.
        let recorded = recorded.rsplit(['/', '\\']).next().unwrap_or_default();
        if !found && let Some(recorded) = files::join(folder, recorded) {
            found = read_companion(files, &mut parser, &recorded, part).await?;
        }
        if !found {
            missing.push(MissingFile { path, part });
        }
    }
    Ok(Model {
        missing,
        ..parser.finish()
    })
}

/// The name of the model that a companion belongs to.
fn owner_stem(kind: FileKind, stem: &str) -> Option<&str> {
    let is_digit = |c: char| c.is_ascii_digit();
    match kind {
        FileKind::Model => None,
        FileKind::Textures => stem.strip_suffix(['t', 'T']),
        FileKind::Sequences => stem.strip_suffix(is_digit)?.strip_suffix(is_digit),
    }
}

/// Adds a companion to the model, and says whether there was one.
async fn read_companion(
    files: &impl Files,
    parser: &mut Parser,
    path: &str,
    part: MissingPart,
) -> Result<bool, FormatError> {
    let Some(path) = files.find(path).await else {
        return Ok(false);
    };
    let Some(bytes) = files.read(&path).await else {
        return Ok(false);
    };
    add_companion(parser, &bytes, part).map_err(|error| error.in_companion(path))
}

fn add_companion(
    parser: &mut Parser,
    bytes: &[u8],
    part: MissingPart,
) -> Result<bool, FormatError> {
    // Counted, since every group can name the same large file.
    parser.spend_on_file(limits::FILE_BYTES.check(bytes.len())?)?;
    // An unrelated file can have a companion's name.
    let kind = match read::kind(bytes) {
        Err(error) if !matches!(error.cause(), Cause::Truncated { .. }) => return Ok(false),
        kind => kind?,
    };
    match (part, kind) {
        (MissingPart::Textures, FileKind::Textures | FileKind::Model) => {
            parser.read_textures(bytes)?;
            Ok(!parser.lacks_textures())
        }
        (MissingPart::SequenceGroup(group), FileKind::Sequences) => {
            parser.read_group(group, bytes).map(|()| true)
        }
        _ => Ok(false),
    }
}
