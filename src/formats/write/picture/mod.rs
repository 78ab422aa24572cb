//! Pictures of witnesses: a `diagram` says what is shown, and is written for Graphviz, or laid out
//! and drawn by ourselves, alone or in a page that runs the machine.

mod diagram;
pub mod dot;
mod labels;
mod layout;
pub mod page;
mod pictured;
mod playable;
mod selection;
pub mod svg;

pub use diagram::Diagram;
pub use page::Rule;
pub use pictured::{Look, Pictured};
pub use selection::Extent;
