//! `learn`: a machine from a specification and example traces.

mod answer;
mod generalization;

pub use answer::learn;
