//! Spectra (Maoz and Ringert, *Spectra: a specification language for reactive systems*).
//!
//! Its monitors, counters, patterns and triggers have variables of their own. As in its tool, the
//! system writes those, and guarantees that they follow their rules.

mod constraints;
mod declarations;
mod evaluate;
mod expressions;
mod files;
mod lexer;
mod operators;
mod syntax;
mod triggers;

pub use files::{imports, is_spectra, read};
