//! The `mdl` tool: inspects, checks and converts models.

mod archives;
mod check;
mod collection;
mod convert;
mod describe;
mod identity;
mod info;
mod input;
mod memo;
mod output;
mod package;
mod parallel;
mod reader;
mod staging;
mod summary;
mod surroundings;
mod target;
mod texture;

use std::{path::PathBuf, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand};

use self::input::Inputs;

/// Why a command failed, ready to be shown.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A fault in the command line that the parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(&'static str);

/// The exit code for wrong arguments.
const WRONG_USE: u8 = 2;

/// Inspects, checks and converts KotOR, GoldSrc, Source, Quake and Enemy Territory models, with their textures and archives.
#[derive(Parser)]
#[command(name = "mdl", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// A KotOR install, or a Quake, Source or Enemy Territory folder. The name of a model, template or module then stands for a path, and loose
    /// files find there what they lack
    #[arg(long, global = true, value_name = "DIR")]
    game: Option<PathBuf>,

    /// A module of the install to read too, such as danm13
    #[arg(long, global = true, value_name = "NAME", requires = "game")]
    module: Vec<String>,
}

#[derive(Subcommand)]
enum Command {
    /// Shows a model's format, nodes, meshes, textures, animations and supermodels, and what is
    /// missing. Also takes a texture, or a KotOR template, module, 2DA table or GFF file
    Info(info::Arguments),
    /// Reads models, templates and modules in full, and fails if any is damaged. Missing textures
    /// and supermodels are only warnings
    Check(check::Arguments),
    /// Converts any model to glTF, a KotOR model between KotOR 1, KotOR 2 and text, and textures
    /// between TPC, TGA and PNG
    Convert(convert::Arguments),
    /// Lists the files of an archive or an install
    List(archives::list::Arguments),
    /// Copies files out of an archive or an install
    Extract(archives::extract::Arguments),
    /// Prints a script that makes a shell complete this tool's commands and options
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

/// Runs the tool with the arguments of this process.
pub fn main() -> ExitCode {
    run(Arguments::parse()).unwrap_or_else(|failure| {
        output::error(&failure);
        if failure.is::<Usage>() {
            WRONG_USE.into()
        } else {
            ExitCode::FAILURE
        }
    })
}

fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let mut inputs = Inputs::new();
    if let Some(folder) = &arguments.game {
        inputs.mount(folder, &arguments.module)?;
    }
    match arguments.command {
        Command::Info(arguments) => info::run(&arguments, &inputs).map(|()| ExitCode::SUCCESS),
        Command::Check(arguments) => check::run(&arguments, &inputs),
        Command::Convert(arguments) => convert::run(&arguments, &inputs),
        Command::List(arguments) => archives::list::run(&arguments, &mut inputs),
        Command::Extract(arguments) => archives::extract::run(&arguments, &mut inputs),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "mdl", &mut script);
            output::print_bytes(&script)?;
            Ok(ExitCode::SUCCESS)
        }
    }
}
