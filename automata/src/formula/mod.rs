//! Formulas in negation normal form, and the rewriting that the engines do on them.

mod fairness;
mod flat;
mod independence;
pub mod invariants;
mod nnf;
mod normal_form;
pub mod past_rules;
mod polarity;
pub mod responses;
pub mod window;

pub use fairness::Fairness;
pub use flat::{FlatFormula, Landmark, Subformula};
pub use nnf::{Copying, Formula, Formulas, Shape};
