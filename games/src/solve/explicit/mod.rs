//! Games that are given state by state, and a solver for them.

mod letter_game;
mod parity_game;
mod tangle_learning;

pub use letter_game::{ExplicitGame, positional_moves};
