//! Checks the witnesses and proofs of `boundsynth` against their problems.
//!
//! This crate depends on the data types alone. So it cannot use the solver's simplifier,
//! translation, games or encodings, and a fault in one of those cannot hide itself. It has its own
//! tableau for the formula as it was written.
//!
//! It is a part of `boundsynth` with no stable interface of its own; depend on that crate.

mod automata;
mod bounded_opponent;
mod circuits;
mod clusters;
mod conjuncts;
mod cover;
mod crowding;
mod cycles;
mod expansion;
mod hints;
mod history;
mod inclusion;
mod lrat;
mod plays;
mod product;
mod residual;
mod residual_plays;
mod shape;
mod shortage;
mod small_plays;
mod tableau;

pub use automata::{following, respecting};
pub use bounded_opponent::lost_bounded_play;
pub use circuits::lost_circuit_play;
pub use cover::{
    TreeLetters, has_all_prefixes, incomplete_state, is_weight_distribution, is_weight_ranking,
    lost_branch, word_missing_from_tree,
};
pub use crowding::is_crowded;
pub use hints::{BrokenTrace, MissingEdge, broken_trace, missing_edge, missing_word};
pub use lrat::{ClauseId, ProofChecker};
pub use plays::{is_play_of, joint_play, lost_play, meets};
pub use residual::after_all_histories;
pub use shape::{Flaw, FlawedState, flawed_state, state_with_two_labels};
pub use shortage::is_shortage;
pub use small_plays::{SmallMachines, straying_play};
