//! The one play of two bounded machines, of which one is known.
//!
//! With n and m states, a pair of states repeats within L = n · m steps. So the play is a lasso of
//! L letters, and the formula is judged on it as in bounded model checking. No automaton is built,
//! and the size is linear in the formula.

mod landmarks;
mod opponent;
mod play;
mod table;

pub use opponent::LassoOpponent;
pub(crate) use play::require_same;
pub use table::require_win;
