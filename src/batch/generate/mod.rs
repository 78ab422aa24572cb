//! Seeded families of problems whose answers are known by construction.

mod arbiters;
mod completions;
mod echo;
mod exists_forall;
mod families;
mod hints;
mod instances;
mod languages;
mod processes;
mod rankings;
mod reductions;
mod tight_language;
mod weights;

pub use families::{Family, Recipe, SUITE_FILE, generate};
