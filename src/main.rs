//! The `boundsynth` command.

fn main() -> std::process::ExitCode {
    boundsynth::cli::main()
}
