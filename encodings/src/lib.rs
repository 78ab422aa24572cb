//! The constraint language of `boundsynth`, and an [`Encoding`] for each problem. This
//! crate knows no solver and no file.
//!
//! It is a part of `boundsynth` with no stable interface of its own; depend on that crate.

mod annotation;
pub mod bounded_synthesis;
pub mod constraints;
pub mod counterplay;
mod encoding;
pub mod lasso;
pub mod machine_table;
pub mod quantified;
#[cfg(test)]
mod testing;
pub mod weight_distribution;
pub mod weight_ranking;
mod witness_paths;

pub use constraints::{
    Constraints, Encoder, Inequality, Int, IntegerSink, Lit, Model, Sink, Size, UnaryLimits,
};
pub use encoding::Encoding;
