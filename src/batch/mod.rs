//! Suites of problems: generating them, running them, and comparing the runs.

mod collection;
mod contender;
mod fingerprint;
mod finished;
mod generate;
mod host;
mod journal;
mod latex;
mod merging;
mod natural_order;
mod page;
pub mod plots;
mod process;
mod repeats;
mod report;
mod results;
mod runner;
mod spreadsheet;
mod suite;
mod sweep;
mod table;
mod tables;
mod task;
mod template;

pub use collection::{Tasks, collect};
pub use contender::{Contender, MISUSE, SUMMARY_FLAG};
pub use generate::{Family, Recipe, generate};
pub use page::page;
pub use process::Limits;
pub use report::Comparison;
pub use results::{Shard, Summary};
pub use runner::{Run, Tally};
pub use spreadsheet::{as_text, csv};
pub use suite::SuiteReader;
pub use sweep::Sweep;
pub use task::Task;
