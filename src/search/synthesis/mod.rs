//! Synthesis under any mix of bounds and hints: chooses the question that it is, and makes the
//! witness small.

mod answer;
mod effort;
mod evidence;
mod method;
mod shrink;
mod table;

pub use answer::synthesize;
pub use method::seek;
pub use table::verdict_table;
