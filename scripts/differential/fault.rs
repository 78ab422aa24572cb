//! What the test finds.

use std::fmt;

/// Who has noticed that something is wrong, and what.
pub enum Fault {
    /// The product itself, most often by its checker.
    Error(String),
    /// Two answers contradict each other, or one contradicts brute force.
    Contradiction(String),
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fault::Error(text) => write!(out, "error: {text}"),
            Fault::Contradiction(text) => write!(out, "contradiction: {text}"),
        }
    }
}

pub fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds {
        Ok(())
    } else {
        Err(Fault::Contradiction(otherwise()))
    }
}
