//! The two formats of Slugs (Ehlers and Raman, *Slugs: extensible GR(1) synthesis*): `.slugsin` has
//! Boolean signals and formulas in prefix notation, and `.structuredslugs` also has integers and
//! infix notation.

mod infix;
mod prefix;
mod scope;
mod sections;

pub use sections::{is_slugs, read};
