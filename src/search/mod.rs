//! From a problem to a checked decision. Data goes one way:
//!
//! ```text
//! problem → task → engine → solved game or model → extraction → outcome → optimizer → checker
//! ```
//!
//! The modules are listed from the bottom up, and each imports only from those before it.

mod minimal_set;

pub mod verification;

mod effort;

mod outcome;

pub mod task;

pub mod cover_task;

pub mod sat;

mod confirmation;
mod extraction;

mod directed;

mod scheduler;

pub mod engines;

mod open_sizes;
pub mod optimizer;

// One module for each question.
pub mod coverability;
pub mod model_checking;
pub mod synthesis;

pub mod equivalence;
pub mod explanation;
pub mod learning;
pub mod minimization;
pub mod nearest;

pub mod logs;
pub mod preferences;
