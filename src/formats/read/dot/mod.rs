//! Machines in DOT, the language of Graphviz.

mod graph;
mod machine;

pub use graph::is_dot;
pub use machine::{Cells, cells, read_machine};
