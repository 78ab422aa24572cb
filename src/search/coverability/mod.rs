//! `cover`: whether one tree produces every word of a language (Chatterjee and Piterman,
//! *Coverability: Realizability Lower Bounds*).

mod answer;
mod witness;

pub use answer::cover;
pub use witness::{covered_by_distribution, covered_by_ranking};
