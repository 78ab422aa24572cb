//! From an arena to its winner and their symbolic `strategy`.
//!
//! `zielonka` solves it under any Boolean condition on colours. With large invariants, it may pay to do
//! that in `layers`. A goal over finite words is a game of `reachability`, and one that is a parity
//! automaton already lists its states, so it is an `explicit` game.

pub mod explicit;
pub mod layers;
pub mod method;
pub mod reachability;
pub mod strategy;
pub mod zielonka;
