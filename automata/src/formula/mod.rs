//! Formulas in negation normal form, and the rewriting that the engines do on them.

mod fairness;
mod flat;
mod independence;
pub mod invariants;
mod nnf;
mod normal_form;
mod polarity;
pub mod responses;

pub use fairness::Fairness;
pub use flat::{FlatFormula, Landmark, Subformula};
pub use nnf::{Copying, Formula, Formulas, Shape};
