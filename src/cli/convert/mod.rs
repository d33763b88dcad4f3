//! `mdl convert`.

mod destination;

use std::path::PathBuf;

use futures_lite::future::block_on;

use self::destination::Destination;
use crate::{
    cli::{
        Failure,
        describe::chain_warning,
        input::{Input, Inputs},
        output,
        surroundings::Surroundings,
    },
    format::{
        Format,
        kotor::{self, Game, Model, TextOptions, WriteOptions},
        limits,
    },
    import::supermodels::{LinkReader, follow},
    model::Supermodel,
    vfs::Tree,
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
        Some(TextOptions {
            area_weighting: !self.no_area_weighting,
            angle_weighting: self.angle_weighting,
            crease_angle: self.crease_angle.map(f32::to_radians),
            smooth_across_meshes: !self.separate_meshes,
        })
    }
}

pub fn run(arguments: &Arguments, inputs: &Inputs) -> Result<(), Failure> {
    let target = inputs.target(&arguments.input);
    let mut conversion = Conversion {
        arguments,
        destination: Destination::of(&arguments.output),
        warnings: Vec::new(),
    };
    let converted = inputs.open(&target);
    let converted = converted.and_then(|input| block_on(conversion.convert(&input)));
    for warning in conversion.warnings {
        output::warning(target.blame(warning));
    }
    let (main, mdx) = converted.map_err(|failure| target.blame(failure))?;
    (conversion.destination).write(&main, mdx.as_deref(), arguments.force, inputs)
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

        let first = model.supermodel.clone().map(Supermodel::Named);
        let chain = follow(
            &input.files.search(&input.path),
            first,
            &Skeletons(&input.files),
        )
        .await;
        if let Some(fault) = &chain.fault {
            let fault = chain_warning(fault, chain.names.len());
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
        options.supermodels = &chain.links;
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
            format @ (Format::KotorTemplate | Format::KotorModule) => {
                let advice = "`mdl info` lists the models that it uses, which can";
                return Err(format!("a {format} cannot be converted; {advice}").into());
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

/// Reads supermodels for their part numbers, which needs no MDX.
struct Skeletons<'a>(&'a Surroundings<'a>);

impl LinkReader for Skeletons<'_> {
    type Link = Model;

    async fn read_link(&self, path: &str) -> Result<(Model, Option<Supermodel>), String> {
        let bytes = self.0.fetch(path).await?;
        let model = kotor::parse_for_motion(&bytes).map_err(|fault| fault.to_string())?;
        let next = model.supermodel.clone().map(Supermodel::Named);
        Ok((model, next))
    }
}
