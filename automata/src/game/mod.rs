//! Decides a goal by a symbolic game on the product of small deterministic automata for its parts.
//!
//! The goal is split into a Boolean combination of parts (`decompose`), whose automata become
//! latches (`circuit`). The product is never enumerated: the `arena` holds it as BDDs, `zielonka`
//! solves it under the Boolean combination of the parts' conditions, and `strategy` walks the
//! winner's plan to get a machine, or takes whole `regions` of it at once. Its `realization` is a
//! circuit instead. With large `invariants`, it may pay to solve the arena in `layers`.
//!
//! A goal that is one parity automaton already lists its states. It is an `explicit` game.
//! One over finite words is a game of `reachability`, on a `finite_circuit`.
//!
//! For hints, the `winning_region` says in each single `state` which moves keep the game won. On it,
//! `covering` is a second game that spells the words of a language, and `separation` a third that
//! bounds the size of a machine from below.

mod arena;
mod circuit;
mod clique;
mod condition;
mod covering;
mod decompose;
mod delays;
mod explicit;
mod exploration;
mod extraction;
mod finite_circuit;
mod invariants;
mod layers;
mod order;
mod plan;
mod plan_relation;
mod reachability;
mod realization;
mod regions;
mod separation;
mod solve;
mod state;
mod strategy;
#[cfg(test)]
mod tests;
mod winning_region;
mod zielonka;

pub use decompose::{AssumeGuarantee, Objective};
pub(crate) use explicit::positional_moves;
pub use plan::Wanted;
pub use realization::Realization;
pub use separation::History;
pub use solve::{Method, Solution, solve, solve_by};
pub use state::{State, Steps};
pub use winning_region::{OpenState, WinningRegion};
