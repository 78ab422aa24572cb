//! Generalizes example traces by merging the nodes of their prefix tree (Balachander, Filiot and Raskin,
//! *LTL reactive synthesis with a few hints*).
//!
//! For growing k, the specification is replaced by the safety game on counting functions. The
//! `oracle` says whether examples can still be followed from a position of that game, and the
//! `draft` grows edge by edge while they can. Where that game is too large, the same is done
//! `on_arena`.

pub mod draft;
mod folding;
mod on_arena;
mod oracle;

pub use on_arena::{Treatment, on_arena, was_futile};
pub use oracle::CountingOracle;
