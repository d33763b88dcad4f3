//! `mdl convert`.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use bevy_mdl::format::{
    Format,
    files::Files,
    kotor::{self, Game, Model, TextOptions, WriteOptions},
};
use futures_lite::future::block_on;
use tempfile::NamedTempFile;

use crate::{
    Failure,
    input::{Input, Sources, Target, folder_of},
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model to read
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The file to write. A compiled model gets its MDX beside it
    #[arg(value_name = "OUT")]
    output: PathBuf,

    /// What to write
    #[arg(long)]
    to: Encoding,

    /// Replace files that exist
    #[arg(long)]
    force: bool,

    /// Store orientation keys in 4 bytes instead of 16, less accurately
    #[arg(long)]
    pack_orientations: bool,

    #[command(flatten)]
    normals: Normals,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Encoding {
    /// Compiled for KotOR 1 on the PC
    K1,
    /// Compiled for KotOR 2 on the PC
    K2,
    /// Text
    Text,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Normals of a text model")]
struct Normals {
    /// Do not weight faces by their area
    #[arg(long)]
    no_area_weighting: bool,

    /// Weight faces by their angle at the corner
    #[arg(long)]
    angle_weighting: bool,

    /// Keep faces apart whose normals differ by more than this
    #[arg(long, value_name = "DEGREES", value_parser = clap::value_parser!(u8).range(..=180))]
    crease_angle: Option<u8>,

    /// Do not smooth across the seams between meshes
    #[arg(long)]
    separate_meshes: bool,
}

impl Normals {
    fn options(&self) -> TextOptions {
        let mut options = TextOptions::default();
        options.area_weighting = !self.no_area_weighting;
        options.angle_weighting = self.angle_weighting;
        options.crease_angle = self
            .crease_angle
            .map(|degrees| f32::from(degrees).to_radians());
        options.smooth_across_meshes = !self.separate_meshes;
        options
    }
}

pub fn run(arguments: &Arguments, sources: &Sources) -> Result<(), Failure> {
    let target = sources.target(&arguments.input);
    let converted = block_on(convert(arguments, &target, sources));
    let (main, mdx) = converted.map_err(|failure| target.blame(failure))?;

    let mut files = Vec::new();
    if let Some(mdx) = mdx {
        files.push((mdx_path(&arguments.output, sources)?, mdx));
    }
    // Last, because a program that watches the folder reloads the model when this changes.
    files.push((arguments.output.clone(), main));
    write_all(&files, arguments.force)
}

/// The content of the main file and of the MDX, if there is one.
async fn convert(
    arguments: &Arguments,
    target: &Target,
    sources: &Sources,
) -> Result<(Vec<u8>, Option<Vec<u8>>), Failure> {
    let input = sources.open(target)?;
    let model = match input.format {
        Format::KotorBinary => kotor::load(&input.files, &input.path, &input.bytes).await?,
        Format::KotorText => kotor::parse_text(&input.bytes, &arguments.normals.options())?,
        format => {
            return Err(format!(
                "only KotOR models can be converted, and this file's format is: {format}"
            )
            .into());
        }
    };
    for warning in &model.warnings {
        output::warning(target.blame(warning));
    }
    let game = match arguments.to {
        Encoding::K1 => Game::K1,
        Encoding::K2 => Game::K2,
        Encoding::Text => return Ok((kotor::write_text(&model)?.into(), None)),
    };
    let mut supermodels = Vec::new();
    if let Err(fault) = read_supermodels(&input, &model, &mut supermodels).await {
        output::warning(target.blame(format!(
            "{fault}; the games may not match the part numbers with it"
        )));
    }
    let mut options = WriteOptions::new(game);
    options.supermodels = &supermodels;
    options.pack_orientations = arguments.pack_orientations;
    let files = kotor::write_binary(&model, &options)?;
    Ok((files.mdl, Some(files.mdx)))
}

/// Reads as much of the chain as there is.
async fn read_supermodels(
    input: &Input<'_>,
    model: &Model,
    supermodels: &mut Vec<Model>,
) -> Result<(), String> {
    let chain = input.files.chain(&input.path, model).await;
    for link in chain.links {
        let missing = || format!("missing supermodel {:?}", link.name);
        let file = link.file.as_deref().ok_or_else(missing)?;
        let bytes = input.files.read(file).await.ok_or_else(missing)?;
        let supermodel = kotor::load(&input.files, file, &bytes).await;
        supermodels.push(supermodel.map_err(|fault| format!("in the supermodel {file}: {fault}"))?);
    }
    chain.fault.map_or(Ok(()), Err)
}

/// Where a model's MDX goes: onto one that exists in any case, so that no stale one is left.
fn mdx_path(mdl: &Path, sources: &Sources) -> Result<PathBuf, Failure> {
    if mdl
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("mdx"))
    {
        return Err(format!("{}: name the MDL, not its MDX", mdl.display()).into());
    }
    let wanted = mdl.with_extension("mdx");
    let name = wanted.file_name().unwrap_or_default().to_string_lossy();
    let disk = sources.surroundings(Some(folder_of(mdl))).disk;
    let existing = disk.and_then(|disk| Some(disk.locate(&block_on(disk.find(&name))?)));
    Ok(existing.unwrap_or_else(|| wanted.clone()))
}

/// Puts no file in place before every one has been written in full.
fn write_all(files: &[(PathBuf, Vec<u8>)], force: bool) -> Result<(), Failure> {
    let blame =
        |path: &Path, fault: &dyn std::fmt::Display| Target::Loose(path.into()).blame(fault);
    for (path, _) in files.iter().rev() {
        if path.is_dir() {
            return Err(blame(path, &"is a folder"));
        } else if !force && path.symlink_metadata().is_ok() {
            return Err(blame(path, &"already exists; pass --force to replace it"));
        }
    }
    let mut staged = Vec::new();
    for (path, bytes) in files.iter().rev() {
        staged.push((
            path,
            stage(path, bytes).map_err(|error| blame(path, &error))?,
        ));
    }
    for (path, file) in staged.into_iter().rev() {
        let placed = if force {
            file.persist(path)
        } else {
            file.persist_noclobber(path)
        };
        placed.map_err(|failure| blame(path, &failure.error))?;
    }
    Ok(())
}

/// A temporary file beside `path`, with the permissions that `path` has or would get.
fn stage(path: &Path, bytes: &[u8]) -> std::io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix(".mdl-")
        .make_in(folder_of(path), |temporary| {
            std::fs::File::create_new(temporary)
        })?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    if let Ok(existing) = path.metadata() {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}
