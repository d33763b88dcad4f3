//! The `mdl` tool: inspects, checks and converts models.

mod check;
mod convert;
mod describe;
mod identity;
mod info;
mod input;
mod memo;
mod output;
mod reader;
mod summary;
mod surroundings;
mod target;

use std::{path::PathBuf, process::ExitCode};

use clap::{Parser, Subcommand};

use self::input::Inputs;
use crate::vfs::install::GameInstall;

/// Why a command failed, ready to be shown.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Inspects, checks and converts KotOR, GoldSrc and Enemy Territory models.
#[derive(Parser)]
#[command(name = "mdl", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// A KotOR install. The name of a model, template or module then stands for a path, and loose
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
    /// missing. Also takes a KotOR template or module
    Info(info::Arguments),
    /// Reads models, templates and modules in full, and fails if any is damaged. Missing textures
    /// and supermodels are only warnings
    Check(check::Arguments),
    /// Converts a KotOR model between KotOR 1, KotOR 2 and text
    Convert(convert::Arguments),
}

/// Runs the tool with the arguments of this process.
pub fn main() -> ExitCode {
    run(Arguments::parse()).unwrap_or_else(|failure| {
        output::error(failure);
        ExitCode::FAILURE
    })
}

fn run(arguments: Arguments) -> Result<ExitCode, Failure> {
    let open = |folder| GameInstall::open_with_modules(folder, &arguments.module);
    let install = arguments.game.map(open).transpose()?;
    for warning in install.iter().flat_map(GameInstall::warnings) {
        output::warning(warning);
    }
    let inputs = Inputs::new(install);
    match arguments.command {
        Command::Info(arguments) => info::run(&arguments, &inputs).map(|()| ExitCode::SUCCESS),
        Command::Check(arguments) => check::run(&arguments, &inputs),
        Command::Convert(arguments) => {
            convert::run(&arguments, &inputs).map(|()| ExitCode::SUCCESS)
        }
    }
}
