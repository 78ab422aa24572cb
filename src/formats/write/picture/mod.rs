//! Pictures of witnesses: a `diagram` says what is shown, and is written for Graphviz, or laid out and
//! drawn by ourselves, alone or in a page that runs the machine.

mod diagram;
pub mod dot;
mod labels;
mod layout;
pub mod page;
pub mod svg;

pub use diagram::{Diagram, Extent, Pictured};
