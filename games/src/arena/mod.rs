//! From a goal to an arena.
//!
//! The goal is split into a Boolean combination of parts (`decompose`), whose small deterministic
//! automata become `latches`. Wide `invariants` are judged on `delays` of their signals instead, and a
//! formula over `finite_words` has latches of its own. The product is never listed: it stays `symbolic`.

pub mod condition;
pub mod decompose;
pub mod delays;
pub mod exploration;
pub mod finite_words;
pub mod invariants;
pub mod latches;
pub mod order;
pub mod state;
pub mod symbolic;
mod unsettled;
