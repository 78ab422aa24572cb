//! Games of generalized reactivity of rank 1, or GR(1) (Bloem, Jobstmann, Piterman, Pnueli and
//! Sa'ar, *Synthesis of reactive(1) designs*).
//!
//! The `formula` is taken apart, becomes a `game` on BDDs with no automaton in between, and is
//! decided by the `fixpoint`. Its layers are a ranking for the checker, and a `strategy` from which
//! machines and circuits are extracted as from any other.

mod fixpoint;
mod formula;
mod game;
mod strategy;

pub use fixpoint::SolvedGr1;
pub use formula::Gr1;
pub use game::Scope;
