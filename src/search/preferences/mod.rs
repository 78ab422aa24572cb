//! `--prefer` and `--natural`: guarantees that may be dropped.
//!
//! Each is kept exactly if the problem stays realizable with it and the earlier ones that were kept (compare
//! Dimitrova, Ghasemi and Topcu, *Maximum realizability for linear temporal logic specifications*). What results
//! is a plain problem, so every engine, hint and bound works with preferences as it does without.

mod advice;
mod natural;
mod ranking;
mod requests;
mod settling;
mod units;

pub use advice::pointer_to_natural;
pub use ranking::{all_preferences, kept_by};
pub use settling::{Use, settled};
