//! `mdl convert`.

mod destination;

use std::path::PathBuf;

use bevy_mdl::format::{
    Format,
    files::Files,
    kotor::{self, Game, Model, TextOptions, WriteOptions},
    limits,
};
use futures_lite::future::block_on;

use self::destination::Destination;
use crate::{
    Failure,
    input::{Input, Sources},
    output,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model to read
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The file to write, or - for standard output. A compiled model gets its MDX beside it
    #[arg(value_name = "OUT")]
    output: PathBuf,

    /// What to write
    #[arg(long)]
    to: Encoding,

    /// Replace files that exist
    #[arg(long)]
    force: bool,

    /// Name the model and its root node after OUT
    #[arg(long)]
    rename: bool,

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
#[command(next_help_heading = "Normals of a text model (any of these derives them all afresh)")]
struct Normals {
    /// Do not weight faces by their area
    #[arg(long)]
    no_area_weighting: bool,

    /// Weight faces by their angle at the corner
    #[arg(long)]
    angle_weighting: bool,

    /// Keep faces apart whose normals differ by more than this
    #[arg(long, value_name = "DEGREES", value_parser = degrees)]
    crease_angle: Option<f32>,

    /// Do not smooth across the seams between meshes
    #[arg(long)]
    separate_meshes: bool,
}

fn degrees(word: &str) -> Result<f32, &'static str> {
    let angle = word.parse().ok().filter(|it| (0.0..=180.0).contains(it));
    angle.ok_or("expected a number from 0 to 180, such as 22.5")
}

impl Normals {
    /// The flags that were given.
    fn flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            (self.no_area_weighting, "--no-area-weighting"),
            (self.angle_weighting, "--angle-weighting"),
            (self.crease_angle.is_some(), "--crease-angle"),
            (self.separate_meshes, "--separate-meshes"),
        ];
        (flags.into_iter()).filter_map(|(is_given, flag)| is_given.then_some(flag))
    }

    fn options(&self) -> Option<TextOptions> {
        self.flags().next()?;
        let mut options = TextOptions::default();
        options.area_weighting = !self.no_area_weighting;
        options.angle_weighting = self.angle_weighting;
        options.crease_angle = self.crease_angle.map(f32::to_radians);
        options.smooth_across_meshes = !self.separate_meshes;
        Some(options)
    }
}

pub fn run(arguments: &Arguments, sources: &Sources) -> Result<(), Failure> {
    let target = sources.target(&arguments.input);
    let mut conversion = Conversion {
        arguments,
        destination: Destination::of(&arguments.output),
        warnings: Vec::new(),
    };
    let converted = sources.open(&target);
    let converted = converted.and_then(|input| block_on(conversion.convert(&input)));
    for warning in conversion.warnings {
        output::warning(target.blame(warning));
    }
    let (main, mdx) = converted.map_err(|failure| target.blame(failure))?;
    (conversion.destination).write(&main, mdx.as_deref(), arguments.force, sources)
}

struct Conversion<'a> {
    arguments: &'a Arguments,
    destination: Destination<'a>,
    warnings: Vec<String>,
}

impl Conversion<'_> {
    /// The content of the main file and of the MDX, if there is one.
    async fn convert(&mut self, input: &Input<'_>) -> Result<(Vec<u8>, Option<Vec<u8>>), Failure> {
        let mut model = self.read(input).await?;
        self.warn_of(&model.warnings);
        if self.arguments.rename {
            let name = self.destination.model_name();
            model.rename(name.ok_or("--rename needs a file as OUT, to take the name from")?);
        }
        let game = match self.arguments.to {
            Encoding::K1 => Game::K1,
            Encoding::K2 => Game::K2,
            Encoding::Text => return Ok((self.decompile(&model)?.into(), None)),
        };

        let mut supermodels = Vec::new();
        if let Err(fault) = read_supermodels(input, &model, &mut supermodels).await {
            let is_numbered = model.nodes.iter().all(|node| node.part_number.is_some());
            let effect = match is_numbered {
                true => "the stored part numbers are kept without being checked",
                false => "the games may not match the part numbers with it",
            };
            let advice = "put a sound copy beside the model, or pass --game";
            self.warnings
                .push(format!("{fault}, so {effect}; {advice}"));
        }
        let mut options = WriteOptions::new(game);
        options.supermodels = &supermodels;
        options.pack_orientations = self.arguments.pack_orientations;
        let files = kotor::write_binary(&model, &options)?;
        self.warn_of(&kotor::binary_warnings(&model, &options));
        self.check_file_name(&model);
        Ok((files.mdl, Some(files.mdx)))
    }

    async fn read(&mut self, input: &Input<'_>) -> Result<Model, Failure> {
        let normals = &self.arguments.normals;
        Ok(match input.format {
            Format::KotorText => kotor::parse_text_with(&input.bytes, normals.options())?,
            Format::KotorBinary => {
                self.warnings.extend(normals.flags().map(|flag| {
                    format!(
                        "{flag} is ignored, because a compiled model has its own normals; \
                         convert it to text first to derive them"
                    )
                }));
                kotor::load(&input.files, &input.path, &input.bytes).await?
            }
            format => {
                let only = "only KotOR models can be converted";
                return Err(format!("{only}, and this file's format is: {format}").into());
            }
        })
    }

    fn decompile(&mut self, model: &Model) -> Result<String, Failure> {
        if self.arguments.pack_orientations {
            let ignored = "--pack-orientations is ignored for text; pass it when you compile";
            self.warnings.push(ignored.into());
        }
        let text = kotor::write_text(model)?;
        self.warn_of(&kotor::text_warnings(model));
        let size = limits::TEXT_MODEL_BYTES.check(text.len());
        if let Err(cause) = size.and_then(|_| limits::LINES.check(text.lines().count())) {
            let advice = "keep the original, or split the model";
            (self.warnings).push(format!("the text cannot be read back ({cause}); {advice}"));
        }
        Ok(text)
    }

    /// The games find a compiled model by the name of its file, and then know it by its own.
    fn check_file_name(&mut self, model: &Model) {
        let (file, own) = (self.arguments.output.display(), &model.name);
        if self.destination.is_named_as_text() {
            self.warnings.push(format!(
                "{file} is named as text, but gets a compiled model; \
                 end its name in .mdl, or pass --to text"
            ));
        }
        let name = self.destination.model_name();
        if let Some(name) = name.filter(|name| !name.eq_ignore_ascii_case(own)) {
            self.warnings.push(format!(
                "{file} gets a model that is named {own:?}, which the games mix up with others \
                 of that name; pass --rename to name it {name:?}"
            ));
        }
    }

    fn warn_of(&mut self, warnings: &[impl ToString]) {
        (self.warnings).extend(warnings.iter().map(ToString::to_string));
    }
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
