//! Games that are given state by state, and two solvers for them.

mod letter_game;
mod parity_game;
mod tangle_learning;
mod zielonka;

pub use letter_game::{ExplicitGame, positional_moves};
