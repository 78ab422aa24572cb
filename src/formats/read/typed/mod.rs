//! Expressions over typed signals, as formulas over their bits. The readers of Spectra, Slugs and
//! comparisons share them.

pub mod gates;
mod integer;
mod value;

pub use integer::Integer;
pub use value::{Relation, Value, require_sound};
