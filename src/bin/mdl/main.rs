//! The `mdl` tool: inspects, checks and converts models.

fn main() -> std::process::ExitCode {
    bevy_mdl::cli::main()
}
