//! The `boundsynth` command.

use boundsynth::cli;

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::ALLOCATOR;

fn main() -> std::process::ExitCode {
    cli::main()
}
