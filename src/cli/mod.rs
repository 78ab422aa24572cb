//! The command line: it parses flags, calls the library and prints.

mod allocator;
mod answering;
mod batch;
mod commands;
mod convert;
mod encode;
mod export;
mod flags;
mod interrupts;
mod manual;
mod run;
mod solve;
mod terminal;
mod values;

pub use allocator::Allocator;
pub use commands::main;
