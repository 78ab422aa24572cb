//! The command line: it parses flags, calls the public library and prints. `tests/command_line.rs`
//! compiles it outside this crate, so it can reach nothing private.

mod allocator;
mod answering;
mod batch;
mod commands;
mod contender_flags;
mod convert;
mod diff;
mod encode;
mod export;
mod export_index;
mod files;
mod flags;
mod interrupts;
mod learn;
mod listings;
mod manual;
mod outputs;
mod report;
mod run;
mod run_flags;
mod solve;
mod terminal;
mod wish_flags;

pub use allocator::{ALLOCATOR, Allocator};
pub use commands::main;
