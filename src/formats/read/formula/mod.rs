//! Reads LTL as the tools of the field spell it.

mod borrowed;
mod comparison;
mod grammar;
mod negation;
mod operators;
mod outline;
mod parser;
mod reading;
mod scope;
mod size;
mod warnings;
mod window;

pub use borrowed::is_borrowed_word;
pub use grammar::Grammar;
pub use parser::{parse, parse_specification};
pub use reading::{ParsedFormula, Reading};
pub use scope::Names;
pub use size::{bounded, too_deep};
pub use window::Window;
