//! The constraint language of `boundsynth`, and an [`Encoding`] for each problem. This
//! crate knows no solver and no file.
//!
//! It is a part of `boundsynth` with no stable interface of its own; depend on that crate.

mod annotation;
pub mod bounded_synthesis;
pub mod constraints;
pub mod counterplay;
mod covered_words;
mod encoding;
pub mod explicit;
pub mod fair_cycles;
pub mod functions;
pub mod input_symbolic;
pub mod lasso;
pub mod machine_table;
pub mod nearness;
pub mod outline;
pub mod processes;
pub mod quantified;
#[cfg(test)]
mod testing;
mod transitions;
pub mod unrolling;
pub mod weight_distribution;
pub mod weight_ranking;
mod witness_paths;

pub use constraints::{
    Block, Constraints, Encoder, FunctionSink, Inequality, Int, IntegerSink, Lit, Model,
    QuantifierSink, Sink, Size, UnaryLimits,
};
pub use encoding::Encoding;
pub use transitions::Transitions;
