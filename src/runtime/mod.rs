//! Threads, child processes, limits and progress. This layer knows no question and no format.

mod context;
pub mod memory;
pub mod process;
mod race;
pub mod refusal;
mod reporter;
mod schedule;
pub mod stragglers;
mod supervisor;
mod threads;

pub use context::Context;
pub use race::{Race, RaceResult};
pub use schedule::Share;
pub use supervisor::{Ending, supervise, supervise_in};
pub use threads::{NO_THREAD, Worker, is_worker, locked};
