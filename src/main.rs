//! The `boundsynth` command.

/// Reading a large file spends a third of its time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    boundsynth::cli::main()
}
