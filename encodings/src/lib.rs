//! The constraint language of `boundsynth`, and one encoder with its decoder for each problem. This
//! crate knows no solver and no file.
//!
//! It is a part of `boundsynth` with no stable interface of its own; depend on that crate.

mod annotation;
pub mod bounded_synthesis;
pub mod constraints;
pub mod counterplay;
pub mod duel;
pub mod exact_circuit;
pub mod machine_table;
pub mod weight_distribution;
pub mod weight_ranking;

pub use constraints::{
    Constraints, Encoder, Inequality, Int, IntegerSink, Lit, Model, Sink, Size, UnaryLimits,
};
