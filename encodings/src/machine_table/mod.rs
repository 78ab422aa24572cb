//! The variables of an unknown machine: a table with a row for each state s and an input class for
//! each class i of read letters that matters. A transition holds next(s, i), as one literal for
//! each state, and the bits of out(s, i).

mod decode;
mod symmetry;
mod table;

pub use decode::Layout;
pub(crate) use decode::{restored_guards, valuation};
pub use symmetry::HistoryOrder;
pub use table::{InputClass, MachineTable, Transition};
