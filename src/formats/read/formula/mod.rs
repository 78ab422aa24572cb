//! Reads LTL as Spot, SyFCo, Strix and BoSy spell it.

mod negation;
mod operators;
mod outline;
mod parser;
mod scope;
mod size;
mod window;

pub use operators::Dialect;
pub use parser::{parse, parse_in, parse_with_clauses};
pub use scope::Names;
pub use size::{bounded, too_deep};
pub use window::Window;
