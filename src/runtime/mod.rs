//! Threads, child processes, limits and progress. This layer knows no question and no format.

mod context;
pub mod memory;
mod portfolio;
pub mod process;
pub mod refusal;
mod reporter;
pub mod stragglers;
mod supervisor;
pub mod system;
mod threads;
mod time_sharing;

pub use context::Context;
pub use portfolio::{Portfolio, PortfolioResult};
pub use supervisor::{Ending, supervise, supervise_in};
pub use threads::{NO_THREAD, Worker, is_worker, locked};
pub use time_sharing::Share;
