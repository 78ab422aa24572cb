//! Learns a machine from a specification and example traces (Balachander, Filiot and Raskin, *LTL
//! reactive synthesis with a few hints*).
//!
//! For growing k, the specification is replaced by the safety game on counting functions. The
//! `oracle` says whether examples can still be followed from a position of that game, and the
//! `draft` grows edge by edge while they can. Where that game is too large, the same is done
//! `on_arena`.

mod conflict;
mod draft;
mod folding;
mod generalization;
mod learner;
mod on_arena;
mod oracle;

pub use conflict::explain_conflict;
pub use learner::learn;
pub use on_arena::{Treatment, learn_on_arena};
